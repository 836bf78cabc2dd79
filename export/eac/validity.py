"""Fits the entries of a record to the 2010 schema, which is stricter than 2.0 and than real files.

What the schema requires and the record lacks is written as unknown. What it forbids is counted.
"""

import re
from collections import Counter
from dataclasses import replace
from functools import cache

from lxml import etree

from fondsgraph.model.terms import Iri
from fondsgraph.model.text import for_xml
from fondsgraph.ontology import iris
from fondsgraph.schemas.eac.entries import DATE_QUALIFIERS, OBSOLETE, RECORD, Entry
from fondsgraph.schemas.eac.existence import in_words, qualified
from fondsgraph.schemas.eac.identifiers import name_token, set_aside
from fondsgraph.schemas.eac.relations import CATEGORIES
from fondsgraph.schemas.languages import library_code
from fondsgraph.schemas.lexical import canonical
from fondsgraph.schemas.standard_dates import standard_date

_AGENCY_CODE = re.compile(r"(?:[A-Z]{2}|[a-zA-Z]|[a-zA-Z]{3,4})-[a-zA-Z0-9:/-]{1,11}")
_FORMS = {
    "@countryCode": "[A-Z]{2}|[A-Z]{4}",
    "@lang": "[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*",
    "@languageCode": "[a-z]{3}",
    "@latitude": "[A-Za-z0-9._:-]+",
    "@longitude": "[A-Za-z0-9._:-]+",
    "@scriptCode": "[A-Z][a-z]{3}",
    "agentType": "human|machine|unknown",
    "eventType": "created|revised|deleted|cancelled|derived|updated|unknown",
    "maintenanceStatus": "|".join(("new", "revised", "derived", *OBSOLETE)),
    "publicationStatus": "inProcess|approved|published",
} | {f"@{element}Type": "|".join(categories) for element, categories in CATEGORIES.items()}
_ADDRESSES = ("@arcrole", "@href", "@localType", "@role", "@vocabularySource")
_DATE_ATTRIBUTES = ("@standardDate", "@notBefore", "@notAfter")
_DATES = ("date", "dateRange")
_LANGUAGE = ("language", "script")
_REQUIRED_FIELDS = {
    RECORD: {"maintenanceStatus": "derived"},
    "chronItem": {"event": ""},
    "language": {"@languageCode": "und"},
    "localControl": {"@localType": "unspecified"},
    "localDescription": {"@localType": "unspecified"},
    "maintenanceEvent": {"eventType": "unknown", "agentType": "unknown", "agent": ""},
    "otherAgencyCode": {"@localType": "unspecified"},
    "script": {"@scriptCode": "Zyyy"},
}
_REQUIRED_ENTRIES = {
    RECORD: ("agencyName", "maintenanceEvent"),
    "conventionDeclaration": ("citation",),
    "languageDeclaration": _LANGUAGE,
    "languageUsed": _LANGUAGE,
    "localTypeDeclaration": ("citation",),
    "maintenanceEvent": ("eventDateTime",),
    "nameEntry": ("part",),
    "rightsDeclaration": ("citation",),
}
_SINGLE = ("citation", "eventDateTime", "existDates", "fromDate", "toDate", "term", *_LANGUAGE)
_URI_SCHEMA = """<schema xmlns="http://www.w3.org/2001/XMLSchema">
    <element name="address" type="anyURI"/></schema>"""


def make_valid(record: Entry, subject: Iri, lost: Counter[str]) -> None:
    """Change a record in place, and count in `lost` what has to go."""
    number = record.get("recordId")
    record.fields["recordId"] = name_token(number or iris.identifier_in(subject))
    if number and number != record.get("recordId"):
        record.entries.append(set_aside("recordId", number))
    if (code := record.get("agencyCode")) and not _AGENCY_CODE.fullmatch(code):
        record.entries.append(set_aside("agencyCode", record.fields.pop("agencyCode")))
    _fit(record, lost)


def _fit(entry: Entry, lost: Counter[str]) -> None:
    if entry.fields.keys() & DATE_QUALIFIERS:
        entry.text = qualified(entry)
        entry.fields = {k: text for k, text in entry.fields.items() if k not in DATE_QUALIFIERS}
    for name, text in list(entry.fields.items()):
        if allowed := _allowed(name, text):
            entry.fields[name] = allowed
            continue
        del entry.fields[name]
        if name in ("@standardDate", "@standardDateTime", "@languageCode") and not entry.text:
            entry.text = text
        else:
            lost[f"{entry.name}/{name}" if name[0] == "@" else name] += 1
    entry.fields = _REQUIRED_FIELDS.get(entry.name, {}) | entry.fields
    entry.entries = [each for inner in entry.entries for each in _spread(inner)]
    for name in _REQUIRED_ENTRIES.get(entry.name, ()):
        entry.entries += [] if entry.named(name) else [Entry(name)]
    if entry.name in ("chronItem", "existDates") and not entry.named(*_DATES):
        entry.entries.append(Entry("date"))
    if entry.name in ("chronItem", "localControl"):
        _keep_one(entry, _DATES, lost)
    if entry.name == "chronItem":
        _keep_one(entry, ("placeEntry",), lost)
    for name in _SINGLE:
        _keep_one(entry, (name,), lost)
    for name_entry in entry.named("nameEntry"):
        _fit_name(name_entry, entry, lost)
    for inner in entry.entries:
        _fit(inner, lost)


def _allowed(name: str, text: str) -> str:
    if name == "@languageCode" and len(text) != 3:
        return library_code(text) or ""
    if name in _FORMS:
        spellings = (text, text.lower(), text.upper(), text.title())
        return next((each for each in spellings if re.fullmatch(_FORMS[name], each)), "")
    if name in _ADDRESSES:
        return text if is_address(text) else ""
    if name == "@standardDateTime" and canonical(text, "dateTime"):
        return text
    if name in (*_DATE_ATTRIBUTES, "@standardDateTime"):
        return standard_date(text)
    return " ".join(map(name_token, text.split())) if name.endswith("Form") else text


@cache
def _uri_schema() -> etree.XMLSchema:
    return etree.XMLSchema(etree.fromstring(_URI_SCHEMA))


def is_address(text: str) -> bool:
    """A validator knows best what anyURI allows, which is far more than URIs."""
    element = etree.Element("address")
    element.text = for_xml(text)
    return _uri_schema().validate(element)


def _spread(entry: Entry) -> list[Entry]:
    """What 2.0 has in one entry and 2010 needs several for, and the reverse for a lone name."""
    if entry.name == "nameEntryParallel" and len(entry.named("nameEntry")) < 2:
        dates = entry.named(*_DATES)
        names = entry.named("nameEntry")
        return [Entry(e.name, "", entry.fields | e.fields, e.entries + dates) for e in names]
    repeated = "language" if entry.name == "languageUsed" else "term"
    heads = entry.named(repeated)
    if len(heads) < 2:
        return [entry]
    rest = [inner for inner in entry.entries if inner.name != repeated]
    return [replace(entry, fields=dict(entry.fields), entries=[head, *rest]) for head in heads]


def _keep_one(entry: Entry, names: tuple[str, ...], lost: Counter[str]) -> None:
    """In a chronology the further dates and places go on as words of the event."""
    for extra in entry.named(*names)[1:]:
        entry.entries = [inner for inner in entry.entries if inner is not extra]
        if entry.name == "chronItem":
            entry.fields["event"] += f" ({in_words(extra)})"
        else:
            lost[f"a further {extra.name} in {entry.name}"] += 1


def _fit_name(name: Entry, parent: Entry, lost: Counter[str]) -> None:
    """A parallel name may be preferred, and any other may have dates and a status."""
    if parent.name != "nameEntryParallel":
        is_preferred = name.fields.pop("preferredForm", "")
        if is_preferred and name.fields.setdefault("@localType", "preferred") != "preferred":
            lost["preferredForm"] += 1
        return
    if rules := name.fields.pop("authorizedForm", ""):
        if not parent.get("authorizedForm"):
            parent.fields["authorizedForm"] = _allowed("authorizedForm", rules)
        name.fields.setdefault("@localType", "authorized")
    if name.fields.pop("alternativeForm", ""):
        name.fields.setdefault("@localType", "alternative")
    if dates := name.named(*_DATES):
        lost["useDates of a parallel name"] += len(dates)
        name.entries = name.named("part")
