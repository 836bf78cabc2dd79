"""The functions on strings, languages, terms and dates."""

from collections.abc import Callable
from functools import partial

from fondsgraph.model.terms import XSD
from fondsgraph.sparql.compiler.numbers import cast, guarded
from fondsgraph.sparql.compiler.sql import all_of, any_of, filled, first, handover, when
from fondsgraph.sparql.compiler.values import LITERALS, NUMBERS, Value, value_of
from fondsgraph.sparql.literals import DATE_TYPES, Kind

# DuckDB changes the case letter by letter, which is not enough for a few letters.
_CASED, _IGNORED = (
    r"\p{{Lu}}\p{{Ll}}\p{{Lt}}ªºⅠ-ⅿ",
    r"\p{{Mn}}\p{{Me}}\p{{Cf}}\p{{Lm}}\p{{Sk}}''.:·‘’",
)
_FINAL_SIGMA = f"([{_CASED}][{_IGNORED}]*)Σ([{_IGNORED}]*(?:$|[^{_CASED}{_IGNORED}]))"
_LOWER = rf"""lower(CASE WHEN contains({{0}}, 'Σ') OR contains({{0}}, 'İ')
    THEN replace(regexp_replace({{0}}, '{_FINAL_SIGMA}', '\1ς\2', 'g'), 'İ', 'i' || chr(775))
    ELSE {{0}} END)"""
_UPPER = f"""CASE WHEN regexp_matches({{0}}, '[ŉǰΐΰևẖ-ẚὐ-ὖᾀ-ῼﬀ-ﬗ]')
    THEN {handover("a letter with special casing")} ELSE upper(replace({{0}}, 'ß', 'SS')) END"""
_TAG = f"""CASE WHEN regexp_full_match({{0}}, '(?i)[a-z][a-z][a-z]?(-[a-z][a-z])?')
    THEN lower({{0}}) WHEN {{0}} != '' THEN {handover("an unusual language tag")} END"""
_FROM = "CASE WHEN {1} < 1 THEN {0} ELSE substr({0}, {1}) END"
_BETWEEN = """CASE WHEN {2} + least({1} - 1, 0) < 1 AND {1} IS NOT NULL THEN left({0}, 0)
    WHEN {1} < 1 THEN left({0}, {2} + {1} - 1) ELSE substr({0}, {1}, {2}) END"""
_LANGUAGE_MATCHES = """CASE WHEN {1} = '*' THEN {0} != ''
    ELSE starts_with(lower({0}) || '-', lower({1}) || '-') END"""
_PLAIN_IRI = r"https?://[A-Za-z0-9.-]+(:[0-9]+)?(/[\w.~/:@=&?+,;-]*)?(#[\w.~/-]*)?"
_IRI = f"""CASE WHEN NOT regexp_full_match({{0}}, '{_PLAIN_IRI}') OR contains({{0}}, '/.')
    THEN {handover("an unusual IRI")} ELSE {{0}} END"""


def changed(template: str, value: Value, *operands: str | None) -> Value:
    """A string with another text and the same language."""
    tagged = filled(template, value.text(Kind.TAGGED), *operands)
    return value_of(
        {
            Kind.STRING: filled(template, value[Kind.STRING], *operands),
            Kind.TAGGED: filled("{0} || ' ' || {1}", value.language, tagged),
        }
    )


def boolean(test: str | None) -> Value:
    """A truth value."""
    return value_of({Kind.BOOLEAN: test})


def _sought(within: Value, sought: Value) -> str | None:
    """The text of the second operand, if its language fits the first."""
    fits = filled("{0} = {1}", within.language, sought.language)
    return first(sought[Kind.STRING], when(fits, sought.text(Kind.TAGGED)))


def _search(function: str, within: Value, sought: Value) -> Value:
    return boolean(filled(f"{function}({{0}}, {{1}})", within.string, _sought(within, sought)))


def _beside(part: str, within: Value, sought: Value) -> Value:
    text = _sought(within, sought)
    found = changed(f"CASE WHEN contains({{0}}, {{1}}) THEN {part} END", within, text)
    missing = filled("CASE WHEN NOT contains({0}, {1}) THEN '' END", within.string, text)
    return value_of({**found.parts, Kind.STRING: first(found[Kind.STRING], missing)})


def _substring(value: Value, *bounds: Value) -> Value:
    return changed(_BETWEEN if bounds[1:] else _FROM, value, *(b[Kind.INTEGER] for b in bounds))


def _concatenation(*values: Value) -> Value:
    joined = " || ".join(f"{{{number}}}" for number in range(len(values))) or "''"
    text = filled(joined, *(value.string for value in values))
    alike = all_of(filled("{0} = {1}", values[0].language, v.language) or "false" for v in values)
    tagged = filled("{0} || ' ' || {1}", values[0].language, text) if values else None
    if not tagged:
        return value_of({Kind.STRING: text})
    return value_of({Kind.STRING: when(alike, None, text), Kind.TAGGED: when(alike, tagged)})


def _is(value: Value, kinds: tuple[Kind, ...], node_test: str | None = None) -> Value:
    node = filled(f"coalesce({{0}} {node_test}, false)", value[Kind.NODE]) if node_test else None
    return boolean(when(value.bound, any_of([value.is_of(*kinds), node or "false"])))


def _is_numeric(value: Value) -> Value:
    is_floating = filled("regexp_matches({0}, '^[^ ]*#(float|double) ')", value[Kind.RARE])
    return boolean(first(is_floating, _is(value, NUMBERS)[Kind.BOOLEAN]))


def _date_part(start: int, length: int, value: Value) -> Value:
    number = f"nullif(substr({{0}}, {start}, {length}), '')::BIGINT"
    return guarded({Kind.INTEGER: filled(number, value[Kind.DATE])}, value)


def _as_date(length: int, value: Value) -> Value:
    """A cast to a year, a month or a day."""
    unusual = handover("an unusual cast to a date")
    day = f"{{0}} || '{'-01-01'[length - 4 :]}'"
    parsed = f"""CASE WHEN strlen({{0}}) = {length} AND try_cast({day} AS DATE)::VARCHAR = {day}
        THEN {{0}} WHEN regexp_matches({{0}}, '^-?[0-9][0-9][0-9][0-9]') THEN {unusual} END"""
    cut = f"""CASE WHEN strlen({{0}}) IN ({length}, 10, 19) THEN left({{0}}, {length})
        WHEN strlen({{0}}) > {length} THEN {unusual} END"""
    text = first(filled(parsed, value[Kind.STRING]), filled(cut, value[Kind.DATE]))
    return guarded({Kind.DATE: text}, value)


def _tagged(text: Value, language: Value) -> Value:
    tag = filled(_TAG, language[Kind.STRING])
    return value_of({Kind.TAGGED: filled("{0} || ' ' || {1}", tag, text[Kind.STRING])})


def _digest(function: str, value: Value) -> Value:
    return value_of({Kind.STRING: filled(f"{function}({{0}})", value[Kind.STRING])})


def _iri(value: Value) -> Value:
    parts = {Kind.NODE: filled("CASE WHEN {0} > 0 THEN {0} END", value[Kind.NODE])}
    text = first(value[Kind.IRI], filled(_IRI, value[Kind.STRING]))
    return value_of(parts | {Kind.IRI: text}, loose=True)


FUNCTIONS: dict[str, Callable[..., Value]] = {
    "STR": partial(cast, Kind.STRING),
    "LANG": lambda v: value_of({Kind.STRING: first(v.language, when(v.is_of(*LITERALS), "''"))}),
    "DATATYPE": lambda v: value_of({Kind.IRI: v.datatype(*LITERALS)}, loose=True),
    "LANGMATCHES": lambda a, b: boolean(filled(_LANGUAGE_MATCHES, a[Kind.STRING], b[Kind.STRING])),
    **dict.fromkeys(("IRI", "URI"), _iri),
    **dict.fromkeys(("ISIRI", "ISURI"), lambda v: _is(v, (Kind.IRI,), "> 0")),
    "ISBLANK": lambda v: _is(v, (), "< 0"),
    "ISLITERAL": lambda v: _is(v, LITERALS),
    "ISNUMERIC": _is_numeric,
    "STRLEN": lambda v: value_of({Kind.INTEGER: filled("length({0})", v.string)}),
    "SUBSTR": _substring,
    "LCASE": partial(changed, _LOWER),
    "UCASE": partial(changed, _UPPER),
    "CONTAINS": partial(_search, "contains"),
    "STRSTARTS": partial(_search, "starts_with"),
    "STRENDS": partial(_search, "ends_with"),
    "STRBEFORE": partial(_beside, "left({0}, instr({0}, {1}) - 1)"),
    "STRAFTER": partial(_beside, "substr({0}, instr({0}, {1}) + length({1}))"),
    "CONCAT": _concatenation,
    "ENCODE_FOR_URI": lambda v: value_of({Kind.STRING: filled("url_encode({0})", v.string)}),
    **{name: partial(_digest, name.lower()) for name in ("MD5", "SHA1", "SHA256")},
    "STRLANG": _tagged,
    **{f"<{XSD}{DATE_TYPES[length]}>": partial(_as_date, length) for length in (4, 7, 10)},
    "YEAR": partial(_date_part, 1, 4),
    "MONTH": partial(_date_part, 6, 2),
    "DAY": partial(_date_part, 9, 2),
}
