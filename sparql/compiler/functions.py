"""The functions on strings, languages and terms."""

from collections.abc import Callable
from functools import partial

from fondsgraph.model.terms import XSD
from fondsgraph.sparql.compiler.sql import all_of, any_of, filled, first, in_python, when
from fondsgraph.sparql.compiler.values import (
    LITERALS,
    NUMBERS,
    Value,
    calculated,
    calculated_from,
    value_of,
)
from fondsgraph.sparql.literals import Kind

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
    THEN {in_python("upper", "{0}")} ELSE upper(replace({{0}}, 'ß', 'SS')) END"""
_USUAL_TAG = "regexp_full_match({0}, '[A-Za-z]{{2,3}}(-[A-Za-z]{{2}})?')"
# DuckDB refuses a position in a string beyond 32 bits.
_POSITION = "CASE WHEN {0} > 1e9 THEN 1000000000 WHEN {0} < -1e9 THEN -1000000000 ELSE {0} END"
_FROM = "CASE WHEN {1} < 1 THEN {0} ELSE substr({0}, {1}) END"
_BETWEEN = """CASE WHEN {2} + least({1} - 1, 0) < 1 AND {1} IS NOT NULL THEN left({0}, 0)
    WHEN {1} < 1 THEN left({0}, {2} + {1} - 1) ELSE substr({0}, {1}, {2}) END"""
_LANGUAGE_MATCHES = """CASE WHEN {1} = '*' THEN {0} != ''
    ELSE starts_with(lower({0}) || '-', lower({1}) || '-') END"""
_IRI_CHARACTER = r"([\w.~/:@=&?+,;-]|%[0-9A-Fa-f][0-9A-Fa-f])"
_USUAL_IRI = rf"""NOT contains({{0}}, '/.') AND regexp_full_match({{0}},
    'https?://[A-Za-z0-9.-]+(:[0-9]+)?(/{_IRI_CHARACTER}*)?(#{_IRI_CHARACTER}*)?')"""
# The datatypes that give one kind of term, or else a rare or an ill-formed one.
_KINDS_BY_DATATYPE = {
    **{f"<{XSD}{kind}>": [kind] for kind in (*NUMBERS, Kind.BOOLEAN)},
    **{f"<{XSD}{name}>": [Kind.DATE] for name in ("gYear", "gYearMonth", "date", "dateTime")},
}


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


def iri(value: Value, *base: Value) -> Value:
    """The function IRI."""
    text = value_of({Kind.STRING: value[Kind.STRING]})
    resolved = when(text.bound, calculated("IRI", [Kind.IRI], text, *base)[Kind.IRI])
    made = when(filled(_USUAL_IRI, value[Kind.STRING]), value[Kind.STRING], resolved)
    node = filled("CASE WHEN {0} > 0 THEN {0} END", value[Kind.NODE])
    return value_of({Kind.NODE: node, Kind.IRI: first(value[Kind.IRI], made)}, loose=True)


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
    positions = (filled(_POSITION, bound[Kind.INTEGER]) for bound in bounds)
    return changed(_BETWEEN if bounds[1:] else _FROM, value, *positions)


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
    return boolean(when(value.bound, any_of([value.is_of(*NUMBERS), value.is_huge])))


def _text(value: Value) -> Value:
    return value_of({Kind.STRING: first(value.iri, value.text(*LITERALS))})


def _tagged(text: Value, language: Value) -> Value:
    tag = language[Kind.STRING]
    usual = filled("lower({0}) || ' ' || {1}", tag, text[Kind.STRING])
    unusual = calculated("STRLANG", [Kind.TAGGED], text, language)[Kind.TAGGED]
    checked = when(filled("{0} != ''", tag), unusual)
    return value_of({Kind.TAGGED: usual and when(filled(_USUAL_TAG, tag), usual, checked)})


def _typed(text: Value, datatype: Value) -> Value:
    if datatype.term == f"<{XSD}string>":
        return value_of({Kind.STRING: text[Kind.STRING]})
    usual = _KINDS_BY_DATATYPE.get(datatype.term or "", LITERALS)
    operands = filled("'string ' || {0}", text[Kind.STRING]), filled("'iri ' || {0}", datatype.iri)
    return calculated_from("STRDT", [*usual, Kind.RARE, Kind.TYPED], *operands)


def _digest(template: str, value: Value) -> Value:
    return value_of({Kind.STRING: filled(template, value[Kind.STRING])})


FUNCTIONS: dict[str, Callable[..., Value]] = {
    **dict.fromkeys(("STR", f"<{XSD}string>"), _text),
    "LANG": lambda v: value_of({Kind.STRING: first(v.language, when(v.is_of(*LITERALS), "''"))}),
    "DATATYPE": lambda v: value_of({Kind.IRI: v.datatype(*LITERALS)}, loose=True),
    "LANGMATCHES": lambda a, b: boolean(filled(_LANGUAGE_MATCHES, a[Kind.STRING], b[Kind.STRING])),
    **dict.fromkeys(("ISIRI", "ISURI"), lambda v: _is(v, (Kind.IRI,), "> 0")),
    "ISBLANK": lambda v: _is(v, (Kind.BLANK,), "< 0"),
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
    **{name: partial(_digest, f"{name.lower()}({{0}})") for name in ("MD5", "SHA1", "SHA256")},
    "SHA384": partial(_digest, in_python("sha384", "{0}")),
    "SHA512": partial(_digest, in_python("sha512", "{0}")),
    "STRLANG": _tagged,
    "STRDT": _typed,
}
