"""ARIS, the Koper archive's description system, and what its transfer to scopeArchiv fixes."""

import re
from enum import StrEnum

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, Term
from fondsgraph.ontology import vocabulary as v
from fondsgraph.schemas.descriptor import Format, Hook, IdentityRules, IriPatterns, PageHints


class Level(StrEnum):
    """The levels of description from the top down, as scopeArchiv names them."""

    FONDS = "fond"
    SERIES = "serija"
    SUBSERIES = "podserija"
    FILE = "združeni dokumenti"
    ITEM = "dokument"

    @property
    def code(self) -> str:
        """Its code in the list of levels that all formats share."""
        return self.name.lower()


# What stands between a parent's signature and a unit's own number, and that number's digits.
SIGNATURE_STEPS = {
    Level.SERIES: ("/", 3),
    Level.SUBSERIES: ("/", 3),
    Level.FILE: ("/", 5),
    Level.ITEM: ("_", 5),
}
FONDS_DIGITS = 4
ARCHIVE_CODE = "[A-Z]{2}_[A-Z0-9]{1,12}"

# A spreadsheet that opens a text file runs such a cell, or takes its quotes off and then may.
UNSAFE_START = re.compile('[=+\\-@"＝＋－＠]')

UNIT = v.term("fg:ArisUnit")
_REPEATS_SIGNATURE_OF = v.term("fg:repeatsSignatureOf")


def _mark_repeated_signatures(graph: Graph) -> None:
    first_with: dict[Term, Iri] = {}
    for unit in sorted(graph.subjects(v.TYPE, UNIT)):
        graph.nodes[unit].pop(_REPEATS_SIGNATURE_OF, None)
        for signature in graph.values(unit, v.IDENTIFIER):
            if (first := first_with.setdefault(signature, unit)) != unit:
                graph.add(unit, _REPEATS_SIGNATURE_OF, first)


UNTITLED_FONDS = "Fond {}"

FORMAT = Format(
    name="aris",
    title="ARIS",
    language="sl",
    document_class="fg:ArisDocument",
    rank=5,
    mark_for_rules=_mark_repeated_signatures,
    table_reader=Hook("fondsgraph.ingest.aris.reader:read_aris_documents"),
    identity=IdentityRules(
        incidental=("fg:arisRows", "fg:arisTitle"), stated_title="fg:arisTitle", unique_keys=False
    ),
    page_hints=PageHints(
        unshown=("fg:repeatsSignatureOf",),
        technical=("fg:arisRows", "fg:arisTitle"),
        labelled=("fg:arisQuantity", "fg:technicalUnits"),
        untitled=UNTITLED_FONDS,
    ),
    iri_patterns=IriPatterns(holders=("aris/", "agent/sjas/")),
)
