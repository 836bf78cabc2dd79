"""The routes that move a unit under another, and delete one."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from math import ceil

from flask import abort, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext as _

from fondsgraph.model.errors import ConflictError
from fondsgraph.model.notes import some_of
from fondsgraph.schemas.mapping import Field
from fondsgraph.server.forms import hints
from fondsgraph.server.forms.addresses import address, position_or_gone
from fondsgraph.server.forms.defaults import levelled
from fondsgraph.server.forms.dependants import Deletion, deletion_of
from fondsgraph.server.forms.documents import (
    Opened,
    open_revision,
    save,
)
from fondsgraph.server.forms.hierarchy import (
    kinds_under,
    line_to,
    parent_of,
    placed_under,
)
from fondsgraph.server.forms.labels import choices_of, name_of
from fondsgraph.server.forms.numbers import Numbering
from fondsgraph.server.forms.order import shown_order
from fondsgraph.server.forms.page import UNITS_A_PAGE, matching, trail
from fondsgraph.server.forms.references import key_of, references_in, without_references
from fondsgraph.server.forms.stamps import stamped
from fondsgraph.server.forms.units import (
    Position,
    Unit,
    position_in,
    position_text,
)
from fondsgraph.server.workbench.access import note_opening


@dataclass(frozen=True, slots=True)
class _Chosen:
    """A unit, in the revision that the user saw."""

    opened: Opened
    at: Position

    @property
    def tree(self) -> Unit:
        return self.opened.content.tree

    @property
    def unit(self) -> Unit:
        return self.tree.at(self.at)

    def page(self, template: str, values: dict[str, object]) -> str:
        info = self.opened.info
        note_opening(info, "form", self.opened.number)
        context = {
            "info": info,
            "revision": self.opened.number,
            "at": position_text(self.at),
            "name": name_of(self.unit),
            "name_of": name_of,
            "back": address(info.name, self.opened.number, self.at),
        }
        return render_template(template, **context, **values)

    def in_latest(self) -> "_Chosen":
        latest = open_revision(self.opened.info.name)
        return _Chosen(latest, position_or_gone(self.at, self.opened, latest))

    def save(self, tree: Unit, check: Callable[[], None] | None = None) -> int:
        """Gives the number of the new revision."""
        content = stamped(replace(self.opened.content, tree=tree), self.opened)
        return save(content, self.opened, check=check).revision


def move(name: str) -> ResponseReturnValue:
    """Choose a new parent for a unit, and move it there with all below it."""
    seen = _chosen(name)
    if request.method == "POST":
        return _moved(seen, position_in(request.form["to"]))
    seen = seen.in_latest()
    words = request.args.get("find", "")
    parents = (pair for pair in seen.tree.walk() if _can_move(seen, pair[0]))
    found = matching(parents, words)
    pages = max(ceil(len(found) / UNITS_A_PAGE), 1)
    page = min(max(request.args.get("page", 1, type=int), 1), pages)
    shown = found[(page - 1) * UNITS_A_PAGE : page * UNITS_A_PAGE]

    def page_address(number: int) -> str:
        at, revision = position_text(seen.at), seen.opened.number
        return url_for(".move", name=name, at=at, revision=revision, find=words, page=number)

    values = {
        "targets": [
            (position_text(at), trail(seen.tree, at), _levels_under(seen, at)) for at in shown
        ],
        "words": words,
        "paging": (page, pages, page_address),
        "is_numbered": seen.unit.part.first(hints.UNIT_NUMBER, hints.LEVEL) is not None,
    }
    return seen.page("forms/move.html", values)


def delete(name: str) -> ResponseReturnValue:
    """Ask whether a unit is to go with all below it, and delete it."""
    seen = _chosen(name)
    now = seen.in_latest()
    deletion = deletion_of(now.opened, now.at)
    if request.method != "POST":
        return now.page("forms/delete.html", {"deletion": deletion})
    asked = (
        deletion if seen.opened.number == now.opened.number else deletion_of(seen.opened, seen.at)
    )
    if _at_stake(seen, asked) != _at_stake(now, deletion):
        raise _changed_meanwhile()
    if not deletion.is_possible:
        return now.page("forms/delete.html", {"deletion": deletion}), 409

    def check() -> None:
        if not deletion_of(now.opened, now.at).is_possible:
            raise _changed_meanwhile()

    revision = now.save(deletion.tree, check)
    flash(_("Deleted, and saved as a draft."), "success")
    parent = parent_of(now.tree, now.at)
    siblings = shown_order(now.tree, parent)
    index = siblings.index(now.at)
    iri = now.tree.at(siblings[index - 1] if index else parent).iri
    at = next((at for at, unit in deletion.tree.walk() if unit.iri == iri), ())
    return redirect(address(name, revision, at), 303)


def _at_stake(chosen: _Chosen, deletion: Deletion) -> object:
    """What the user agrees to lose."""
    parts = [unit.part for unit in (chosen.unit, *deletion.below)]
    return parts, [(each.name, each.field) for each in deletion.unlinked]


def _chosen(name: str) -> _Chosen:
    opened = open_revision(name, request.args.get("revision", type=int))
    at = position_in(request.args.get("at", "0"))
    if opened.info.state == "removed":
        abort(410)
    if not at or (request.method == "POST" and "revision" not in request.args):
        abort(400)
    opened.content.tree.at(at)
    return _Chosen(opened, at)


def _can_move(chosen: _Chosen, to: Position) -> bool:
    tree, parent = chosen.tree, chosen.tree.at(to)
    if chosen.opened.content.format.linked and to:
        takes_it = parent.field is chosen.unit.field and key_of(parent.part) is not None
        takes_it &= chosen.unit.field in kinds_under(tree, parent.part)
    elif chosen.opened.content.format.linked:
        return any(references_in(chosen.unit.part, hints.ABOVE))
    else:
        takes_it = parent.field_for(chosen.unit.part.group) is not None
    return takes_it and to != parent_of(tree, chosen.at) and chosen.at not in line_to(tree, to)


def _levels_under(chosen: _Chosen, to: Position) -> list[str]:
    """In words, each level that changes if a unit is moved under another."""
    return [*_changed_levels(chosen.unit, levelled(chosen.unit, chosen.tree.at(to)))]


def _changed_levels(old: Unit, new: Unit) -> Iterator[str]:
    for mapped, was in old.part.values.items():
        if mapped.term == hints.LEVEL and was != (now := new.part.values[mapped]):
            names = (choices_of(mapped).get(str(level), str(level)) for level in (*was, *now))
            yield f"{name_of(old)}: {' → '.join(names)}"
            for members in zip(old.members, new.members, strict=True):
                yield from _changed_levels(*members)


def _moved(seen: _Chosen, seen_target: Position) -> ResponseReturnValue:
    if not _can_move(seen, seen_target):
        abort(400, _("The unit cannot be moved there."))
    now = seen.in_latest()
    to = position_or_gone(seen_target, seen.opened, now.opened)
    if not _can_move(now, to):
        raise _changed_meanwhile()
    is_linked = now.opened.content.format.linked
    at, revision = (now.at, _relinked(now, to)) if is_linked else _nested(now, to)
    flash(_("Moved, and saved as a draft."), "success")
    if "fit" in request.form and (levels := _levels_under(now, to)):
        flash(_("Levels that changed: %(levels)s", levels=some_of(levels)), "warning")
    return redirect(address(now.opened.info.name, revision, at), 303)


def _relinked(chosen: _Chosen, to: Position) -> int:
    """Save an entity with another parent, or with none."""
    tree, part = chosen.tree, chosen.unit.part
    if to:
        part = placed_under(tree, part, tree.at(to).part).tidied()
    else:
        upward = {mapped for mapped, _key in references_in(part, hints.ABOVE)}
        part = without_references(part, lambda mapped, _key: mapped in upward) or part
    return chosen.save(tree.with_unit(chosen.at, replace(chosen.unit, part=part)))


def _nested(chosen: _Chosen, to: Position) -> tuple[Position, int]:
    """Save a unit at the end of another. Gives its position, and the number of the revision."""
    parent = chosen.tree.at(to)
    unit = replace(chosen.unit, field=parent.field_for(chosen.unit.part.group))
    numbering = Numbering(chosen.opened.content, chosen.opened, to)
    unit = levelled(unit, parent) if "fit" in request.form else unit
    part = unit.part.with_texts(partial(_holder_after_move, chosen, to))
    part = numbering.with_free_number(part) if "fit" in request.form else part
    unit = replace(unit, part=part.tidied())
    check = partial(numbering.refuse_taken, unit.part)
    check()
    tree, at = chosen.tree.with_last(to, unit)
    revision = chosen.save(tree.without(chosen.at), check)
    depth = len(chosen.at) - 1
    if at[:depth] == chosen.at[:depth] and len(at) > depth and at[depth] > chosen.at[depth]:
        # It has left a gap before its new place.
        at = (*at[:depth], at[depth] - 1, *at[depth + 1 :])
    return at, revision


def _holder_after_move(
    chosen: _Chosen, to: Position, mapped: Field, text: str | None
) -> str | None:
    """Only a fonds names its holder. A unit that becomes one takes that of the fonds it leaves."""
    if mapped.term not in hints.TOP_ONLY:
        return text
    if not to:
        return text or chosen.tree.at(chosen.at[:1]).part.first(mapped.term)
    return None if text == chosen.tree.at(to[:1]).part.first(mapped.term) else text


def _changed_meanwhile() -> ConflictError:
    return ConflictError(
        _("Nothing was done: someone else has changed these units meanwhile. Open the form again.")
    )
