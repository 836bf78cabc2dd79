"""Checks what a steward types for an agent, in a form, a table or a command."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from unicodedata import normalize

from fondsgraph.ingest.tables.cells import name_key
from fondsgraph.model.archival_dates import read_dates
from fondsgraph.model.errors import FondsgraphError
from fondsgraph.model.notes import Note
from fondsgraph.model.terms import plain
from fondsgraph.model.text import NOT_IN_XML
from fondsgraph.model.translations import N_, TRANSLATED, translate
from fondsgraph.schemas.authorities import authority_address, authority_entry
from fondsgraph.schemas.isil import IsilError, typed_agency
from fondsgraph.schemas.standard_dates import is_after, standard_date
from fondsgraph.store.agents.statements import AgentDescription

LABELS = {
    "name": N_("Name"),
    "other_names": N_("Other names"),
    "kind": N_("Kind of agent"),
    "beginning": N_("Beginning"),
    "end": N_("End"),
    "history": N_("Biography or history"),
    "links": N_("Links"),
    "object_base": N_("Base address of digital objects"),
    "isil": N_("ISIL"),
    "country": N_("Country of the ISIL"),
}
KIND_LABELS = {
    "person": N_("person"),
    "family": N_("family"),
    "corporate body": N_("corporate body"),
}

_LONGEST_NAME, _LONGEST_TEXT = 1000, 30_000
_LAST_YEAR = "2100"
_WELL_KNOWN = re.compile(r"https?://[^/]*\b(wikidata|viaf|geonames)\.org/", re.IGNORECASE)
_OBJECT_BASE = re.compile(r"https?://[\w.-]+(?::[0-9]{1,5})?(?:/[^\s<>\"\\#]*)?", re.IGNORECASE)
_BETWEEN_LINKS = re.compile(r"[,;|]?\s+|[,;|](?=https?://)")
_NO_KIND = N_("“%(value)s” is no kind of agent. Write person, family or corporate body.")
_NO_DATE = N_("“%(value)s” is no date. Write it like 1901, 1901-05 or 1901-05-31.")
_REVERSED = N_("The end, %(end)s, is before the beginning, %(beginning)s.")
_NO_LINK = N_(
    "“%(value)s” is not the address of an entry. Write it like "
    "https://www.wikidata.org/wiki/Q42 or https://viaf.org/viaf/113230702."
)
_NO_BASE = N_("“%(value)s” is no web address. Write it like https://images.example.org/scans/.")
_OWN_LINK = N_("“%(value)s” is an address in this store. To make two agents one, merge them.")
_TOO_LONG = N_("This has more than %(most)s characters.")
_CONTROL = N_("This holds an invisible control character. Type it again.")


class FieldsError(FondsgraphError):
    """Some fields cannot be taken. `notes` says why, by the name of each."""

    def __init__(self, notes: dict[str, Note]) -> None:
        super().__init__(" ".join(f"{name}: {note}" for name, note in notes.items()))
        self.notes = notes


def texts_of(description: AgentDescription) -> dict[str, str]:
    """Each field as one text, with a line for each of several values."""
    values = asdict(description).items()
    return {name: value if isinstance(value, str) else "\n".join(value) for name, value in values}


def changed(old: AgentDescription, typed: Mapping[str, str], base: str) -> AgentDescription:
    """A description with the typed fields in place of its own. Raises FieldsError."""
    texts = texts_of(old) | {
        name: normalize("NFC", "\n".join(text.splitlines())).strip() for name, text in typed.items()
    }
    notes: dict[str, Note] = {}
    for name, text in texts.items():
        most = _LONGEST_NAME if name == "name" else _LONGEST_TEXT
        if len(text) > most:
            notes[name] = Note(_TOO_LONG, {"most": most})
        elif NOT_IN_XML.search(text):
            notes[name] = Note(_CONTROL)
    kind = _kind(texts["kind"])
    if texts["kind"] and not kind:
        notes["kind"] = Note(_NO_KIND, {"value": texts["kind"]})
    dates = {name: _date(texts[name]) for name in ("beginning", "end")}
    for name, date in dates.items():
        if texts[name] and not date:
            notes[name] = Note(_NO_DATE, {"value": texts[name]})
    if all(dates.values()) and is_after(dates["beginning"], dates["end"]):
        notes["end"] = Note(_REVERSED, dates)
    links = {each: _link(each) for each in _BETWEEN_LINKS.split(texts["links"]) if each}
    for given, link in links.items():
        if not link or link.startswith(f"{base}id/"):
            notes.setdefault("links", Note(_OWN_LINK if link else _NO_LINK, {"value": given}))
    if (objects := texts["object_base"]) and not _OBJECT_BASE.fullmatch(objects):
        notes["object_base"] = Note(_NO_BASE, {"value": objects})
    isil = ""
    try:
        if texts["isil"] or texts["country"]:
            isil = typed_agency(texts["isil"], texts["country"]).isil
    except IsilError as error:
        notes.setdefault(error.field, error.note)
    if notes:
        raise FieldsError(notes)
    return AgentDescription(
        name=" ".join(texts["name"].split()),
        other_names=_distinct(" ".join(line.split()) for line in texts["other_names"].split("\n")),
        kind=kind,
        beginning=dates["beginning"],
        end=dates["end"],
        history=texts["history"],
        links=_distinct(links.values()),
        object_base=objects if "?" in objects or not objects else f"{objects.rstrip('/')}/",
        isil=isil,
        country=texts["country"].upper(),
    )


def in_every_language(label: str) -> list[str]:
    """A label in English and in each translation."""
    return [label, *(translate(label, lang) for lang in TRANSLATED)]


def _kind(text: str) -> str:
    for kind, label in KIND_LABELS.items():
        if text and name_key(text) in map(name_key, in_every_language(label)):
            return kind
    return ""


def _date(text: str) -> str:
    """Croatian writes a year with a full stop, and an early year has fewer than four digits."""
    year = re.fullmatch(r"([0-9]{3,4})(?:\.|[.,]0)?", text)
    date = standard_date(year[1].zfill(4) if year else text.replace("/", "-"))
    if not date and not text.isdigit():
        date = standard_date(read_dates(text).single)
    # A spreadsheet's count of days, such as 3056 for a day in 1908, must not pass for a year.
    return "" if date and is_after(date, _LAST_YEAR) else date


def _link(text: str) -> str:
    address = authority_address("", text.strip("<>")) if "://" in text else None
    if address is None or (
        _WELL_KNOWN.match(plain(address)) and not authority_entry("", plain(address))
    ):
        return ""
    return plain(address)


def _distinct(texts: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, texts)))
