"""The routes that create a document, and edit, move and delete its units."""

from dataclasses import dataclass, replace
from math import ceil

from flask import abort, current_app, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext as _

from fondsgraph.model.errors import ConflictError, FondsgraphError, ForbiddenError, StoreError
from fondsgraph.model.findings import Severity, count
from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import ResourcePath
from fondsgraph.schemas.formats import format_named
from fondsgraph.schemas.mapping import Field
from fondsgraph.server.context import site
from fondsgraph.server.error_pages import words_of
from fondsgraph.server.forms import hints
from fondsgraph.server.forms.conflicts import merged, nearest_now, position_now
from fondsgraph.server.forms.controls import add_or_remove, first_gap, read_part
from fondsgraph.server.forms.defaults import fitted, new_part, new_unit_part
from fondsgraph.server.forms.documents import (
    Content,
    Opened,
    conclude,
    mapping_of,
    open_revision,
    save,
)
from fondsgraph.server.forms.labels import name_of
from fondsgraph.server.forms.order import shifted
from fondsgraph.server.forms.page import UNITS_A_PAGE, Form, address, matching, show, trail
from fondsgraph.server.forms.typed_values import read_typed
from fondsgraph.server.forms.units import (
    TOP_KEY,
    Position,
    Unit,
    group_of,
    member_fields,
    position_in,
    position_text,
)
from fondsgraph.server.forms.validation import findings_of, unwritable
from fondsgraph.server.workbench.access import note_opening, own_repository
from fondsgraph.store.discovery.resources import Resource
from fondsgraph.store.revisions import document_info

_STEPS = {"up": -1, "down": 1}


def new(format_name: str) -> ResponseReturnValue:
    """The form of a new document: its root or, if that has no fields, its first unit."""
    mapping = mapping_of(format_name)
    root = Unit(None, new_part(mapping.root, whole=True))
    content = Content(format_named(format_name), root, mapping.namespaces[0], Graph())
    form = _form_on(content, None, ())
    if form.adding and mapping.root.key:
        abort(404)
    return _posted(form) if request.method == "POST" else show(form)


def edit(name: str) -> ResponseReturnValue:
    """The form of one unit of a stored document, or of a new one in it."""
    at = position_in(request.args.get("at", ""))
    if request.method == "POST":
        opened = open_revision(name, request.form.get("revision", type=int) or abort(400))
        return _posted(_form_on(opened.content, opened, at))
    opened = open_revision(name)
    if opened.info.state == "removed":
        abort(410)
    tree = opened.content.tree
    if record := request.args.get("record"):
        return redirect(address(name, _position_of_record(opened, ResourcePath(record))))
    if not at and not tree.part.values and tree.members and "add" not in request.args:
        at = (0,)
    form = _form_on(opened.content, opened, at)
    if form.adding:
        form.focus = first_gap(form.part)
    return show(form)


def form_address(resource: Resource) -> str | None:
    """The address of the form of a public record, if it has one."""
    if not resource.document or not resource.format or not format_named(resource.format).mapping:
        return None
    with site().repository.catalogue.reading() as db:
        if not own_repository().rights(db).owns(resource.document):
            return None
        name = document_info(db, resource.document).name
    return url_for("forms.edit", name=name, record=resource.path)


def _position_of_record(opened: Opened, path: ResourcePath) -> Position:
    position = opened.position_of(path)
    if position is None and not path.startswith("document/"):
        flash(_("The latest revision does not have this record."), "info")
    return position or ()


def _form_on(content: Content, opened: Opened | None, at: Position) -> Form:
    unit = content.tree.at(at)
    adding = _kind_to_add(unit)
    part = new_unit_part(group_of(adding), unit) if adding else unit.part
    return Form(content=content, opened=opened, at=at, adding=adding, part=part)


def _kind_to_add(unit: Unit) -> Field | None:
    kinds = {mapped.element: mapped for mapped in member_fields(unit.part.group)}
    if "add" in request.args:
        return kinds.get(request.args["add"]) or abort(404)
    return None if unit.part.values else next(iter(kinds.values()))


def _posted(form: Form) -> ResponseReturnValue:
    if TOP_KEY not in request.form:
        abort(400)
    before = form.part
    form.part = read_part(request.form, form.part.group, whole=form.opened is None)
    action = request.form.get("action")
    if action is None:
        form.focus = add_or_remove(form.part, request.form)
        form.findings = None if form.part.tidied() == before else []
        return show(form)
    form.part = form.part.tidied()
    doubts = [*read_typed(form.part, before, form.content.format.language)]
    # A form that is shown again holds the year alone, so this is the one time to say so.
    for doubt in doubts:
        if doubt.severity is not Severity.VIOLATION:
            flash(doubt.message, "warning")
    if form.opened and not _brought_up_to_date(form, form.opened):
        return show(form), 409
    sheet = position_text(form.position)
    faults = [replace(each, sheet=sheet) for each in doubts if each.severity is Severity.VIOLATION]
    if faults := [*faults, *unwritable(form.part, sheet)]:
        form.findings = faults
        form.error = _("Nothing was saved. Mend what is marked, and save again.")
        return show(form), 422
    try:
        return _saved(form, action)
    except StoreError as error:
        current_app.logger.error("%s", error)  # its message names paths on the server
        form.error = _("The store failed, and the server's log has the cause. Try again later.")
        return show(form), 503
    except FondsgraphError as error:
        form.error = words_of(error)
        return show(form), {ConflictError: 409, ForbiddenError: 403}.get(type(error), 422)


def _brought_up_to_date(form: Form, then: Opened) -> bool:
    """Move a form on to the latest revision. False if the user must look at it first."""
    latest = open_revision(then.info.name)
    old, now = then.content.tree, latest.content.tree
    form.opened, form.content = latest, latest.content
    if latest.number == then.number:
        return True
    unit, at = old.at(form.at), position_now(form.at, then, latest)
    if at is None:
        form.at = nearest_now(form.at, then, latest)
        form.adding = now.at(form.at).field_for(form.part.group)
        form.error = _(
            "Nothing was saved: someone else has deleted this unit or one above it. "
            "Save again to add your input as a new unit in the place shown."
        )
        return False
    form.at = at
    if form.adding:
        twins = [n for n, member in enumerate(now.at(at).members) if member.part == form.part]
        if len(twins) > sum(member.part == form.part for member in unit.members):
            form.at, form.adding = (*at, twins[-1]), None  # the same form, sent twice
    elif now.at(at).part not in (unit.part, form.part):
        form.part, form.their_changes = merged(unit.part, form.part, now.at(at).part)
        form.error = _("Nothing was saved: someone else has changed this unit meanwhile.")
        return False
    flash(
        _("The document had been saved again since you opened it. Those changes are kept."), "info"
    )
    return True


def _saved(form: Form, action: str) -> ResponseReturnValue:
    tree, at = form.content.tree, form.at
    if form.adding:
        tree, at = tree.with_last(at, Unit(form.adding, form.part))
    elif form.opened is None or form.part != tree.at(at).part:
        tree = tree.with_unit(at, replace(tree.at(at), part=form.part))
    if action in _STEPS:
        tree, at = shifted(tree, at, _STEPS[action])
    changed, publish = tree is not form.content.tree, action == "publish"
    content = replace(form.content, tree=tree) if changed else form.content
    info = form.opened.info if form.opened else None
    if publish:
        findings = findings_of(content, info.name if info else None)
        if count(findings, Severity.VIOLATION):
            form.findings = findings
            form.error = _("Nothing was saved. Mend the violations to publish, or save as a draft.")
            return show(form), 422
    if changed or info is None or info.state == "removed":
        info = save(content, form.opened, publish)
    if publish and form.opened is None and info.state == "private":
        # Publishing it by name would open what it resembles, of which the user did not know.
        flash(_("Saved, but not published: it resembles what is withheld."), "warning")
    else:
        conclude(info, changed, publish)
    return redirect(_next_address(info.name, tree, at, action), 303)


def _next_address(name: str, tree: Unit, at: Position, action: str) -> str:
    below = member_fields(tree.at(at).part.group)
    if action == "next" and at:
        return address(name, at[:-1], tree.at(at).field)
    return address(name, at, below[0] if action == "below" and below else None)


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
            "back": address(info.name, self.at),
        }
        return render_template(template, **context, **values)

    def in_latest(self) -> "_Chosen":
        latest = open_revision(self.opened.info.name)
        return _Chosen(latest, self.position_in(latest, self.at))

    def position_in(self, latest: Opened, position: Position) -> Position:
        found = position_now(position, self.opened, latest)
        if found is None:
            raise _changed_meanwhile()
        return found

    def save(self, tree: Unit) -> None:
        save(replace(self.opened.content, tree=tree), self.opened)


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
    now.save(now.tree.without(now.at))
    flash(_("Deleted, and saved as a draft."), "success")
    *parent, index = now.at
    return redirect(address(name, (*parent, index - 1) if index else tuple(parent)), 303)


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
    takes_it = chosen.tree.at(to).field_for(chosen.unit.part.group) is not None
    return takes_it and to != chosen.at[:-1] and to[: len(chosen.at)] != chosen.at


def _moved(seen: _Chosen, seen_target: Position) -> ResponseReturnValue:
    if not _can_move(seen, seen_target):
        abort(400, _("The unit cannot be moved there."))
    now = seen.in_latest()
    to = seen.position_in(now.opened, seen_target)
    if not _can_move(now, to):
        raise _changed_meanwhile()
    parent = now.tree.at(to)
    unit = replace(now.unit, field=parent.field_for(now.unit.part.group))
    tree, at = now.tree.with_last(to, fitted(unit, parent) if "fit" in request.form else unit)
    now.save(tree.without(now.at))
    depth = len(now.at) - 1
    if at[:depth] == now.at[:depth] and len(at) > depth and at[depth] > now.at[depth]:
        # It has left a gap before its new place.
        at = (*at[:depth], at[depth] - 1, *at[depth + 1 :])
    flash(_("Moved, and saved as a draft."), "success")
    return redirect(address(now.opened.info.name, at), 303)


def _changed_meanwhile() -> ConflictError:
    return ConflictError(
        _("Nothing was done: someone else has changed these units meanwhile. Open the form again.")
    )
