"""The routes that move a unit under another, and delete one."""

from dataclasses import dataclass, replace
from math import ceil

from flask import abort, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext as _

from fondsgraph.model.errors import ConflictError
from fondsgraph.server.forms import hints
from fondsgraph.server.forms.addresses import address, position_or_gone
from fondsgraph.server.forms.defaults import fitted
from fondsgraph.server.forms.documents import (
    Opened,
    open_revision,
    save,
)
from fondsgraph.server.forms.labels import name_of
from fondsgraph.server.forms.page import UNITS_A_PAGE, matching, trail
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
            "back": address(info.name, self.opened.number, self.at),
        }
        return render_template(template, **context, **values)

    def in_latest(self) -> "_Chosen":
        latest = open_revision(self.opened.info.name)
        return _Chosen(latest, position_or_gone(self.at, self.opened, latest))

    def save(self, tree: Unit) -> int:
        """Gives the number of the new revision."""
        return save(
            stamped(replace(self.opened.content, tree=tree), self.opened), self.opened
        ).revision


def move(name: str) -> ResponseReturnValue:
    """Choose a new parent for a unit, and move it there with all below it."""
    seen = _chosen(name)
    if request.method == "POST":
        return _moved(seen, position_in(request.form["to"]))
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
        "targets": [(position_text(at), trail(seen.tree, at)) for at in shown],
        "words": words,
        "paging": (page, pages, page_address),
        "is_numbered": seen.unit.part.first(hints.UNIT_NUMBER, hints.LEVEL) is not None,
    }
    return seen.page("forms/move.html", values)


def delete(name: str) -> ResponseReturnValue:
    """Ask whether a unit is to go with all below it, and delete it."""
    seen = _chosen(name)
    if request.method != "POST":
        return seen.page("forms/delete.html", {"below": len([*seen.unit.walk()]) - 1})
    now = seen.in_latest()
    if [u.part for _, u in seen.unit.walk()] != [u.part for _, u in now.unit.walk()]:
        raise _changed_meanwhile()
    revision = now.save(now.tree.without(now.at))
    flash(_("Deleted, and saved as a draft."), "success")
    *parent, index = now.at
    return redirect(address(name, revision, (*parent, index - 1) if index else tuple(parent)), 303)


def _chosen(name: str) -> _Chosen:
    opened = open_revision(name, request.args.get("revision", type=int))
    at = position_in(request.args.get("at", "0"))
    if opened.info.state == "removed":
        abort(410)
    if not at or (request.method == "POST" and "revision" not in request.args):
        abort(400)
    opened.content.tree.at(at)
    seen = _Chosen(opened, at)
    return seen if request.method == "POST" else seen.in_latest()


def _can_move(chosen: _Chosen, to: Position) -> bool:
    takes_it = chosen.tree.at(to).field_for(chosen.unit.part.group) is not None
    return takes_it and to != chosen.at[:-1] and to[: len(chosen.at)] != chosen.at


def _moved(seen: _Chosen, seen_target: Position) -> ResponseReturnValue:
    if not _can_move(seen, seen_target):
        abort(400, _("The unit cannot be moved there."))
    now = seen.in_latest()
    to = position_or_gone(seen_target, seen.opened, now.opened)
    if not _can_move(now, to):
        raise _changed_meanwhile()
    parent = now.tree.at(to)
    unit = replace(now.unit, field=parent.field_for(now.unit.part.group))
    tree, at = now.tree.with_last(to, fitted(unit, parent) if "fit" in request.form else unit)
    revision = now.save(tree.without(now.at))
    depth = len(now.at) - 1
    if at[:depth] == now.at[:depth] and len(at) > depth and at[depth] > now.at[depth]:
        # It has left a gap before its new place.
        at = (*at[:depth], at[depth] - 1, *at[depth + 1 :])
    flash(_("Moved, and saved as a draft."), "success")
    return redirect(address(now.opened.info.name, revision, at), 303)


def _changed_meanwhile() -> ConflictError:
    return ConflictError(
        _("Nothing was done: someone else has changed these units meanwhile. Open the form again.")
    )
