"""Aims the cross-references of a finding aid, once it is known which units it has."""

from collections.abc import Iterable, Mapping

from fondsgraph.export.ead.elements import XmlElement, name_of, set_attributes
from fondsgraph.export.ead.ids import Ids
from fondsgraph.export.ead.qualifiers import Pointer
from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, plain
from fondsgraph.ontology import vocabulary as v


def aim_pointers(
    pointers: Iterable[Pointer], units: Mapping[Iri, XmlElement], graph: Graph, ids: Ids
) -> None:
    """Point to a unit in the file by its id, and to any other by its IRI."""
    for pointer, target in pointers:
        if (unit := units.get(target)) is None:
            is_wordless = not (pointer.text or len(pointer))
            title = graph.text(target, v.TITLE) if is_wordless else ""
            set_attributes(pointer, {"href": plain(target), "title": title or ""})
            continue
        # A new id on the unit itself would be read as its source system's.
        anchor = unit if unit.get("id") else next(each for each in unit if name_of(each) == "did")
        key = anchor.get("id") or ids.new(("target", target), "target")
        anchor.set("id", key)
        if name_of(pointer) in ("ptr", "ref"):
            pointer.set("target", key)
        else:
            set_attributes(pointer, {"href": f"#{key}"})
