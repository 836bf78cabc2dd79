"""What the form of a new unit starts with, given the place that was chosen for it."""

from fondsgraph.schemas.mapping import Field
from fondsgraph.server.forms import hints
from fondsgraph.server.forms.addresses import Beside
from fondsgraph.server.forms.defaults import duplicate, new_unit_part
from fondsgraph.server.forms.documents import Content, Opened
from fondsgraph.server.forms.hierarchy import named_parent, placed_under, with_parent
from fondsgraph.server.forms.numbers import Numbering
from fondsgraph.server.forms.order import next_to
from fondsgraph.server.forms.units import Part, Position, group_of


def starting_part(
    content: Content, opened: Opened | None, at: Position, kind: Field, beside: Beside | None
) -> Part:
    """The values of a new member of a unit, at its end or `beside` one that it has."""
    tree = content.tree
    part = new_unit_part(group_of(kind), tree.at(at))
    if beside:
        position = (*at, beside.index)
        chosen = tree.at(position).part
        if beside.way == "below":
            return placed_under(tree, part, chosen)
        if beside.way == "copy":
            part = duplicate(chosen, content.format.form_hints)
        elif level := chosen.first(hints.LEVEL):
            part = part.with_texts(lambda f, text: level if f.term == hints.LEVEL else text)
        elif parent := named_parent(chosen):
            part = with_parent(tree, part, *parent)
        part = next_to(tree, position, part, int(beside.way != "before"))
    return part if at else Numbering(content, opened, at).with_free_number(part)


def carried_on(blank: Part, earlier: Part) -> Part:
    """A new document's first unit, with what a unit takes from the one before it."""
    return blank.with_texts(lambda f, t: earlier.first(f.term) if f.term in hints.CARRIED_ON else t)
