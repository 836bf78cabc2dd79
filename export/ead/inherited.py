"""Writes the code, the years and the box that a part of a fonds takes from the levels above it."""

from fondsgraph.export.ead.elements import XmlElement, element, name_of
from fondsgraph.export.ead.ids import Ids
from fondsgraph.model.graph import Graph, reached_from
from fondsgraph.model.terms import Iri, integer_of, is_iri, plain
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.labels import label_of, reference_code
from fondsgraph.schemas import ead
from fondsgraph.schemas.containers import STORED_IN
from fondsgraph.schemas.inheritance import NOT_INHERITED, Inheritance


def stated_for(graph: Graph, upper: Iri) -> str:
    """The heading or label of what is inherited from a unit."""
    return f"Stated for {label_of(graph, upper) or 'a level above'}"


def years_element(graph: Graph, unit: Iri) -> XmlElement | None:
    """A unit's years as a date, if it has any."""
    stated = [graph.value(unit, year) for year in (v.START_YEAR, v.END_YEAR)]
    start, end = (plain(year) if year else "" for year in stated)
    if not (start or end):
        return None
    years = dict.fromkeys(map(integer_of, stated))
    normal = "/".join("?" if year is None else f"{year:04}" for year in years)
    attributes = {
        "normal": normal if ead.NORMAL_FORM.fullmatch(normal) else "",
        "type": "inclusive",
    }
    return element("unitdate", start if start == end else f"{start}–{end}", attributes)


def add_inherited(graph: Graph, unit: Iri, fields: list[XmlElement], ids: Ids) -> None:
    """Add them to the fields of a unit that is written without those above it."""

    def marked(made: XmlElement, upper: Iri) -> XmlElement:
        made.set("label", stated_for(graph, upper))
        made.set("altrender", f"inherited {made.get('altrender', '')}".strip())
        return made

    (places, box_from), (codes, code_from) = Inheritance(graph).of(unit)
    if code_from:
        above = codes[:-1] if reference_code(graph, unit) else codes
        fields.append(marked(element("unitid", ", ".join(above)), code_from))
    for upper in reached_from([unit], lambda each: graph.links(each, v.PARENT)[:1]):
        if (years := years_element(graph, upper)) is not None:
            fields += [marked(years, upper)] if upper != unit else []
            break
        if v.START_YEAR in graph.values(upper, NOT_INHERITED):
            break
    if not box_from:
        return
    own = graph.values(unit, STORED_IN)
    outermost = [f for f in fields if name_of(f) == "container" and not f.get("parent")]
    inherited: dict[str, XmlElement] = {}
    for place in places:
        outer = ""
        for each in place:
            if each in own:
                for field in outermost if outer else ():
                    field.set("parent", outer)
                break
            number = (graph.text(each, ead.CONTAINER_NUMBER) or "") if is_iri(each) else plain(each)
            key = ids.new((box_from, each), "container")
            attributes = {"id": key, "parent": outer, "type": graph.text(each, ead.KIND) or ""}
            inherited[key], outer = marked(element("container", number, attributes), box_from), key
    fields[:0] = inherited.values()
