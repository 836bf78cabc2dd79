"""The dates of a unit, and the years that they span."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from fondsgraph.ingest.ead.tree import Tag, line
from fondsgraph.model.findings import Fault
from fondsgraph.schemas.ead import NORMAL_FORM

_ISO_YEAR = re.compile(r"-?[0-9]{4}")
_DAY_FIRST = re.compile(r"([0-9]{1,2})\. ?([0-9]{1,2})\. ?([0-9]{4})")
_YEAR_RANGE = re.compile(r"([0-9]{4})\.? ?[-–] ?([0-9]{4})")
_TIME = re.compile(r"T[0-9:.]+(?:Z|[+-][0-9:]+)?")
_YEAR_IN_TEXT = re.compile(
    r"(?<![0-9])(?P<year>1[0-9]{3}|20[0-9]{2})"
    r"(?:(?:['’]?s)? ?[-–/] ?(?P<last_decade>[0-9]0)['’]?s\b"
    r"|(?P<decade>(?<=0)['’]?s\b)|[-–/](?P<short>[0-9]{2})(?![0-9]|[-./][0-9])"
    r"|(?:0[1-9]|1[0-2])[0-3][0-9](?![0-9])|(?![0-9]))"
)
# Cataloguing rules write a decade as [195-] or [195-?].
_UNKNOWN_LAST_DIGIT = re.compile(r"(?<![0-9])(1[0-9]{2}|20[0-9])-(?=\??\])")
# Exports write these where a date is not known.
_PLACEHOLDERS = ("0000", "9999", "..")


@dataclass(frozen=True, slots=True)
class Date:
    """One date or range. `normal` is its ISO form, and `kind` is bulk, inclusive or empty."""

    text: str
    normal: str
    start: int | None
    end: int | None
    kind: str
    certainty: str


def dates_in(tag: Tag, faults: list[Fault]) -> Iterator[Date]:
    """The dates of a unitdate or a unitdatestructured."""
    kind, certainty = tag.take("type"), tag.take("certainty")
    tag.carried = True
    for attribute, usual in (("era", "ce"), ("calendar", "gregorian")):
        if tag.attributes.get(attribute, "").lower() == usual:
            tag.take(attribute)
    for dated in [tag] if tag.name == "unitdate" else tag.below("datesingle", "daterange"):
        ends = _stated_ends(dated, faults)
        text = line(dated)
        if text and dated.name == "daterange" and not dated.named("todate"):
            text += "–"
        if ends and ends[0] is not None and ends[-1] is not None and any(ends):
            start, end = _year(ends[0]), _year(ends[-1])
            normal = "/".join(filter(None, ends)) if all(ends) else ""
        else:
            (start, end), normal = years_in(text), ""
        text = text or "/".join(filter(None, ends))
        if text:
            yield Date(text, normal, start, end, kind, certainty)


def span_of(dates: Sequence[Date]) -> tuple[int | None, int | None]:
    """The first and the last year. Bulk dates count only where there are no others."""
    known = [date for date in dates if date.start is not None or date.end is not None]
    whole = [date for date in known if date.kind != "bulk"] or known
    starts = [date.start for date in whole if date.start is not None]
    ends = [date.end for date in whole if date.end is not None]
    if len(whole) > 1:
        starts = ends = starts + ends
    return min(starts, default=None), max(ends, default=None)


def years_in(text: str) -> tuple[int | None, int | None]:
    """The lowest and the highest year from 1000 to 2099 that a text names."""
    years = []
    text = _UNKNOWN_LAST_DIGIT.sub(r"\g<1>0s", text)
    for match in _YEAR_IN_TEXT.finditer(text):
        year = int(match["year"])
        years.append(year)
        if match["last_decade"]:
            years.append(year + (int(match["last_decade"]) - year) % 100 + 9)
        elif match["decade"]:
            years.append(year + 9)
        # 1901-05 may be a month, and 1901-15 cannot be.
        elif match["short"] and int(match["short"]) > max(12, year % 100):
            years.append(year - year % 100 + int(match["short"]))
    if not years:
        return None, None
    return min(years), None if text.endswith(("-", "–")) else max(years)


def _year(iso_date: str) -> int | None:
    match = _ISO_YEAR.match(iso_date)
    return int(match[0]) if match else None


def _stated_ends(tag: Tag, faults: list[Fault]) -> list[str | None]:
    """The ISO dates that attributes give. An open end is empty, and one without any is None."""
    if tag.name == "unitdate":
        return _iso_dates(tag, "normal", faults)
    if tag.name == "datesingle":
        bounds = _iso_dates(tag, "notbefore", faults) + _iso_dates(tag, "notafter", faults)
        return _iso_dates(tag, "standarddate", faults) or bounds
    ends: list[str | None] = []
    for name, bound in (("fromdate", "notbefore"), ("todate", "notafter")):
        found = tag.named(name)
        if not found:
            ends.append("")
            continue
        stated = _iso_dates(found[0], "standarddate", faults) or _iso_dates(found[0], bound, faults)
        ends.append(stated[0] if stated else None)
    return ends


def _iso_dates(tag: Tag, attribute: str, faults: list[Fault]) -> list[str | None]:
    given = tag.attributes.get(attribute, "")
    if not given:
        return []
    mended = _YEAR_RANGE.sub(r"\1/\2", _DAY_FIRST.sub(_year_first, _TIME.sub("", given)))
    ranges = [[*map(_plain_end, part.split("/"))] for part in re.split("[,;]", mended)]
    ends = [end for listed in ranges for end in listed]
    if max(map(len, ranges)) > 2 or not all(NORMAL_FORM.fullmatch(end) for end in ends if end):
        faults.append(tag.warning("ead-date", attribute, given))
        return []
    if len(ranges) > 1:  # a list of ranges, where EAD allows one
        known = sorted(filter(None, ends)) or [""]
        ends = [known[0], known[-1]]
    if all(ends) and "/".join(ends) != _TIME.sub("", given):
        faults.append(tag.warning("ead-value-read-as", attribute, given, "/".join(ends)))
    tag.take(attribute)
    return [*ends]


def _plain_end(text: str) -> str:
    return "" if text.strip().startswith(_PLACEHOLDERS) else text.strip(" .")


def _year_first(match: re.Match[str]) -> str:
    return f"{match[3]}-{int(match[2]):02}-{int(match[1]):02}"
