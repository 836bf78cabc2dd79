"""The routes that create a document, and add and edit its units."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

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
    position_or_gone,
    say_gone,
)
from fondsgraph.server.forms.controls import add_or_remove, first_gap, read_part, with_files
from fondsgraph.server.forms.defaults import (
    carried_over,
    completed,
    new_part,
)
from fondsgraph.server.forms.dependants import Renaming, renamed_in
from fondsgraph.server.forms.documents import (
    Content,
    Opened,
    conclude,
    mapping_of,
    open_revision,
    save,
)
from fondsgraph.server.forms.grid import Grid
from fondsgraph.server.forms.hierarchy import kinds_under, named_parent
from fondsgraph.server.forms.new_units import carried_on, starting_part
from fondsgraph.server.forms.numbers import Numbering, TakenError
from fondsgraph.server.forms.order import renumbered, shifted, with_room_for
from fondsgraph.server.forms.page import Form, show
from fondsgraph.server.forms.rebasing import bring_up_to_date
from fondsgraph.server.forms.stamps import stamped
from fondsgraph.server.forms.typed_values import read_typed
from fondsgraph.server.forms.units import (
    TOP_KEY,
    Position,
    Unit,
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
        form.part = _numbering(form).with_free_number(form.part)
        form.carried_from = last.info.title or last.info.name
    elif form.part.first(hints.UNIT_NUMBER) and (last := _latest_in(format_name)):
        for fonds in last.content.tree.members[-1:]:
            form.part = _numbering(form).with_free_number(carried_on(form.part, fonds.part))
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
        at, beside = sibling[:-1], Beside(beside.way, sibling[-1])
        adding = adding if beside.way == "below" else tree.at(sibling).field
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
    chosen = tree.at(at + index)
    if len(index) != 1 or adding not in (
        kinds_under(tree, chosen.part) if way == "below" else [chosen.field]
    ):
        abort(404)
    return at, adding, Beside(way, index[0])


def _form_on(
    content: Content,
    opened: Opened | None,
    at: Position,
    adding: Field | None,
    beside: Beside | None = None,
) -> Form:
    part = (
        starting_part(content, opened, at, adding, beside) if adding else content.tree.at(at).part
    )
    return Form(content=content, opened=opened, at=at, adding=adding, part=part, beside=beside)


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
    if form.opened and not bring_up_to_date(form, form.opened, action):
        if form.adding and not form.beside:
            with suppress(TakenError):
                _refuse_taken_number(form)  # so that the next save is not refused for its number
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
        return show(form), {ConflictError: 409, TakenError: 409, ForbiddenError: 403}.get(
            type(error), 422
        )


def _numbering(form: Form) -> Numbering:
    position = form.position
    own = None if form.adding else form.content.tree.at(position)
    return Numbering(form.content, form.opened, position[:-1] if position else None, own)


def _refuse_taken_number(form: Form) -> None:
    """Raise TakenError, and put the next free number into the form.

    Lower units may share a number while they are being rearranged.
    """
    is_entry = form.position and form.content.format.identity.fixed_keys
    if is_entry or (len(form.position) > 1 and (form.beside or not form.adding)):
        return
    try:
        _numbering(form).refuse_taken(form.part)
    except TakenError:
        form.part = _numbering(form).with_free_number(form.part)
        raise


def _changed_tree(form: Form, action: str) -> tuple[Unit, Position, int, Renaming]:
    """The tree after a form, the unit's place in it, how many made room, and what is renamed."""
    tree, at, moved_up, renaming = form.content.tree, form.position, 0, Renaming()
    if form.adding:
        tree = tree.with_inserted(at, Unit(form.adding, form.part))
        if form.beside and "make-room" in request.form:
            tree, moved_up = with_room_for(tree, at)
    elif form.opened is None or form.part != tree.at(at).part:
        tree = tree.with_unit(at, replace(tree.at(at), part=form.part))
        if form.opened and form.content.format.linked:
            tree, renaming = renamed_in(tree, form.opened, at)
    if form.rows and form.opened:
        tree = Grid(form.opened).applied(form.rows, tree)
    if action in _STEPS:
        tree, at = shifted(tree, at, _STEPS[action])
    return renumbered(tree, at) if action == "renumber" else tree, at, moved_up, renaming


def _saved(form: Form, action: str) -> ResponseReturnValue:
    _refuse_taken_number(form)
    tree, at, moved_up, renaming = _changed_tree(form, action)
    changed, publish = tree is not form.content.tree, action == "publish"
    content = stamped(replace(form.content, tree=tree), form.opened) if changed else form.content
    info = form.opened.info if form.opened else None
    if publish:
        form.findings = findings_of(content, info.name if info else None)
        if count(form.findings, Severity.VIOLATION):
            form.error = _("Nothing was saved. Mend the violations to publish, or save as a draft.")
            return show(form), 422
    if changed or info is None or info.state == "removed":
        info = save(content, form.opened, publish, partial(_refuse_taken_number, form))
        renaming.carry_out_elsewhere(publish and info.state == "published")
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
    if action == "next" and (form.beside or (at and named_parent(tree.at(at).part))):
        return redirect(_address_beside(info, tree, at, "after"), 303)
    return redirect(_next_address(info, tree, at, action), 303)


def _next_address(info: DocumentInfo, tree: Unit, at: Position, action: str) -> str:
    below = member_fields(tree.at(at).part.group)
    if action == "below" and (kinds := kinds_under(tree, tree.at(at).part)):
        return address(info.name, info.revision, (), kinds[0], Beside("below", at[-1]))
    if action == "next" and at:
        return address(info.name, info.revision, at[:-1], tree.at(at).field)
    return address(info.name, info.revision, at, below[0] if action == "below" and below else None)
