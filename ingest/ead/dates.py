"""The dates of a unit: what their text says, checked against their attributes."""

import re
from collections.abc import Collection, Sequence
from functools import lru_cache
from typing import NamedTuple

from fondsgraph.ingest.ead.statements import Statements
from fondsgraph.ingest.ead.tree import Tag, line
from fondsgraph.model.archival_dates import Bound, Kind, Reading, Spell, read_dates
from fondsgraph.model.archival_dates.calendars import is_before_our_era, is_our_calendar
from fondsgraph.model.archival_dates.kinds import foremost, kind_of
from fondsgraph.model.archival_dates.reader import AMBIGUOUS, UNREAD
from fondsgraph.model.archival_dates.spells import extent_of, year_of
from fondsgraph.model.findings import Fault
from fondsgraph.model.terms import Iri, Term, literal
from fondsgraph.ontology import vocabulary as v
from fondsgraph.schemas import ead
from fondsgraph.schemas.languages import two_letter_code
from fondsgraph.schemas.years import year_statements

_DATE_CLASS = v.term("rico:Date")
_DAY_FIRST = re.compile(r"([0-9]{1,2})\. ?([0-9]{1,2})\. ?([0-9]{4})")
_YEAR_RANGE = re.compile(r"([0-9]{4})\.? ?[-–] ?([0-9]{4})")
_COMPACT = re.compile(r"([0-9]{4})([0-9]{2})([0-9]{2})")
_UNKNOWN_END = re.compile(r"^(?=/)|(?<=/)$")
_TIME = re.compile(r"T[0-9:.]+(?:Z|[+-][0-9:]+)?")
# Exports write these where there is no date.
_PLACEHOLDERS = {"0000": Bound.UNKNOWN, "9999": Bound.OPEN, "..": Bound.OPEN}
_FORMS = ("inclusive", "bulk", "single", "range")
_SURE = ("", "exact", "certain", "known")
_CIRCA_YEARS = 10
# The finding aids of one archive have the same dates over and over.
_REMEMBERED = 16_384


class _Stated(NamedTuple):
    """What attributes say. `normal` is their ISO form, if they give both bounds."""

    spells: Sequence[Spell] = ()
    normal: str = ""
    attribute: str = ""


class _Date(NamedTuple):
    """`kind` is what the text says that the date is of."""

    text: str
    normal: str
    spells: Sequence[Spell]
    kind: Kind = Kind.MADE


class Dates:
    """States the dates of one unit, and then the years that they span."""

    def __init__(self, unit: Statements) -> None:
        self._unit = unit
        self._dates: list[_Date] = []

    @property
    def texts(self) -> list[str]:
        """The dates that can serve as a title."""
        own = [date for date in self._dates if date.kind is not Kind.OTHER]
        return [date.text for date in own or self._dates]

    def read(self, to: Statements, tag: Tag) -> None:
        """State the dates of a unitdate or a unitdatestructured."""
        form, certainty, character = tag.take("type"), tag.take("certainty"), tag.take("datechar")
        era, calendar = tag.take("era"), tag.take("calendar")
        label, tag.carried = tag.attributes.get("label", ""), True
        for dated in [tag] if tag.name == "unitdate" else tag.below("datesingle", "daterange"):
            own_type = dated.take("type")
            own_form = own_type if own_type.lower() in _FORMS else ""
            date_of = character if own_type == own_form else own_type
            date_of = date_of or (label if kind_of("", label) > Kind.BULK else "")
            date = self._date(dated, era, calendar)
            if not date.text:
                continue
            spells = date.spells
            if certainty.lower() not in _SURE:
                spells = list(map(_approximate, spells))
            date_of = "" if date_of.lower() == ead.CREATION else date_of
            stated_form = form or own_form or ("bulk" if kind_of("", label) is Kind.BULK else "")
            if stated_form == ead.INCLUSIVE and date.kind is Kind.MADE and not date_of:
                stated_form = ""
            texts = {
                ead.EXPRESSED_DATE: date.text,
                ead.NORMAL_DATE: date.normal,
                ead.KIND: stated_form,
                ead.DATE_QUALIFIER: certainty,
                ead.DATE_OF: date_of,
                ead.ERA: "" if era.lower() == "ce" else era,
                ead.CALENDAR: "" if calendar.lower() == "gregorian" else calendar,
            }
            part = to.add_part(ead.DATE, "date", _DATE_CLASS, texts)
            if spells:
                to.document.graph.nodes[part][v.DATE_SPELL] = [*_spell_texts(*spells)]
            if to is self._unit:
                kind = max(date.kind, kind_of(date_of, form, own_form, label))
                self._dates.append(_Date(date.text, date.normal, spells, kind))
                to.place(v.START_YEAR, tag)
                to.place(v.END_YEAR, tag)

    def state_years(self) -> None:
        """Those of the dates of creation, or failing them of the next kind."""
        dated = [(date.kind, spell) for date in self._dates for spell in date.spells]
        for predicate, value in _years(*dated) if dated else ():
            self._unit.add(predicate, value)

    def _date(self, tag: Tag, era: str, calendar: str) -> _Date:
        faults = self._unit.document.faults
        stated, text = _stated(tag, faults), line(tag)
        if not text:
            is_one = len(stated.spells) == 1
            listed = ", ".join(_UNKNOWN_END.sub("?", spell.edtf) for spell in stated.spells)
            return _Date((is_one and stated.normal) or listed, stated.normal, stated.spells)
        if tag.name == "daterange" and not tag.named("todate"):
            text += "–"
        is_open_start = tag.name == "daterange" and not tag.named("fromdate")
        is_before = is_before_our_era(era)
        reading = self._reading("–" * is_open_start + text, is_before)
        is_foreign = not is_our_calendar(calendar, era)
        if (is_foreign or reading.is_of_other_calendar) and _repeats(stated, text):
            stated = stated._replace(spells=())
        if not is_foreign:
            spells = self._settled(tag, text, reading, stated, is_before)
            return _Date(text, stated.normal, spells, reading.kind)
        if not stated.spells:
            faults.append(tag.warning("date-calendar", tag.written, text, calendar or era))
        return _Date(text, stated.normal, stated.spells)

    def _settled(
        self, tag: Tag, text: str, reading: Reading, stated: _Stated, is_before: bool
    ) -> Sequence[Spell]:
        """What the text and the attributes say together."""
        faults = self._unit.document.faults
        if not stated.spells:
            if reading.problem:
                kind = "date-partly-read" if reading.spells else "date-unread"
                kind = kind if reading.problem == UNREAD else f"date-{reading.problem}"
                faults.append(tag.warning(kind, tag.written, text))
            return reading.spells
        if reading.problem or not reading.spells:
            if is_before and any((spell.start_year or 0) > 0 for spell in stated.spells):
                faults.append(tag.warning("date-unread", tag.written, text))
                return ()
            return stated.spells
        if agreed := _if_agreed(reading, *stated.spells):
            return agreed
        given = stated.normal or extent_of(stated.spells).edtf
        faults.append(tag.warning("date-contradicted", stated.attribute, given, text))
        return reading.spells

    def _reading(self, text: str, is_before: bool) -> Reading:
        reading = read_dates(text)
        if is_before and not any(spell.reach[1] <= 0 for spell in reading.spells):
            return read_dates(f"{text} BCE")
        if reading.problem == AMBIGUOUS or " a " in text:
            document = self._unit.document
            code = document.graph.text(document.iri, ead.DESCRIPTION_LANGUAGE) or ""
            return read_dates(text, two_letter_code(code))
        return reading


@lru_cache(maxsize=_REMEMBERED)
def _years(*dated: tuple[Kind, Spell]) -> Sequence[tuple[Iri, Term]]:
    return year_statements(*foremost(dated))


@lru_cache(maxsize=_REMEMBERED)
def _spell_texts(*spells: Spell) -> Collection[Term]:
    return dict.fromkeys(literal(spell.edtf) for spell in spells)


@lru_cache(maxsize=_REMEMBERED)
def _if_agreed(reading: Reading, *stated: Spell) -> Sequence[Spell] | None:
    """What a text and its attributes say together, unless they contradict each other."""
    return _combined(reading.spells, stated) if _agree(reading, extent_of(stated)) else None


def _repeats(stated: _Stated, text: str) -> bool:
    """Whether the attributes only copy the years of a date in another calendar."""
    years = {year for spell in stated.spells for year in (spell.start_year, spell.end_year)}
    return years == set(map(int, re.findall("[0-9]{3,4}", text)))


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
    if given == normal and attribute in ("normal", "standarddate"):  # any other is kept as given
        tag.take(attribute)
    if is_mended:
        faults.append(tag.warning("ead-value-read-as", attribute, given, normal))
    return _Stated(spells, normal, attribute)


@lru_cache(maxsize=_REMEMBERED)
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
