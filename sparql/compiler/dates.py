"""The order of dates, their parts, and casts to them."""

from collections.abc import Callable
from functools import partial

from fondsgraph.model.terms import XSD
from fondsgraph.sparql.compiler.sql import any_of, filled, first, when
from fondsgraph.sparql.compiler.values import Value, calculated, or_calculated, value_of
from fondsgraph.sparql.literals import DECIMAL_PLACES, Kind

# Dates of one length sort as text. Of two lengths, the shorter is a span: the other is cut to it.
# Only a time without a zone (19 characters) and one in UTC (20) make 39 together. Those two have
# no order if they are within 14 hours, the widest offset of a zone.
_COMPARED = """CASE WHEN strlen({0}) = strlen({1}) THEN {0} OPERATOR {1}
    WHEN strlen({0}) + strlen({1}) != 39 THEN SPANS
    WHEN abs(epoch(try_cast(left({0}, 19) AS TIMESTAMP))
        - epoch(try_cast(left({1}, 19) AS TIMESTAMP))) > 14 * 3600 THEN {0} OPERATOR {1} END"""
_SPANS = "left({0}, strlen({1})) OPERATOR left({1}, strlen({0}))"
_PARTS = {"YEAR": (1, 4), "MONTH": (6, 2), "DAY": (9, 2), "HOURS": (12, 2), "MINUTES": (15, 2)}
_RARE_TYPES = "time duration dayTimeDuration yearMonthDuration gMonth gMonthDay gDay"


def compared(operator: str, one: Value, other: Value) -> str | None:
    """A year is not equal to a day within it, but it is neither before nor after that day."""
    template = _COMPARED.replace("SPANS", "false" if operator == "=" else _SPANS)
    return filled(template.replace("OPERATOR", operator), one[Kind.DATE], other[Kind.DATE])


def _digits(start: int, length: int, value: Value) -> str | None:
    return filled(f"nullif(substr({{0}}, {start}, {length}), '')::BIGINT", value[Kind.DATE])


def _part(name: str, value: Value) -> Value:
    usual = value_of({Kind.INTEGER: _digits(*_PARTS[name], value)})
    return or_calculated(usual, name, [Kind.INTEGER], value)


def _seconds(value: Value) -> Value:
    scaled = filled(f"{{0}} * {10**DECIMAL_PLACES}::HUGEINT", _digits(18, 2, value))
    return or_calculated(value_of({Kind.DECIMAL: scaled}), "SECONDS", [Kind.DECIMAL], value)


def _zone_text(value: Value) -> Value:
    usual = value_of({Kind.STRING: filled("substr({0}, 20)", value[Kind.DATE])})
    return or_calculated(usual, "TZ", [Kind.STRING], value)


def _zone(value: Value) -> Value:
    utc = f"CASE WHEN strlen({{0}}) = 20 THEN '{XSD}dayTimeDuration PT0S' END"
    usual = value_of({Kind.RARE: filled(utc, value[Kind.DATE])})
    return or_calculated(usual, "TIMEZONE", [Kind.RARE], value)


def _to_day_or_longer(datatype: str, length: int, value: Value) -> Value:
    day = f"{{0}} || '{'-01-01'[length - 4 :]}'"
    parsed = f"""CASE WHEN strlen({{0}}) = {length} AND try_cast({day} AS DATE)::VARCHAR = {day}
        THEN {{0}} END"""
    cut = f"CASE WHEN strlen({{0}}) BETWEEN {length} AND 19 THEN left({{0}}, {length}) END"
    has_zone = filled("strlen({0}) = 20", value[Kind.DATE])
    return _cast(datatype, value, filled(parsed, value[Kind.STRING]), cut, has_zone)


def _to_time(value: Value) -> Value:
    parsed = """CASE WHEN regexp_full_match({0}, '[1-9][0-9-]{{9}}T[0-9:]{{8}}Z?')
        AND try_cast(left({0}, 19) AS TIMESTAMP)::VARCHAR = replace(left({0}, 19), 'T', ' ')
        THEN {0} END"""
    filled_up = (
        "CASE WHEN strlen({0}) = 10 THEN {0} || 'T00:00:00' WHEN strlen({0}) > 10 THEN {0} END"
    )
    return _cast("dateTime", value, filled(parsed, value[Kind.STRING]), filled_up, None)


def _cast(
    datatype: str, value: Value, parsed: str | None, from_date: str, is_unusual: str | None
) -> Value:
    """Python gets the texts that begin with a year and are not in the usual form."""
    usual = value_of({Kind.DATE: first(parsed, filled(from_date, value[Kind.DATE]))})
    is_odd = filled(
        r"{1} IS NULL AND regexp_matches({0}, '^\s*-?[0-9]{{4}}')", value[Kind.STRING], parsed
    )
    also = any_of(test for test in (is_odd, is_unusual) if test)
    return or_calculated(usual, f"<{XSD}{datatype}>", [Kind.DATE, Kind.RARE], value, also=also)


def _to_rare(name: str, value: Value) -> Value:
    rare = calculated(name, [Kind.RARE], value)[Kind.RARE]
    return value_of({Kind.RARE: when(value.is_of(Kind.STRING, Kind.DATE, Kind.RARE), rare)})


FUNCTIONS: dict[str, Callable[..., Value]] = {
    **{name: partial(_part, name) for name in _PARTS},
    "SECONDS": _seconds,
    "TZ": _zone_text,
    "TIMEZONE": _zone,
    f"<{XSD}gYear>": partial(_to_day_or_longer, "gYear", 4),
    f"<{XSD}gYearMonth>": partial(_to_day_or_longer, "gYearMonth", 7),
    f"<{XSD}date>": partial(_to_day_or_longer, "date", 10),
    f"<{XSD}dateTime>": _to_time,
    **{f"<{XSD}{name}>": partial(_to_rare, f"<{XSD}{name}>") for name in _RARE_TYPES.split()},
}
