"""The routes that create a document, and add and edit its units."""

from dataclasses import replace

from flask import abort, current_app, flash, redirect, request, url_for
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
from fondsgraph.server.forms.addresses import (
    WAYS,
    Beside,
    address,
    nearest_now,
    position_now,
    position_or_gone,
    say_gone,
)
from fondsgraph.server.forms.conflicts import merged
from fondsgraph.server.forms.controls import add_or_remove, first_gap, read_part, with_files
from fondsgraph.server.forms.defaults import (
    carried_over,
    completed,
    duplicate,
    new_part,
    new_unit_part,
    with_number,
)
from fondsgraph.server.forms.documents import (
    Content,
    Opened,
    conclude,
    mapping_of,
    open_revision,
    save,
)
from fondsgraph.server.forms.grid import Grid
from fondsgraph.server.forms.order import next_to, renumbered, shifted, with_room_for
from fondsgraph.server.forms.page import Form, show
from fondsgraph.server.forms.stamps import stamped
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
from fondsgraph.server.workbench.access import actor, note_opening, own_repository
from fondsgraph.server.workbench.confirmation import UnconfirmedError, ask
from fondsgraph.store.catalogue.revisions import DocumentInfo, document_info, latest_documents
from fondsgraph.store.discovery.resources import Resource

_STEPS = {"up": -1, "down": 1}


def new(format_name: str) -> ResponseReturnValue:
    """The form of a new document: its root or, if that has no fields, its first unit."""
    mapping = mapping_of(format_name)
    root = Unit(None, new_part(mapping.root, whole=True))
    content = Content(format_named(format_name), root, mapping.namespaces[0], Graph())
    form = _form_on(content, None, (), _kind_to_add(root))
    if form.adding and mapping.root.key:
        abort(404)
    if request.method == "POST":
        return _posted(form)
    own = content.format.form_hints
    if own.carried_over and "blank" not in request.args and (last := _latest_in(format_name)):
        note_opening(last.info, "form")
        form.part = carried_over(form.part, last.content.tree.part, own)
        form.carried_from = last.info.title or last.info.name
    return show(form)


def _latest_in(format_name: str) -> Opened | None:
    with site().repository.catalogue.reading() as db:
        rights = site().repository.rights(db)
        latest = next(filter(rights.owns, latest_documents(db, format_name, actor())), None)
        name = latest and document_info(db, latest).name
    return open_revision(name) if name else None


def edit(name: str) -> ResponseReturnValue:
    """The form of one unit of a stored document, or of a new one in it."""
    if request.method == "POST":
        seen = open_revision(name, request.form.get("revision", type=int) or abort(400))
        return _posted(_form_on(seen.content, seen, *_place_asked(seen)))
    latest = open_revision(name)
    if latest.info.state == "removed":
        abort(410)
    if record := request.args.get("record"):
        return redirect(_address_of_record(latest, ResourcePath(record)))
    number = request.args.get("revision", latest.number, type=int)
    seen = latest if number == latest.number else open_revision(name, number)
    at, adding, beside = _place_asked(seen)
    tree = latest.content.tree
    if beside:
        sibling = position_or_gone((*at, beside.index), seen, latest)
        at, adding, beside = sibling[:-1], tree.at(sibling).field, Beside(beside.way, sibling[-1])
    elif at or "add" in request.args or tree.part.values:
        at = position_or_gone(at, seen, latest)
    elif tree.members:
        at, adding = (0,), None
    form = _form_on(latest.content, latest, at, adding, beside)
    if form.adding:
        form.focus = first_gap(form.part)
    return show(form)


def form_address(resource: Resource, insert: str | None = None) -> str | None:
    """The address of the form of a public record, or of a new one next to it, if it has one."""
    if not resource.document or not resource.format or not format_named(resource.format).mapping:
        return None
    with site().repository.catalogue.reading() as db:
        if not own_repository().rights(db).owns(resource.document):
            return None
        name = document_info(db, resource.document).name
    return url_for("forms.edit", name=name, record=resource.path, insert=insert)


def _address_of_record(latest: Opened, path: ResourcePath) -> str:
    at, way = latest.position_of(path), request.args.get("insert")
    if at is None and not path.startswith("document/"):
        say_gone(latest)
    if at and way in WAYS:
        return _address_beside(latest.info, latest.content.tree, at, way)
    return address(latest.info.name, latest.number, at or ())


def _address_beside(info: DocumentInfo, tree: Unit, sibling: Position, way: str) -> str:
    kind = tree.at(sibling).field
    return address(info.name, info.revision, sibling[:-1], kind, Beside(way, sibling[-1]))


def _place_asked(seen: Opened) -> tuple[Position, Field | None, Beside | None]:
    """The unit that the address names, what is to be added to it, and next to which member."""
    tree, at = seen.content.tree, position_in(request.args.get("at", ""))
    adding = _kind_to_add(tree.at(at))
    way = next((way for way in WAYS if way in request.args), None)
    if not adding or not way:
        return at, adding, None
    index = position_in(request.args[way])
    if len(index) != 1 or tree.at(at + index).field is not adding:
        abort(404)
    return at, adding, Beside(way, index[0])


def _form_on(
    content: Content,
    opened: Opened | None,
    at: Position,
    adding: Field | None,
    beside: Beside | None = None,
) -> Form:
    unit = content.tree.at(at)
    part = new_unit_part(group_of(adding), unit) if adding else unit.part
    form = Form(content=content, opened=opened, at=at, adding=adding, part=part, beside=beside)
    if beside:
        position = (*at, beside.index)
        sibling = content.tree.at(position)
        if beside.way == "copy":
            part = duplicate(sibling.part, content.format.form_hints)
        elif level := sibling.part.first(hints.LEVEL):
            part = part.with_texts(lambda f, text: level if f.term == hints.LEVEL else text)
        if not at and (number := form.part.first(hints.UNIT_NUMBER)):
            part = with_number(part, hints.UNIT_NUMBER, int(number))
        form.part = next_to(content.tree, position, part, int(beside.way != "before"))
    return form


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
    form.part, action = with_files(form.part, request.files), request.form.get("action")
    if form.opened and form.has_grid:
        form.rows = Grid(form.opened).posted_rows(request.form)
    if action is None:
        form.focus = add_or_remove(form.part, request.form)
        form.findings = None if form.part.tidied() == before else []
        return show(form)
    form.part = form.part.tidied()
    if form.opened is None:
        form.part = completed(form.part, form.content.format.form_hints)
    doubts = [*read_typed(form.part, before, form.content.format.language)]
    # A form that is shown again holds the year alone, so this is the one time to say so.
    for doubt in doubts:
        if doubt.severity is not Severity.VIOLATION:
            flash(doubt.message, "warning")
    if form.opened and not _brought_up_to_date(form, form.opened):
        return show(form), 409
    sheet = position_text(form.position)
    faults = [replace(each, sheet=sheet) for each in doubts if each.severity is Severity.VIOLATION]
    if form.rows and form.opened:
        faults += Grid(form.opened).unwritable(form.rows)
    if faults := [*faults, *unwritable(form.part, sheet)]:
        form.findings = faults
        form.error = _("Nothing was saved. Mend what is marked, and save again.")
        return show(form), 422
    try:
        return _saved(form, action)
    except UnconfirmedError as error:
        form.effects = error.effects
        return show(form), 409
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
    if form.rows:
        form.rows, form.conflicts = Grid(latest).rebased(form.rows, Grid(then))
    at_then, unit, at = form.at, old.at(form.at), position_now(form.at, then, latest)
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
    if request.form.get("action") in (*_STEPS, "renumber") and (
        position_now(at_then[:-1], then, latest) != at[:-1]
    ):
        form.error = _("Nothing was saved: someone else has moved this unit to the place shown.")
    if form.beside:
        sibling = position_now((*at_then, form.beside.index), then, latest)
        if sibling is None or sibling[:-1] != at:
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
    else:
        form.part, conflicts = merged(unit.part, form.part, now.at(at).part)
        form.conflicts = [*conflicts, *form.conflicts]
    if form.conflicts:
        form.error = _("Nothing was saved: someone else has meanwhile changed what you changed.")
    if form.error:
        return False
    flash(
        _("The document had been saved again since you opened it. Those changes are kept."), "info"
    )
    return True


def _changed_tree(form: Form, action: str) -> tuple[Unit, Position, int]:
    """The tree after a form, where the form's unit is in it, and how many others made room."""
    tree, at, moved_up = form.content.tree, form.position, 0
    if form.adding:
        tree = tree.with_inserted(at, Unit(form.adding, form.part))
        if form.beside and "make-room" in request.form:
            tree, moved_up = with_room_for(tree, at)
    elif form.opened is None or form.part != tree.at(at).part:
        tree = tree.with_unit(at, replace(tree.at(at), part=form.part))
    if form.rows and form.opened:
        tree = Grid(form.opened).applied(form.rows, tree)
    if action in _STEPS:
        tree, at = shifted(tree, at, _STEPS[action])
    return renumbered(tree, at) if action == "renumber" else tree, at, moved_up


def _saved(form: Form, action: str) -> ResponseReturnValue:
    tree, at, moved_up = _changed_tree(form, action)
    changed, publish = tree is not form.content.tree, action == "publish"
    content = stamped(replace(form.content, tree=tree), form.opened) if changed else form.content
    info = form.opened.info if form.opened else None
    if publish:
        form.findings = findings_of(content, info.name if info else None)
        if count(form.findings, Severity.VIOLATION):
            form.error = _("Nothing was saved. Mend the violations to publish, or save as a draft.")
            return show(form), 422
    if changed or info is None or info.state == "removed":
        info = save(content, form.opened, publish)
    if publish and form.opened is None and info.state == "private":
        # Publishing it by name would open what it resembles, of which the user did not know.
        flash(_("Saved, but not published: it resembles what is withheld."), "warning")
    else:
        try:
            conclude(info, changed, publish)
        except UnconfirmedError as error:
            if changed:
                flash(_("Saved as a draft."), "success")
            target = url_for("workbench.publish", name=info.name)
            return ask(error.effects, info.name, target, [("revision", info.revision)])
    if moved_up:
        flash(_("Units whose number went up by one: %(count)s.", count=moved_up), "info")
    if form.has_grid:
        page = request.args.get("page", type=int)
        return redirect(url_for(".edit", name=info.name, page=page), 303)
    if form.beside and action == "next":
        return redirect(_address_beside(info, tree, at, "after"), 303)
    return redirect(_next_address(info, tree, at, action), 303)


def _next_address(info: DocumentInfo, tree: Unit, at: Position, action: str) -> str:
    below = member_fields(tree.at(at).part.group)
    if action == "next" and at:
        return address(info.name, info.revision, at[:-1], tree.at(at).field)
    return address(info.name, info.revision, at, below[0] if action == "below" and below else None)
