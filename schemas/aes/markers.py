"""States what the rules of a cover need and core SHACL cannot work out."""

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, integer, plain
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.order import repeats
from fondsgraph.schemas.aes.fill_rules import departures
from fondsgraph.schemas.values import key_text

_STATE_CODE = v.term("fg:stateCode")
_WRONG_STATE_CODE = v.term("fg:wrongStateCode")
_FILE_NAME = v.term("fg:recordFileName")
_REPEATS_FILE_OF = v.term("fg:repeatsFileOf")
_DEPARTS_FROM_ROW = v.term("fg:departsFromRow")


def mark_for_rules(graph: Graph) -> None:
    """Mark wrong ЄДРПОУ codes, records that name a file again, and departures from fill rules."""
    from stdnum.ua import edrpou  # slow to load, and most commands never need it

    by_file: dict[str, list[Iri]] = {}
    for subject, node in graph.nodes.items():
        node.pop(_WRONG_STATE_CODE, None)
        node.pop(_REPEATS_FILE_OF, None)
        node.pop(_DEPARTS_FROM_ROW, None)
        for code in node.get(_STATE_CODE, ()):
            digits = plain(code)
            if digits.isascii() and digits.isdigit() and not edrpou.is_valid(digits):
                node.setdefault(_WRONG_STATE_CODE, []).append(code)
        if _FILE_NAME in node:
            by_file.setdefault(key_text(plain(node[_FILE_NAME][0])), []).append(subject)
    for record, first in repeats(graph, by_file.values()):
        graph.add(record, _REPEATS_FILE_OF, first)
    for subject, row in [*departures(graph)]:
        graph.add(subject, _DEPARTS_FROM_ROW, integer(row))
