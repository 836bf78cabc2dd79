"""Writes containers, each with the one around it as its `parent`."""

from fondsgraph.export.ead.elements import XmlElement, element
from fondsgraph.export.ead.values import Value, is_part
from fondsgraph.model.terms import Term, plain
from fondsgraph.ontology import vocabulary as v
from fondsgraph.schemas import ead
from fondsgraph.schemas.containers import STORED_IN, WITHIN, containers_around


def write_container(value: Value, label: str) -> XmlElement:
    """A shared box is written in each unit, under an id of that unit's own."""
    view = value.view
    named = view.graph.values(view.unit, STORED_IN)

    def id_of(container: Term) -> str:
        return view.ids.new((view.unit, container), "container")

    around = containers_around(view.graph, value.term)
    # The label and the boxes of a range only repeat what is written here.
    view.said.update(map(plain, (value.term, *view.graph.links(value.term, WITHIN))))
    value.field(v.LABEL)
    attributes = {
        "id": id_of(value.term) if not label and [*named] != [value.term] else "",
        "parent": " ".join(id_of(each) for each in around if each in named or is_part(each)),
        "type": value.field(ead.KIND),
        "label": value.field(ead.NOTE) or label,
    }
    return element("container", value.field(ead.CONTAINER_NUMBER) or value.text(), attributes)
