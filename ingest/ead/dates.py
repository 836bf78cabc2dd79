"""The dates of a unit: what their text says, checked against their attributes."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from fondsgraph.ingest.ead.statements import Statements
from fondsgraph.ingest.ead.tree import Tag, line
from fondsgraph.model.archival_dates import Bound, Reading, Spell, read_dates
from fondsgraph.model.archival_dates.reader import AMBIGUOUS, UNREAD
from fondsgraph.model.archival_dates.spells import extent_of, year_of
from fondsgraph.model.findings import Fault
from fondsgraph.model.terms import literal
from fondsgraph.ontology import vocabulary as v
from fondsgraph.schemas import ead
from fondsgraph.schemas.languages import two_letter_code
from fondsgraph.schemas.years import year_statements

_DATE_CLASS = v.term("rico:Date")
_DAY_FIRST = re.compile(r"([0-9]{1,2})\. ?([0-9]{1,2})\. ?([0-9]{4})")
_YEAR_RANGE = re.compile(r"([0-9]{4})\.? ?[-–] ?([0-9]{4})")
_COMPACT = re.compile(r"([0-9]{4})([0-9]{2})([0-9]{2})")
_TIME = re.compile(r"T[0-9:.]+(?:Z|[+-][0-9:]+)?")
# Exports write these where there is no date.
_PLACEHOLDERS = {"0000": Bound.UNKNOWN, "9999": Bound.OPEN, "..": Bound.OPEN}
_OF_CREATION = ("", "inclusive", "bulk", "single", "creation", "created", "range")
_SURE = ("", "exact", "certain", "known")
_BEFORE_OUR_ERA = re.compile(r"b\.? ?c\.?(?: ?e\.?)?")
_OUR_ERA = re.compile(r"|c\.? ?e\.?|a\.? ?d\.?")
# The Julian calendar numbers its years as the Gregorian does.
_OUR_CALENDAR = re.compile(r"|gr[eé]gori.*|juli.*")
_CIRCA_YEARS = 10


class _Stated(NamedTuple):
    """What attributes say. `normal` is their ISO form, if they give both bounds."""

    spells: Sequence[Spell] = ()
    normal: str = ""
    attribute: str = ""


class Dates:
    """States the dates of one unit, and then the years that they span."""

    def __init__(self, unit: Statements) -> None:
        self._unit = unit
        self.texts: list[str] = []
        self._spells: list[Spell] = []
        self._bulk: list[Spell] = []

    def read(self, to: Statements, tag: Tag) -> None:
        """State the dates of a unitdate or a unitdatestructured."""
        kind, certainty = tag.take("type"), tag.take("certainty")
        era, calendar = tag.take("era"), tag.take("calendar")
        tag.carried = True
        for dated in [tag] if tag.name == "unitdate" else tag.below("datesingle", "daterange"):
            own_kind = dated.take("type")
            date_of = "" if own_kind.lower() in _OF_CREATION else own_kind
            text, stated, spells = self._date(dated, era.lower(), calendar.lower())
            if not text:
                continue
            if certainty.lower() not in _SURE:
                spells = list(map(_approximate, spells))
            texts = {
                ead.EXPRESSED_DATE: text,
                ead.NORMAL_DATE: stated.normal,
                ead.KIND: kind or ("" if date_of else own_kind),
                ead.DATE_QUALIFIER: certainty,
                ead.DATE_OF: date_of,
                ead.ERA: "" if era.lower() == "ce" else era,
                ead.CALENDAR: "" if calendar.lower() == "gregorian" else calendar,
            }
            part = to.add_part(ead.DATE, "date", _DATE_CLASS, texts)
            for spell in spells:
                to.document.graph.add(part, v.DATE_SPELL, literal(spell.edtf))
            if to is self._unit:
                self.texts.append(text)
                to.place(v.START_YEAR, tag)
                to.place(v.END_YEAR, tag)
                if not date_of:
                    (self._bulk if "bulk" in (kind, own_kind) else self._spells).extend(spells)

    def state_years(self) -> None:
        """Bulk dates count only where there are no others."""
        for predicate, value in year_statements(self._spells or self._bulk):
            self._unit.add(predicate, value)

    def _date(self, tag: Tag, era: str, calendar: str) -> tuple[str, _Stated, Sequence[Spell]]:
        faults = self._unit.document.faults
        stated, text = _stated(tag, faults), line(tag)
        if not text:
            return stated.normal or ", ".join(s.edtf for s in stated.spells), stated, stated.spells
        if tag.name == "daterange" and not tag.named("todate"):
            text += "–"
        is_open_start = tag.name == "daterange" and not tag.named("fromdate")
        is_before = bool(_BEFORE_OUR_ERA.fullmatch(era))
        if not _OUR_CALENDAR.fullmatch(calendar) or not (is_before or _OUR_ERA.fullmatch(era)):
            if not stated.spells:
                faults.append(tag.warning("date-calendar", tag.written, text, calendar or era))
            return text, stated, stated.spells
        reading = self._reading("–" * is_open_start + text, is_before)
        if not stated.spells:
            if reading.problem:
                kind = "date-partly-read" if reading.spells else "date-unread"
                kind = kind if reading.problem == UNREAD else f"date-{reading.problem}"
                faults.append(tag.warning(kind, tag.written, text))
            return text, stated, reading.spells
        if reading.problem or not reading.spells:
            if is_before and any((spell.start_year or 0) > 0 for spell in stated.spells):
                faults.append(tag.warning("date-unread", tag.written, text))
                return text, stated, ()
            return text, stated, stated.spells
        if _agree(reading, extent_of(stated.spells)):
            return text, stated, _combined(reading.spells, stated.spells)
        given = stated.normal or extent_of(stated.spells).edtf
        faults.append(tag.warning("date-contradicted", stated.attribute, given, text))
        return text, stated, reading.spells

    def _reading(self, text: str, is_before: bool) -> Reading:
        reading = read_dates(text)
        if is_before and not any(spell.reach[1] <= 0 for spell in reading.spells):
            return read_dates(f"{text} BCE")
        if reading.problem == AMBIGUOUS:
            document = self._unit.document
            code = document.graph.text(document.iri, ead.DESCRIPTION_LANGUAGE) or ""
            return read_dates(text, two_letter_code(code))
        return reading


def _approximate(spell: Spell) -> Spell:
    bounds = [Bound.APPROXIMATE if bound is Bound.EXACT else bound for bound in spell[2:]]
    return Spell(spell.start, spell.end, *bounds)


def _agree(reading: Reading, stated: Spell) -> bool:
    """Whether the attributes can be another way to write the text."""
    read = extent_of(reading.spells)
    if read == stated:
        return True
    (first, last), (stated_first, stated_last) = read.reach, stated.reach
    if reading.is_loose or not (read.is_exact and stated.is_exact):
        slack = _CIRCA_YEARS if Bound.APPROXIMATE in read[2:] else 1
        overlap = stated_first <= last + slack and first <= stated_last + slack
        return overlap and (
            reading.is_loose
            or all(
                _same(date, other) or not bound is other_is is Bound.EXACT
                for (date, bound), (other, other_is) in zip(_ends(read), _ends(stated), strict=True)
            )
        )
    return _same(read.start, stated.start, "-01") and _same(read.end, stated.end, "-12-31")


def _same(read: str, stated: str, filling: str = "") -> bool:
    """As far as both are precise. Exports fill a date up to a whole year or month."""
    year = year_of(read) or 0
    if year <= 0:  # most archives write 500 BCE as -0500, which in ISO 8601 is a year earlier
        return abs(year - (year_of(stated) or 0)) <= 1
    if not filling or stated.endswith(filling):
        return read[:4] == stated[:4]
    return read.startswith(stated) or stated.startswith(read)


def _combined(read: Sequence[Spell], stated: Sequence[Spell]) -> Sequence[Spell]:
    """The text knows the gaps and the doubts, and attributes may know the outer years."""
    whole, given = extent_of(read), extent_of(stated)
    if len(read) == 1 and whole == given and given.is_exact and given.start <= given.end:
        return read
    if given.start_year == given.end_year or (whole.start and whole.reach[0] <= 0):
        return read
    spells = sorted(read, key=lambda spell: spell.reach)
    if given.start and given.start_year != whole.start_year:
        bound = Bound.APPROXIMATE if whole.start_is is Bound.APPROXIMATE else given.start_is
        spells[0] = spells[0]._replace(start=given.start, start_is=bound)
    spells.sort(key=lambda spell: spell.reach[1])
    if given.end and given.end_year != whole.end_year:
        bound = Bound.APPROXIMATE if whole.end_is is Bound.APPROXIMATE else given.end_is
        spells[-1] = spells[-1]._replace(end=given.end, end_is=bound)
    elif given.end_is is Bound.OPEN:
        spells[-1] = spells[-1]._replace(end="", end_is=Bound.OPEN) if spells[-1].start else given
    in_order = all(s.start_year is None or s.start_year <= (s.end_year or 9999) for s in spells)
    return spells if in_order else stated


def _stated(tag: Tag, faults: list[Fault]) -> _Stated:
    if tag.name == "unitdate":
        return _attribute(tag, "normal", faults)
    if tag.name == "datesingle" and tag.attributes.get("standarddate"):
        return _attribute(tag, "standarddate", faults)
    bounds = []
    for name, estimate, at in (("fromdate", "notbefore", 0), ("todate", "notafter", 1)):
        end = next(iter(tag.named(name)), None) if tag.name == "daterange" else tag
        if end is None or (end is tag and estimate not in tag.attributes):
            bounds.append(("", Bound.OPEN))
        elif spells := _attribute(end, "standarddate", faults).spells:
            bounds.append(_ends(spells[-at])[at])
        elif spells := _attribute(end, estimate, faults).spells:
            bounds.append(_ends(_approximate(spells[-at]))[at])
        elif end.text.strip():
            return _Stated()
        else:
            bounds.append(("", Bound.UNKNOWN))
    (start, start_is), (last, last_is) = bounds
    spells = [Spell(start, last, start_is, last_is)] if start or last else []
    return _Stated(spells, f"{start}/{last}" if start and last else "", "standarddate")


def _ends(spell: Spell) -> tuple[tuple[str, Bound], tuple[str, Bound]]:
    return (spell.start, spell.start_is), (spell.end, spell.end_is)


def _attribute(tag: Tag, attribute: str, faults: list[Fault]) -> _Stated:
    given = tag.attributes.get(attribute, "")
    if not given:
        return _Stated()
    spells, normal, is_mended = _normal_dates(given)
    if spells is None:
        faults.append(tag.warning("ead-date", attribute, given))
        return _Stated()
    tag.take(attribute)
    if is_mended:
        faults.append(tag.warning("ead-value-read-as", attribute, given, normal))
    return _Stated(spells, normal, attribute)


@lru_cache(maxsize=4096)
def _normal_dates(given: str) -> tuple[Sequence[Spell] | None, str, bool]:
    """An attribute's spells if it can be read, its ISO form, and whether that is a guess."""
    mended = _YEAR_RANGE.sub(r"\1/\2", _DAY_FIRST.sub(_year_first, _TIME.sub("", given)))
    ranges = [[*map(_bound, part.split("/"))] for part in re.split("[,;]", mended)]
    dates = [date for listed in ranges for date, _ in listed]
    if max(map(len, ranges)) > 2 or not all(ead.NORMAL_FORM.fullmatch(d) for d in dates if d):
        return None, "", False
    spells = [
        Spell(_with_hyphens(start), _with_hyphens(end), start_is, end_is)
        for (start, start_is), (end, end_is) in ((listed[0], listed[-1]) for listed in ranges)
        if start or end
    ]
    written = ",".join("/".join(date for date, _ in listed) for listed in ranges)
    if len(spells) > 1:  # a list of ranges, where EAD allows one
        dates = list(extent_of(spells)[:2])
    normal = "/".join(dates) if all(dates) else ""
    # Spaces, a list and a time of day leave no doubt.
    is_mended = written != _TIME.sub("", given).replace(" ", "").replace(";", ",")
    return tuple(spells), normal, bool(normal) and is_mended


def _bound(text: str) -> tuple[str, Bound]:
    text = text.strip()
    for placeholder, bound in _PLACEHOLDERS.items():
        if text.startswith(placeholder):
            return "", bound
    return text.strip(" ."), Bound.EXACT if text else Bound.UNKNOWN


def _with_hyphens(date: str) -> str:
    return _COMPACT.sub(r"\1-\2-\3", date)


def _year_first(match: re.Match[str]) -> str:
    return f"{match[3]}-{int(match[2]):02}-{int(match[1]):02}"
