"""HKB."""

from fondsgraph.schemas.formats import Format

FORMAT = Format(name="hkb", title="HKB", language="hr", document_class="fg:HkbDocument")
