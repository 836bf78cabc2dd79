"""Asks before a change opens records, publishes another's draft, or closes another document's."""

from collections.abc import Iterable

from flask import render_template, request
from flask.typing import ResponseReturnValue

from fondsgraph.server.context import site
from fondsgraph.server.workbench.access import note_opening
from fondsgraph.server.workbench.repeats import PAGE_KEY
from fondsgraph.store.catalogue.revisions import info_if_stored
from fondsgraph.store.documents.effects import Effects


class UnconfirmedError(Exception):
    """Rolls back a change whose effects the steward has not seen."""

    def __init__(self, effects: Effects) -> None:
        self.effects = effects


def require_confirmation(effects: Effects) -> None:
    """Raise UnconfirmedError unless the request confirms just these effects."""
    if effects and request.form.get("confirmed") != effects.fingerprint:
        note_named(effects)
        raise UnconfirmedError(effects)


def note_named(effects: Effects) -> None:
    """Log the documents whose closed or unpublished records a page names."""
    records = [*effects.opened, *(each for draft in effects.drafts for each in draft.records)]
    with site().repository.catalogue.reading() as db:
        for name in dict.fromkeys(each.document for each in records):
            if info := info_if_stored(db, name):
                note_opening(info, "records")


def ask_to_repeat(error: UnconfirmedError) -> ResponseReturnValue:
    """A page that names the effects, and sends the same request again."""
    posted = request.form.items(multi=True)
    fields = [pair for pair in posted if pair[0] not in ("csrf_token", PAGE_KEY, "confirmed")]
    return ask(error.effects, (request.view_args or {})["name"], None, fields)


def ask(
    effects: Effects, name: str, action: str | None, fields: Iterable[tuple[str, object]]
) -> ResponseReturnValue:
    """A page that names the effects of a change to a document, and posts `fields` to `action`."""
    values = {"effects": effects, "name": name, "action": action, "fields": fields}
    return render_template("workbench/confirm.html", **values), 409
