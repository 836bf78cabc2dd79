"""AES."""

from fondsgraph.schemas.formats import Format

FORMAT = Format(name="aes", title="AES", language="uk", document_class="fg:AesDocument")
