"""The pages on which stewards name, describe, merge and part agents."""

import io
from collections.abc import Callable
from dataclasses import dataclass, field
from hashlib import sha256

from flask import Blueprint, abort, flash, redirect, render_template, request, send_file, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext as _

from fondsgraph.model.errors import ConflictError, FondsgraphError, InputError, StoreError
from fondsgraph.model.notes import Note
from fondsgraph.model.terms import ResourcePath
from fondsgraph.schemas.formats import agent_paths
from fondsgraph.server.context import site
from fondsgraph.server.error_pages import words_of
from fondsgraph.server.languages import language
from fondsgraph.server.portal.links import Paging
from fondsgraph.server.uploads import file_in
from fondsgraph.server.workbench.access import actor, current_account, note_opening
from fondsgraph.server.workbench.documents import warn_if_behind
from fondsgraph.server.workbench.imports import pending_uploads, waiting_upload
from fondsgraph.store.agents import conflicts, decisions, fields, history, tables
from fondsgraph.store.agents.conflicts import FieldConflict, Side
from fondsgraph.store.agents.directory import Agent, Directory, Listed
from fondsgraph.store.agents.history import AgentChange
from fondsgraph.store.agents.twins import likely_twins
from fondsgraph.store.catalogue import revisions
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.discovery.deliveries import count_without_isil
from fondsgraph.store.documents.uploads import PendingUpload

blueprint = Blueprint("agents", __name__, url_prefix="/workbench/agents")

_A_PAGE = 50
_CHANGES_A_PAGE = 20
_SHOWN: dict[str, Callable[[Listed], bool]] = {
    "": lambda agent: True,
    "unnamed": lambda agent: not agent.is_named,
    "described": lambda agent: agent.is_described,
    "withheld": lambda agent: not agent.is_public,
}
_SIDES: dict[str, Side] = {"mine": "mine", "theirs": "theirs"}


@dataclass(slots=True)
class _Form:
    """The texts of an agent's form, which has all that was stored up to change `seen`."""

    texts: dict[str, str]
    seen: int
    conflicts: list[FieldConflict] = field(default_factory=list)


@blueprint.app_template_global()
def is_agent(path: str) -> bool:
    """Whether a resource is one that these pages are about."""
    return path.startswith(agent_paths())


@blueprint.context_processor
def _labels() -> dict[str, object]:
    return {"field_labels": fields.LABELS, "kind_labels": fields.KIND_LABELS}


@blueprint.get("/list")
def listing() -> str:
    """The agents, by words of their names and by what they lack."""
    paging = Paging.asked(_A_PAGE)
    with site().repository.catalogue.reading() as db:
        known = site().repository.directory(db)
        matching, shown = _asked_for(known)
        agents = known.agents(shown[paging.rows])
    return render_template(
        "workbench/agents/list.html",
        counts={name: sum(map(is_shown, matching)) for name, is_shown in _SHOWN.items()},
        agents=agents,
        total=len(shown),
        paging=paging,
    )


@blueprint.route("/at/<path:path>", methods=["GET", "POST"])
def agent(path: str) -> ResponseReturnValue:
    """One agent, with the form for its description. What was typed outlasts a refusal."""
    if request.method != "POST":
        return _agent_page(path)
    typed = {name: request.form[name] for name in fields.LABELS if name in request.form}
    form = _Form(typed, request.form.get("seen", 0, type=int))

    def choose(conflict: FieldConflict) -> Side:
        form.conflicts.append(conflict)
        return "mine" if conflict.mine else "theirs"

    def describe(db: Database, known: Directory) -> AgentChange | None:
        found = _at(known, path)
        form.texts = conflicts.merged_texts(db, found, typed, form.seen, choose)
        form.seen = conflicts.latest_change(db)
        if form.conflicts:
            raise ConflictError(path)
        return decisions.describe(db, found, form.texts, actor())

    try:
        _change(describe)
    except fields.FieldsError as error:
        return _agent_page(path, form, error.notes), 400
    except ConflictError:
        return _agent_page(path, form), 409
    return redirect(url_for(".agent", path=path), 303)


@blueprint.get("/twins")
def twins() -> str:
    """The pairs that are likely to be one agent."""
    with site().repository.catalogue.reading() as db:
        pairs = likely_twins(db, site().repository.directory(db))
    return render_template("workbench/agents/twins.html", pairs=pairs, paging=Paging.asked(_A_PAGE))


@blueprint.post("/merge")
def merge() -> ResponseReturnValue:
    """Make `one` part of `other`."""
    return _decide(lambda db, known: decisions.merge(db, *_pair(known), actor()))


@blueprint.post("/part")
def part() -> ResponseReturnValue:
    """State that `one` and `other` differ."""
    return _decide(lambda db, known: decisions.part(db, *_pair(known), actor()))


@blueprint.post("/undo/<int:number>")
def undo(number: int) -> ResponseReturnValue:
    """Take a change back."""

    def take_back(db: Database, known: Directory) -> AgentChange | None:
        if _limit(known) and not history.is_within(db, number, known):
            abort(404)
        return history.undo(db, number, actor())

    return _decide(take_back)


@blueprint.get("/history")
def changes() -> str:
    """All that stewards have done to agents, latest first."""
    paging = Paging.asked(_CHANGES_A_PAGE)
    with site().repository.catalogue.reading() as db:
        known = site().repository.directory(db)
        found, total = history.changes_to(db, None, paging.rows, _limit(known))
        return render_template(
            "workbench/agents/history.html", changes=found, total=total, paging=paging, known=known
        )


@blueprint.route("/table", methods=["GET", "POST"])
def table() -> ResponseReturnValue:
    """Take a filled table, as one change that can be undone."""
    page = "workbench/agents/table.html"
    if request.method != "POST":
        return render_template(page)
    if key := request.form.get("key"):
        pending = waiting_upload(key)
    else:
        sources = [file_in("file") or abort(400, _("No file came with the request."))]
        encoding = request.form.get("encoding") or None
        pending = PendingUpload(account=actor(), sources=sources, errors=[], encoding=encoding)
    source, decided = pending.sources[0], dict[str, Side]()

    def decide(conflict: FieldConflict) -> Side | None:
        name = _choice_name(conflict)
        if side := _SIDES.get(request.form.get(name, "")):
            decided[name] = side
        return side

    try:
        change = _change(
            lambda db, known: tables.load_table(
                db, known, source, pending.encoding, actor(), decide
            )
        )
    except tables.TableError as error:
        if faults := [each for each in error.refusals if not each.conflict]:
            return render_template(page, file=source.name, refusals=faults), 400
        return _conflicts_page(error, key or pending_uploads().put(pending), decided), 409
    except InputError as error:
        return render_template(page, problem=words_of(error)), 400
    if key:
        pending_uploads().drop(key)
    return redirect(url_for(".changes" if change else ".table"), 303)


def _conflicts_page(error: tables.TableError, key: str, decided: dict[str, Side]) -> str:
    found = {_choice_name(each.conflict): each.conflict for each in error.refusals if each.conflict}
    with site().repository.catalogue.reading() as db:
        known = site().repository.directory(db)
        rows = [_compared(each, _at(known, each.agent).name) for each in found.values()]
    values = {"file": error.file, "key": key, "decided": decided, "choices": [*found]}
    return render_template("workbench/agents/conflicts.html", rows=rows, **values)


def _choice_name(conflict: FieldConflict) -> str:
    """A choice holds only for the values that the steward saw."""
    return f"keep-{sha256(ascii(conflict).encode()).hexdigest()[:16]}"


def _compared(conflict: FieldConflict, agent: str = "") -> tuple[str | None, ...]:
    """A row for `conflict_table`."""
    label = ": ".join(filter(None, (agent, _(fields.LABELS[conflict.field]))))
    kinds = fields.KIND_LABELS if conflict.field == "kind" else {}
    texts = (conflict.before, conflict.mine, conflict.theirs)
    return label, *(_(kinds[text]) if text in kinds else text for text in texts)


@blueprint.get("/download")
def download() -> ResponseReturnValue:
    """The agents that the list would show, as a table to fill in."""
    suffix = "csv" if request.args.get("to") == "csv" else "xlsx"
    with site().repository.catalogue.reading() as db:
        known = site().repository.directory(db)
        shown, seen = known.agents(_asked_for(known)[1]), conflicts.latest_change(db)
    data = tables.write_table(shown, seen, suffix, language())
    return send_file(io.BytesIO(data), as_attachment=True, download_name=f"agents.{suffix}")


def _asked_for(known: Directory) -> tuple[list[Listed], list[ResourcePath]]:
    """The agents with the words of the request, and those of them on its tab."""
    is_shown = _SHOWN.get(request.args.get("show", "")) or abort(400)
    matching = known.listed(request.args.get("q", ""), language())
    return matching, [each.path for each in matching if is_shown(each)]


def _agent_page(path: str, form: _Form | None = None, notes: dict[str, Note] | None = None) -> str:
    with site().repository.catalogue.reading() as db:
        known = site().repository.directory(db)
        single = _at(known, path)
        whole, form = known.whole(single.path), form or _Form({}, conflicts.latest_change(db))
        for name in () if single.public else single.documents:
            note_opening(revisions.document_info(db, revisions.find_document(db, name)), "view")
        paths = [each.path for each in (whole, *whole.merged)]
        found, total = history.changes_to(db, paths, slice(_CHANGES_A_PAGE), _limit(known))
        return render_template(
            "workbench/agents/agent.html",
            agent=whole if whole.path == single.path else single,
            whole=whole,
            known=known,
            texts=fields.texts_of(single.entered) | form.texts,
            errors={name: note.text(language()) for name, note in (notes or {}).items()},
            without_isil=count_without_isil(db, paths),
            seen=form.seen,
            conflicts=[*map(_compared, form.conflicts)],
            contested={each.field for each in form.conflicts},
            changes=found,
            total=total,
        )


def _limit(known: Directory) -> Directory | None:
    """A steward of the whole store also sees the changes to agents that are no longer there."""
    return None if current_account().holders is None else known


def _at(known: Directory, path: str) -> Agent:
    return known.at(path) or abort(404)


def _pair(known: Directory) -> tuple[Agent, Agent]:
    return known.single(request.form.get("one", "")), known.single(request.form.get("other", ""))


def _change(make: Callable[[Database, Directory], AgentChange | None]) -> AgentChange | None:
    def make_if_allowed(db: Database, known: Directory) -> AgentChange | None:
        change = make(db, known)
        # The base decides where the public's links lead, as the settings of the store do.
        sets_base = change and any(edit.field == "object_base" for edit in change.edits)
        if sets_base and current_account().role != "administrator":
            abort(403, _("Only an administrator may change the base address of digital objects."))
        return change

    change = site().repository.change_agents(make_if_allowed)
    if change is None:
        flash(_("Nothing changed."), "info")
    else:
        flash(
            _("Stored as change %(number)s, which you can undo.", number=change.number), "success"
        )
        warn_if_behind()
    return change


def _decide(make: Callable[[Database, Directory], AgentChange | None]) -> ResponseReturnValue:
    """Back to the page that the button was on, with the outcome."""
    try:
        _change(make)
    except StoreError:
        raise
    except FondsgraphError as error:
        flash(words_of(error), "error")
    if path := request.form.get("at"):
        return redirect(url_for(".agent", path=path), 303)
    back = ".changes" if request.endpoint == "agents.undo" else ".twins"
    return redirect(url_for(back, page=request.form.get("page", type=int)), 303)
