"""Filters lists of documents, and adds up those of a preview."""

from collections.abc import Callable

from flask import request
from flask_babel import gettext as _

from fondsgraph.model.findings import Severity, count
from fondsgraph.model.search_text import fold
from fondsgraph.model.translations import N_
from fondsgraph.store.catalogue.revisions import DocumentInfo, without_folder
from fondsgraph.store.documents.intake.results import Stored
from fondsgraph.store.preview import Preview

_SELECTIONS: dict[str, tuple[str, Callable[[Stored], object]]] = {
    "": (N_("All"), lambda each: True),
    "added": (N_("New documents"), lambda each: each.outcome == "added"),
    "replaced": (N_("Corrections"), lambda each: each.outcome == "replaced"),
    "unchanged": (N_("Unchanged"), lambda each: each.outcome == "unchanged"),
    "held": (N_("Held"), lambda each: each.outcome == "held"),
    "violations": (N_("With violations"), lambda each: count(each.findings, Severity.VIOLATION)),
    "warnings": (N_("With warnings"), lambda each: count(each.findings, Severity.WARNING)),
    "gone": (N_("With records that would go"), lambda each: each.units["gone"]),
}


def has_words(info: DocumentInfo, file: str = "") -> bool:
    """Whether a title, name or file holds all the words of the filter, with or without accents."""
    words = fold(request.args.get("q", "")).split()
    if not words:
        return True
    text = fold(f"{info.title} {info.name} {without_folder(info.file)} {without_folder(file)}")
    return all(word in text for word in words)


def is_selected(stored: Stored, info: DocumentInfo) -> bool:
    """Whether a document of an upload passes the filter of its preview."""
    _label, is_among = _SELECTIONS.get(request.args.get("only", ""), _SELECTIONS[""])
    return bool(is_among(stored)) and has_words(info, stored.file)


def selections_of(preview: Preview) -> list[tuple[str, str, int]]:
    """Each choice of the filter, with its label and how many documents it has."""
    return [
        (name, _(label), sum(bool(is_among(each)) for each in preview.stored))
        for name, (label, is_among) in _SELECTIONS.items()
    ]


def totals_of(preview: Preview) -> list[tuple[str, int]]:
    """What all the documents of an upload come to."""
    records = {
        "added": _("Records added"),
        "changed": _("Records changed"),
        "moved": _("Records moved"),
        "gone": _("Records gone"),
    }
    stored = preview.stored
    return [
        (_("Documents"), len(stored)),
        *((label, sum(each.units[kind] for each in stored)) for kind, label in records.items()),
        (_("Violations"), sum(count(each.findings, Severity.VIOLATION) for each in stored)),
        (_("Warnings"), sum(count(each.findings, Severity.WARNING) for each in stored)),
    ]
