"""`/api/import`: imports for a script that holds a token."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import TypeVar, get_args

from flask import Blueprint, Response, abort, jsonify, request

from fondsgraph.model.findings import Severity, count
from fondsgraph.server.context import site
from fondsgraph.server.languages import language
from fondsgraph.server.portal.links import whole_number
from fondsgraph.server.uploads import uploaded
from fondsgraph.server.workbench.access import actor
from fondsgraph.shapes.reports import finding_as_json
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.catalogue.revisions import Hold, hold_of
from fondsgraph.store.documents.effects import Effects
from fondsgraph.store.documents.intake.results import Imported, ImportOptions, Publishing, Stored

Choice = TypeVar("Choice", bound=str)

PARAMETERS = (
    *("name", "publishing", "replaces", "new", "expected_revision"),
    *("dry_run", "encoding", "lang"),
)

blueprint = Blueprint("api", __name__, url_prefix="/api")


@blueprint.post("/import")
def import_() -> tuple[Response, int]:
    """Its statuses 200, 422 and 400 are the command's exit codes 0, 1 and 2."""
    options = _options()
    sources, unpacking_errors = uploaded()
    told: list[tuple[Stored, Hold | None]] = []

    def look(db: Database, stored: Sequence[Stored], _effects: Effects) -> None:
        """The result's own notes are worded for the command line."""
        told.extend((each, hold_of(db, each.document)) for each in stored)

    result = site().repository.import_inputs(sources, options, review=look)
    errors = [*unpacking_errors, *(error.translated(options.lang) for error in result.errors)]
    needs_care = any(
        each.outcome == "held" or count(each.findings, Severity.VIOLATION)
        for each in result.imported
    )
    answer = jsonify(
        dry_run=options.dry_run,
        effects=asdict(result.effects),
        imported=[_as_json(each, *more) for each, more in zip(result.imported, told, strict=True)],
        errors=[{"file": e.file, "line": e.line, "cause": e.cause} for e in errors],
    )
    return answer, 400 if errors else 422 if needs_care else 200


def _options() -> ImportOptions:
    """A misspelt or misplaced option is refused: ignoring it could publish what was not meant."""
    if unknown := sorted(request.args.keys() - set(PARAMETERS)):
        abort(400, f"There is no parameter {unknown[0]}. There are: {', '.join(PARAMETERS)}.")
    if request.mimetype == "multipart/form-data":
        if request.form:
            abort(400, "The form may hold only files. Options go into the query string.")
    elif not request.args.get("name"):
        abort(400, "Send the files as a multipart form, or name the body with ?name=FILE.")
    expected = whole_number("expected_revision", 1, 10**9)
    if expected and not request.args.get("replaces"):
        abort(400, "expected_revision needs replaces.")
    is_new = _one_of("new", ("false", "true")) == "true"
    if is_new and request.args.get("replaces"):
        abort(400, "Give either replaces or new=true, not both.")
    modes: tuple[Publishing, ...] = get_args(Publishing)
    return ImportOptions(
        publishing=_one_of("publishing", modes),
        dry_run=_one_of("dry_run", ("false", "true")) == "true",
        replaces=request.args.get("replaces") or None,
        new=is_new,
        expected_revision=expected,
        encoding=request.args.get("encoding") or None,
        lang=language(),
        actor=actor(),
    )


def _one_of(name: str, choices: tuple[Choice, ...]) -> Choice:
    given = request.args.get(name, choices[0])
    if given not in choices:
        abort(400, f"{name} must be one of: {', '.join(choices)}.")
    return choices[choices.index(given)]


def _as_json(imported: Imported, stored: Stored, hold: Hold | None) -> dict[str, object]:
    info = imported.document
    return {
        "file": imported.file,
        "outcome": imported.outcome,
        "document": info.name,
        "revision": info.revision,
        "state": info.state,
        "public": info.public,
        "withheld_records": info.withheld_records,
        "public_revision": info.public_revision,
        "held": hold and _hold_as_json(hold),
        "units": imported.units,
        "withheld": info.withheld,
        "not_carried": imported.not_carried,
        "notes": [note.text(language()) for note in stored.notes],
        "findings": [*map(finding_as_json, imported.findings)],
    }


def _hold_as_json(hold: Hold) -> dict[str, object]:
    return {
        "reason": hold.note.text(language()),
        "other": hold.other,
        "ways_on": [{"replaces": hold.other}, {"new": "true"}],
    }
