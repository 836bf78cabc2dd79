"""AES, the cover of a Ukrainian archival electronic case."""

from fondsgraph.schemas.aes.derivation import derive, provenance
from fondsgraph.schemas.aes.fields import COVER, document_key
from fondsgraph.schemas.aes.forms import FORM_HINTS
from fondsgraph.schemas.aes.markers import mark_for_rules
from fondsgraph.schemas.aes.restriction import MARKED, RESTRICTED, privacy
from fondsgraph.schemas.aes.structure import prepare
from fondsgraph.schemas.descriptor import Format, IdentityRules, IriPatterns, PageHints
from fondsgraph.schemas.mapping import Mapping

FORMAT = Format(
    name="aes",
    title="AES",
    language="uk",
    document_class="fg:AesDocument",
    rank=3,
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
    reasons=(RESTRICTED, MARKED),
    identity=IdentityRules(
        provenance=provenance,
        shared_units=("fonds", "inventory"),
        incidental=(
            *("fg:fondsNumber", "fg:inventoryNumber", "fg:caseNumber"),
            *("fg:coverFileName", "fg:recordFileName", "fg:repeatsFileOf", "fg:departsFromRow"),
            "rico:hasOrHadLanguage",
        ),
        ranges=("fg:sheetRange",),
    ),
    iri_patterns=IriPatterns(holders=("aes/", "fonds/aes/", "inventory/aes/", "agent/edrpou/")),
    page_hints=PageHints(
        unshown=(
            *("fg:fondsNumber", "fg:fondsName", "fg:inventoryNumber", "fg:inventoryName"),
            *("fg:caseNumber", "fg:repeatsFileOf", "fg:departsFromRow"),
        ),
        technical=(
            *(
                "fg:coverFormat",
                "fg:coverSchemaVersion",
                "fg:coverLanguageCode",
                "fg:coverEncoding",
            ),
            *("fg:coverDate", "fg:coverFileName", "fg:recordFileName", "fg:inventoryDate"),
            *("fg:coverAuthor", "fg:receivingArchive", "fg:coverStorage", "fg:verification"),
            "dcterms:language",
        ),
        leads=("fg:institutionName",),
        labelled=("fg:sheetRange",),
    ),
    form_hints=FORM_HINTS,
)
