"""NSESSS."""

from fondsgraph.schemas.formats import Format

FORMAT = Format(name="nsesss", title="NSESSS", language="cs", document_class="fg:NsesssDocument")
