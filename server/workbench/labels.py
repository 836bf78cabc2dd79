"""Puts the store's states, reasons and events into the reader's language."""

from datetime import datetime

from babel.dates import format_datetime
from flask_babel import gettext as _

from fondsgraph.model.notes import Note
from fondsgraph.model.parallel import READING
from fondsgraph.model.terms import Iri
from fondsgraph.schemas.formats import reason_label
from fondsgraph.server.languages import language
from fondsgraph.server.portal.labels import term_label
from fondsgraph.server.workbench.access import current_account
from fondsgraph.store.accounts.people import PASSWORD_RULE
from fondsgraph.store.catalogue.events import Event
from fondsgraph.store.catalogue.revisions import DocumentInfo, file_name

_TIME = "d MMM y, HH:mm"


def moment(time: str) -> str:
    """A stored time, which is in UTC."""
    return f"{format_datetime(datetime.fromisoformat(time), _TIME, locale=language())} UTC"


def state_label(state: str) -> str:
    """The name of a document's state."""
    labels = {
        "published": _("Published"),
        "draft": _("Draft"),
        "private": _("Private"),
        "removed": _("Removed"),
        "held": _("Held"),
    }
    return str(labels[state])


def standing_label(info: DocumentInfo, state: str | None = None) -> str:
    """The state of a document or its revision. It is Published only if no record is withheld."""
    state = state or info.state
    if state != "published" or info.public == "all":
        return state_label(state)
    if info.is_superseded:
        return str(_("Superseded"))
    return str(_("Withheld whole") if info.public == "none" else _("Published in part"))


def withholding(info: DocumentInfo) -> str:
    """What the public misses of a document that withholds records."""
    if info.is_superseded:
        return str(_("Later documents have taken over its records, and are shown in its place."))
    if info.public == "none":
        return str(_("All of it is withheld, so the public sees nothing."))
    sentence = _(
        "The public sees a part of it. Withheld records: %(count)s.", count=info.withheld_records
    )
    return str(sentence)


def role_label(role: str) -> str:
    """The name of a role."""
    return str(_("Administrator") if role == "administrator" else _("Steward"))


def visibility(info: DocumentInfo) -> str:
    """What the public sees of a document."""
    if info.state == "draft" and info.public != "none":
        still = str(_("The public still sees revision %(number)s.", number=info.public_revision))
        return still if info.public == "all" else f"{still} {withholding(info)}"
    if info.state == "published" and info.public != "all":
        return withholding(info)
    if info.state == "published" and info.withheld:
        return str(_("The public sees it, but for what is withheld."))
    sentences = {
        "published": _("The public sees all of it."),
        "draft": _("The public does not see it."),
        "private": _("The public does not see it. It stays so until you publish it."),
        "removed": _("Only its history is left. Restore a revision to bring it back."),
        "held": _("The public does not see it, and it replaces nothing until you decide."),
    }
    return str(sentences[info.state])


def withheld_label(reason: str) -> str:
    """What is withheld for a reason."""
    return reason_label(reason, language())


def note_text(note: Note) -> str:
    """What the store tells, with any reason and field in the reader's language too."""
    if "reason" in note.values:
        reason = withheld_label(str(note.values["reason"]))
        note = Note(note.template, {**note.values, "reason": reason})
    if "predicate" in note.values:
        field = term_label(Iri(str(note.values["predicate"])))
        note = Note(note.template, {**note.values, "field": field})
    return note.text(language())


def event_label(event: Event) -> str:
    """What was done, with its detail."""
    labels = {
        "import": _("Stored"),
        "restore": _("Restored from revision"),
        "publish": _("Published"),
        "unpublish": _("Made private"),
        "remove": _("Removed"),
        "adopt": _("Given to a provider"),
        "configure": _("Setting changed"),
        "same-agent": _("Agents linked"),
        "different-agent": _("Agents unlinked"),
        "describe-agents": _("Agents described"),
        "merge-agents": _("Agents merged"),
        "part-agents": _("Agents parted"),
        "undo-agents": _("Change to agents undone"),
        "open-view": _("Opened the overview"),
        "open-history": _("Read the history"),
        "open-records": _("Read the records"),
        "open-findings": _("Read the findings"),
        "open-difference": _("Compared revisions"),
        "open-preview": _("Compared with an upload"),
        "open-download": _("Downloaded"),
        "open-form": _("Opened in a form"),
        "sign-in": _("Signed in"),
        "add-steward": _("Steward added"),
        "add-administrator": _("Administrator added"),
        "make-steward": _("Made a steward"),
        "make-administrator": _("Made an administrator"),
        "set-password": _("Password changed"),
        "set-holders": _("Bound to holders"),
        "remove-account": _("Account removed"),
        "add-token": _("Token made"),
        "revoke-token": _("Token revoked"),
    }
    label, detail = str(labels.get(event.action, event.action)), event.detail or ""
    if event.action == "import":
        detail = file_name(detail)
    elif event.action == "configure" and detail.startswith("provider "):
        label, detail = _("Provider added, changed or removed"), detail.removeprefix("provider ")
    elif event.action in ("adopt", "remove") and detail and "/" not in detail:
        # The detail is a provider's name. With a slash, it is the document that took this one over.
        label = label if event.action == "adopt" else _("Removed through its provider")
        detail = detail if current_account().holders is None else ""
    return f"{label}: {detail}" if detail else label


def stage_label(stage: str) -> str:
    """What a sync is doing. Its many steps after the storing count as one."""
    waiting, fetching = _("Waiting for another change"), _("Asking the provider")
    labels = {
        "": fetching,
        "waiting for another sync": waiting,
        "waiting for the store": waiting,
        "listing the folder": fetching,
        "asking the server": fetching,
        "harvesting": _("Harvesting records"),
        "looking for unchanged files": _("Looking for unchanged files"),
        READING: _("Reading files"),
        "storing documents": _("Storing documents"),
    }
    return str(labels.get(stage) or _("Checking, publishing and indexing"))


def password_rule() -> str:
    """What a password must be like."""
    return PASSWORD_RULE.text(language())
