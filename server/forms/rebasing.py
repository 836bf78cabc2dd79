"""Moves a form that was opened on an earlier revision on to the latest one."""

from dataclasses import replace

from flask import flash
from flask_babel import gettext as _

from fondsgraph.model.notes import some_of
from fondsgraph.server.forms.addresses import nearest_now, position_now
from fondsgraph.server.forms.conflicts import merged
from fondsgraph.server.forms.documents import Opened, open_revision
from fondsgraph.server.forms.grid import Grid
from fondsgraph.server.forms.hierarchy import parent_of
from fondsgraph.server.forms.new_units import starting_part
from fondsgraph.server.forms.order import renumbered_as
from fondsgraph.server.forms.page import Form
from fondsgraph.server.forms.references import Key, key_of, redirected, references_in
from fondsgraph.server.forms.units import Position

_WITHIN_A_LEVEL = ("up", "down", "renumber")


def bring_up_to_date(form: Form, then: Opened, action: str) -> bool:
    """Move a form on to the latest revision. False if the user must look at it first."""
    latest = open_revision(then.info.name)
    old, now = then.content.tree, latest.content.tree
    form.opened, form.content = latest, latest.content
    if latest.number == then.number:
        return True
    if form.rows:
        form.rows, form.conflicts = Grid(latest).rebased(form.rows, Grid(then))
    at_then, unit, at = form.at, old.at(form.at), position_now(form.at, then, latest)
    beside_then, (renamed, deleted) = form.beside, _identifiers_since(then, latest)
    lost = deleted & {key for _field, key in references_in(form.part)}
    if at is not None:
        lost -= {key for _field, key in references_in(unit.part)}  # the merge sees to these
    form.part = redirected(form.part, {**renamed, **dict.fromkeys(lost)})
    base = redirected(unit.part, renamed)
    if lost:
        names = some_of(sorted(key.identifier for key in lost), quoted=True)
        flash(
            _(
                "Someone has deleted %(names)s, so the form lacks your reference to it.",
                names=names,
            ),
            "warning",
        )
        form.error = _("Nothing was saved. Check the form, and save again.")
    if at is None:
        form.beside = None
        form.at = nearest_now(form.at, then, latest)
        form.adding = now.at(form.at).field_for(form.part.group)
        form.error = _(
            "Nothing was saved: someone else has deleted this unit or one above it. "
            "Save again to add your input as a new unit in the place shown."
        )
        return False
    form.at = at
    if action in _WITHIN_A_LEVEL and _has_moved(at_then, then, latest):
        form.error = _("Nothing was saved: someone else has moved this unit to the place shown.")
    if form.beside:
        chosen = (*at_then, form.beside.index)
        sibling = position_now(chosen, then, latest)
        if sibling is None or (form.beside.way != "below" and _has_moved(chosen, then, latest)):
            form.beside = None
            form.error = _(
                "Nothing was saved: someone else has deleted or moved the unit next to this one. "
                "Save again to add yours at the end."
            )
            return False
        form.beside = replace(form.beside, index=sibling[-1])
    if form.adding:
        twins = [n for n, member in enumerate(now.at(at).members) if member.part == form.part]
        if len(twins) > sum(member.part == form.part for member in unit.members):
            # It is the same form, sent twice.
            form.at, form.adding, form.beside = (*at, twins[-1]), None, None
        elif form.beside and (at or form.content.format.linked):  # the place counts, not its number
            offered = starting_part(then.content, then, at_then, form.adding, beside_then)
            offered_now = starting_part(latest.content, latest, at, form.adding, form.beside)
            form.part = renumbered_as(form.part, offered, offered_now)
    else:
        form.part, conflicts = merged(base, form.part, now.at(at).part)
        form.conflicts = [*conflicts, *form.conflicts]
    if form.conflicts:
        form.error = _("Nothing was saved: someone else has meanwhile changed what you changed.")
    if form.error:
        return False
    flash(
        _("The document had been saved again since you opened it. Those changes are kept."), "info"
    )
    return True


def _has_moved(position: Position, then: Opened, now: Opened) -> bool:
    """Whether a unit is gone, or under another parent."""
    at, parent = position_now(position, then, now), parent_of(then.content.tree, position)
    return at is None or position_now(parent, then, now) != parent_of(now.content.tree, at)


def _identifiers_since(then: Opened, now: Opened) -> tuple[dict[Key, str], set[Key]]:
    """The identifiers that a later revision has changed, and those that it lacks."""
    if not then.content.format.linked:
        return {}, set()
    present = {now.path_of(unit): key_of(unit.part) for unit in now.content.tree.members}
    earlier = reversed(then.content.tree.members)
    later = {key: present.get(then.path_of(unit)) for unit in earlier if (key := key_of(unit.part))}
    renamed = {key: new.identifier for key, new in later.items() if new and new != key}
    return renamed, {key for key, new in later.items() if new is None}
