"""REGEX and REPLACE: by RE2 inside DuckDB where it gives XPath's answer, and else by Python."""

from fondsgraph.model.terms import LiteralTerm, plain
from fondsgraph.sparql.compiler.context import Context
from fondsgraph.sparql.compiler.functions import boolean, changed
from fondsgraph.sparql.compiler.regexes import Translation, replacement_parts, translated
from fondsgraph.sparql.compiler.sql import filled, in_python
from fondsgraph.sparql.compiler.values import Value
from fondsgraph.sparql.literals import Kind
from fondsgraph.sparql.rare.matching import compiled_pattern

_MATCHES = in_python("matches", "{0}", "{1}", "{2}") + "::BOOLEAN"
_REPLACED = in_python("replaced", "{0}", "{1}", "{2}", "{3}")
_IS_ASCII = "strlen({0}) = length({0})"
_MOST_GROUPS_IN_RE2 = 9


def regex(context: Context, text: Value, pattern: Value, flags: Value | None = None) -> Value:
    """Raises QueryError for a constant pattern that is not valid."""
    flags = flags or context.constant('""')
    given = text.string, pattern[Kind.STRING], flags[Kind.STRING]
    found = _for_re2(context, pattern, flags)
    if not found:
        return boolean(filled(_MATCHES, *given))
    exact = f"regexp_matches({{0}}, {context.parameter(found.with_neighbours or str(found.re2))})"
    if found.without_boundaries is None:
        return boolean(filled(exact, text.string))
    may_match = f"regexp_matches({{0}}, {context.parameter(found.without_boundaries)})"
    if not found.with_neighbours:
        exact = f"CASE WHEN {_IS_ASCII} THEN {exact} ELSE {_MATCHES} END"
    return boolean(
        filled(f"CASE {may_match} WHEN true THEN {exact} WHEN false THEN false END", *given)
    )


def replace(
    context: Context, text: Value, pattern: Value, new: Value, flags: Value | None = None
) -> Value:
    """Raises QueryError for a constant pattern or replacement that is not valid."""
    flags = flags or context.constant('""')
    given = [each[Kind.STRING] for each in (pattern, flags, new)]
    found, replacement = _for_re2(context, pattern, flags), _constant_text(new)
    if replacement is None or (letters := _constant_text(flags)) is None:
        return changed(_REPLACED, text, *given)
    parts = replacement_parts(replacement, found.groups if found else 0, letters)
    if not found or any(isinstance(part, int) and part > _MOST_GROUPS_IN_RE2 for part in parts):
        return changed(_REPLACED, text, *given)
    rewrite = "".join(p.replace("\\", r"\\") if isinstance(p, str) else f"\\{p}" for p in parts)
    operands = ", ".join(map(context.parameter, (str(found.re2), rewrite)))
    template = f"regexp_replace({{0}}, {operands}, 'g')"
    if found.without_boundaries is not None:
        may_match = f"regexp_matches({{0}}, {context.parameter(found.without_boundaries)})"
        template = f"""CASE WHEN {_IS_ASCII} THEN {template}
            WHEN {may_match} THEN {_REPLACED} ELSE {{0}} END"""
    return changed(template, text, *given)


def _for_re2(context: Context, pattern: Value, flags: Value) -> Translation | None:
    """None if Python has to match it."""
    text, letters = _constant_text(pattern), _constant_text(flags)
    if text is None or letters is None:
        return None
    found = translated(text, letters)
    if found.re2 is None or context.beyond_sql:
        compiled_pattern(text, letters)  # reports a fault, which in a row would only give NULL
        return None
    return found


def _constant_text(value: Value) -> str | None:
    return plain(LiteralTerm(value.term)) if value.term and value[Kind.STRING] else None
