"""The dates of an authority record: as words, and as the beginning and the end of an existence."""

import re

from fondsgraph.schemas.eac.entries import Entry
from fondsgraph.schemas.standard_dates import date_order, is_after, standard_date

_SPAN = re.compile(r"([0-9-]{4,10}) ?/ ?([0-9-]{4,10})?|([0-9]{4})\.? ?[-–] ?([0-9]{4})?\.?")
_YEAR = re.compile(r"(?<![0-9])[12][0-9]{3}(?![0-9])")
# With one of these words, the year in a text is not the year that is meant.
_OTHER_YEAR = re.compile(
    r"\b(b\.? ?c\.?e?|v\. ?chr|av\. ?j|a\.? ?c|pr\. ?kr|př|до|after|before|après|avant|nach|vor"
    r"|post|ante|nakon|prije|po|před|pred|після|fl|active|a\.? ?h)\b|[0-9]['’]?s\b",
    re.IGNORECASE,
)
_BEGINS = re.compile(r"birth|born|begin|start|found|establish|naissance", re.IGNORECASE)
_ENDS = re.compile(r"death|died|\bend|dissol|disestablish|décès", re.IGNORECASE)
_ONLY_ACTIVE = re.compile(r"activ|flourish|floruit", re.IGNORECASE)


def in_words(date: Entry) -> str:
    """A date or a range as its record words it."""
    if date.name == "dateRange":
        ends = [in_words(date.first(name)) for name in ("fromDate", "toDate")]
        return "–".join(ends) if any(ends) else ""
    return date.text or date.get("@standardDate")


def existence(exist_dates: Entry) -> tuple[str, str]:
    """The first beginning and the last end as standard dates. What is unknown is empty."""
    dates = exist_dates.named("date", "dateRange")
    spans = [_span(date) for date in (exist_dates, *dates) if not _is_of_activity(date)]
    if _is_of_activity(exist_dates):
        return "", ""
    beginnings, ends = ([*filter(None, side)] for side in zip(*spans, strict=True))
    end = max(ends, key=date_order, default="")
    # A body that was founded anew has not ended.
    reopened = any(begun and not ended and end and is_after(begun, end) for begun, ended in spans)
    return min(beginnings, key=_earliest, default=""), "" if reopened else end


def _earliest(date: str) -> tuple[int, ...]:
    """Of 1933 and 1933-05, the more precise."""
    return (*date_order(date), 99)


def _is_of_activity(date: Entry) -> bool:
    kinds = (each.get("@localType") for each in (date, *date.named("fromDate", "toDate")))
    return any(_ONLY_ACTIVE.search(kind) for kind in kinds)


def _span(date: Entry) -> tuple[str, str]:
    if date.name == "dateRange":
        return _point(date.first("fromDate")), _point(date.first("toDate"))
    for text in (date.get("@standardDate"), date.text):
        if not standard_date(text) and (span := _SPAN.fullmatch(text)):
            return _known(span[1] or span[3]), _known(span[2] or span[4] or "")
    kind = date.get("@localType")
    if _ENDS.search(kind):
        return "", _point(date)
    # A lone date that does not say which end it is stays words.
    return (_point(date) if _BEGINS.search(kind) else ""), ""


def _point(date: Entry) -> str:
    stated = date.get("@standardDate")
    if standard_date(stated):
        return _known(stated)
    text = date.text or stated
    years = _YEAR.findall(text)
    return _known(text) or (years[0] if len(years) == 1 and not _OTHER_YEAR.search(text) else "")


def _known(text: str) -> str:
    """Exports write 9999 for a date that is still to come."""
    return "" if text.startswith("9999") else standard_date(text)
