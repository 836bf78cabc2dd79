"""EAD."""

from fondsgraph.schemas.formats import Format

FORMAT = Format(name="ead", title="EAD", language="en", document_class="fg:EadDocument")
