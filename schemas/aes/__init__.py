"""AES, the cover of a Ukrainian archival electronic case."""

from fondsgraph.schemas.aes.deriving import derive, privacy
from fondsgraph.schemas.aes.fields import COVER, document_key
from fondsgraph.schemas.aes.marks import mark_for_rules
from fondsgraph.schemas.aes.nesting import prepare
from fondsgraph.schemas.formats import Format
from fondsgraph.schemas.mapping import Mapping

FORMAT = Format(
    name="aes",
    title="AES",
    language="uk",
    document_class="fg:AesDocument",
    mapping=Mapping(
        root_name="UIO",
        namespaces=("",),
        root=COVER,
        standard="AES cover (2015), appendix",
        document_key=document_key,
        prepare=prepare,
    ),
    derive=derive,
    mark_for_rules=mark_for_rules,
    privacy=privacy,
)
