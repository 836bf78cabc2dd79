"""Which texts are values of the XSD datatypes that the formats use."""

import calendar
import re

from fondsgraph.model.tree import XML_SPACE

_YEAR = r"(?P<year>-?(?:[1-9][0-9]{3,8}|0(?!000)[0-9]{3}))"
_MONTH = rf"{_YEAR}-(?P<month>0[1-9]|1[0-2])"
_DAY = rf"{_MONTH}-(?P<day>0[1-9]|[12][0-9]|3[01])"
_TIME = r"(?:(?:[01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](?:\.[0-9]+)?|24:00:00(?:\.0+)?)"
_ZONE = r"(?:Z|[+-](?:(?:0[0-9]|1[0-3]):[0-5][0-9]|14:00))?"

_FORMS = {
    "integer": re.compile(r"[+-]?[0-9]+"),
    "decimal": re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)"),
    "boolean": re.compile(r"true|false|0|1"),
    "gYear": re.compile(_YEAR + _ZONE),
    "gYearMonth": re.compile(_MONTH + _ZONE),
    "date": re.compile(_DAY + _ZONE),
    "dateTime": re.compile(f"{_DAY}T{_TIME}{_ZONE}"),
}
DATATYPES = frozenset(_FORMS)


def canonical(text: str, datatype: str) -> str | None:
    """The value that the text spells, as Oxigraph would return it, or None if it spells none."""
    match = _FORMS[datatype].fullmatch(text.strip(XML_SPACE))
    if match is None:
        return None
    if datatype in ("integer", "decimal"):
        return _number(match[0])
    if datatype == "boolean":
        return "true" if match[0] in ("true", "1") else "false"
    if datatype in ("date", "dateTime") and not _day_exists(match):
        return None
    return match[0]


def _number(text: str) -> str:
    whole, _, fraction = text.lstrip("+-").partition(".")
    fraction = fraction.rstrip("0")
    digits = (whole.lstrip("0") or "0") + (f".{fraction}" if fraction else "")
    return f"-{digits}" if text[0] == "-" and digits != "0" else digits


def _day_exists(match: re.Match[str]) -> bool:
    year = 2000 if calendar.isleap(int(match["year"])) else 2001
    return int(match["day"]) <= calendar.monthrange(year, int(match["month"]))[1]
