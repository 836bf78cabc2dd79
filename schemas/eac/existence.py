"""The dates of an authority record: as words, and as the beginning and the end of an existence."""

import re

from fondsgraph.model.archival_dates import Bound, read_dates
from fondsgraph.model.archival_dates.calendars import is_before_our_era, is_our_calendar
from fondsgraph.schemas.eac.entries import DATE_QUALIFIERS, Entry
from fondsgraph.schemas.standard_dates import date_order, is_after, standard_date

_SPAN = re.compile(r"([0-9-]{4,10}) ?/ ?([0-9-]{4,10})?|([0-9]{4})\.? ?[-–] ?([0-9]{4})?\.?")
_YEAR = re.compile(r"(?<![0-9])[12][0-9]{3}(?![0-9])")
# With one of these words, the year in a text is not the year that is meant.
_OTHER_YEAR = re.compile(
    r"\b(b\.? ?c\.?e?|v\. ?chr|av\. ?j|a\.? ?c|pr\. ?kr|př|до|after|before|après|avant|nach|vor"
    r"|post|ante|nakon|prije|po|před|pred|після|a\.? ?h)\b|[0-9]['’]?s\b",
    re.IGNORECASE,
)
_BEGINS = re.compile(r"birth|born|^b\.|^\*|begin|start|found|establish|naissance", re.IGNORECASE)
_ENDS = re.compile(r"death|died|^d\.|†|\bend|dissol|disestablish|décès", re.IGNORECASE)
_ONLY_ACTIVE = re.compile(
    r"a[ck]tiv|acti[fe]|attiv|flourish|floruit|\bfl(?:or)?\b|tätig|wirk|werkzaam|djelova|delova"
    r"|působ|činn|діял",
    re.IGNORECASE,
)
_TAKEN_FOR_GRANTED = ("", "ce", "gregorian", "certain", "exact")


def in_words(date: Entry) -> str:
    """A date or a range as its record words it, with what its attributes add to that."""
    if date.name == "dateRange":
        ends = [in_words(date.first(name)) for name in ("fromDate", "toDate")]
        text = "–".join(ends) if any(ends) else ""
    else:
        limits = [date.get("@notBefore"), date.get("@notAfter")]
        text = qualified(date) or (f"[{'..'.join(limits)}]" if any(limits) else "")
    kind = re.split("[#/]", date.get("@localType"))[-1]
    is_unsaid = _ONLY_ACTIVE.search(kind) and not _ONLY_ACTIVE.search(text)
    return f"{text} ({kind})" if text and is_unsaid else text


def qualified(date: Entry) -> str:
    """The text of a date with its certainty, era and calendar, as `1310 (hijri calendar)`."""
    text = date.text or date.get("@standardDate")
    said = {name: date.get(name) for name in DATE_QUALIFIERS}
    words = [
        f"{word} calendar" if name == "@calendar" and not is_our_calendar(word) else word
        for name, word in said.items()
        if word.lower() not in _TAKEN_FOR_GRANTED
    ]
    return f"{text} ({', '.join(words)})" if text and words else text


def existence(exist_dates: Entry) -> tuple[str, str]:
    """The first beginning and the last end as standard dates. What is unknown is empty."""
    dates = exist_dates.named("date", "dateRange")
    spans = [_span(date) for date in (exist_dates, *dates)]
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
    ends = (date, *date.named("fromDate", "toDate"))
    return any(_says(_ONLY_ACTIVE, each) for each in ends)


def _says(words: re.Pattern[str], date: Entry) -> bool:
    return bool(words.search(date.get("@localType")) or words.search(date.text))


def _span(date: Entry) -> tuple[str, str]:
    first, last = date.first("fromDate"), date.first("toDate")
    if _is_of_activity(date):  # only an end that says so is a birth or a death
        is_born, has_died = _says(_BEGINS, first), _says(_ENDS, last)
        return _point(first) if is_born else "", _point(last) if has_died else ""
    if date.name == "dateRange":
        return _point(first), _point(last)
    if not is_our_calendar(date.get("@calendar")) and not date.get("@standardDate"):
        return "", ""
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
    text = date.text or stated
    reading, years = read_dates(text), _YEAR.findall(text)
    if any(Bound.OPEN in spell[2:] for spell in reading.spells):
        return ""
    is_ours = is_our_calendar(date.get("@calendar"), date.get("@era")) and not (
        reading.is_of_other_calendar or is_before_our_era(date.get("@era")) or "calendar" in text
    )
    if standard_date(stated):
        # In another calendar, a standard date may be the text's own year, copied.
        return _known(stated) if is_ours or not date.text or stated[:4] not in text else ""
    if not is_ours or bool(date.get("@notBefore")) != bool(date.get("@notAfter")):
        return ""
    if len(years) != 1 or reading.is_loose or _OTHER_YEAR.search(text):
        return _known(text)
    return _known(text) or reading.single or str(years[0])


def _known(text: str) -> str:
    """Exports write 9999 for a date that is still to come."""
    return "" if text.startswith("9999") else standard_date(text)
