"""ARIS."""

from fondsgraph.schemas.formats import Format

FORMAT = Format(name="aris", title="ARIS", language="sl", document_class="fg:ArisDocument")
