"""Turns an expression into a value."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import reduce

from fondsgraph.model.terms import XSD, LiteralTerm, plain
from fondsgraph.sparql.compiler import comparisons, numbers
from fondsgraph.sparql.compiler.context import Context
from fondsgraph.sparql.compiler.functions import FUNCTIONS, boolean, changed
from fondsgraph.sparql.compiler.regexes import pattern_for_re2, replacement_for_re2
from fondsgraph.sparql.compiler.sql import all_of, any_of, filled
from fondsgraph.sparql.compiler.syntax import Call, Expression, Group, is_variable
from fondsgraph.sparql.compiler.values import NUMBERS, UNBOUND, Value, chosen
from fondsgraph.sparql.errors import DeclinedError
from fondsgraph.sparql.literals import Kind

_CASTS = {f"<{XSD}{kind}>": kind for kind in (*NUMBERS, Kind.STRING, Kind.BOOLEAN)}
_DIFFERENT_EACH_TIME = ("RAND", "UUID", "STRUUID", "BNODE")
_LONGEST_SQL = 400_000


@dataclass(frozen=True, slots=True)
class Scope:
    """The variables that an expression sees. `exists` gives the test for a pattern."""

    context: Context
    values: Mapping[str, Value]
    exists: Callable[[Group], str]

    def truth(self, expression: Expression) -> str:
        """A condition, which is NULL for an error. Raises DeclinedError."""
        return comparisons.truth(self.value(expression))

    def value(self, expression: Expression) -> Value:
        """The value of an expression. Raises DeclinedError."""
        if isinstance(expression, Group):
            return Value({Kind.BOOLEAN: self.exists(expression)}, certain=True)
        if isinstance(expression, str):
            if is_variable(expression):
                return self.values.get(expression, UNBOUND)
            return self.context.constant(expression)
        value = self._call(expression.name, [*map(self.value, expression.operands)])
        if sum(map(len, value.parts.values())) > _LONGEST_SQL:
            raise DeclinedError("an expression is too large")
        return value

    def _call(self, name: str, operands: list[Value]) -> Value:
        match name, operands:
            case "&&" | "||", _:
                junction = all_of if name == "&&" else any_of
                return boolean(junction(map(comparisons.truth, operands)))
            case "!", [value]:
                return boolean(f"(NOT {comparisons.truth(value)})")
            case "=", [one, other]:
                return boolean(comparisons.equal(one, other))
            case "!=", [one, other]:
                return boolean(filled("NOT {0}", comparisons.equal(one, other)))
            case "<" | ">" | "<=" | ">=", [one, other]:
                return boolean(comparisons.ordered(name, one, other))
            case "SAMETERM", [one, other]:
                return boolean(comparisons.same_term(one, other))
            case "IN", [value, *options]:
                return boolean(comparisons.among(value, options))
            case "+" | "-" | "*" | "/", [one, other]:
                return numbers.arithmetic(name, one, other)
            case "+" | "-" | "ABS" | "FLOOR" | "CEIL" | "ROUND", [value]:
                return numbers.unary(name, value)
            case "BOUND", [value]:
                return Value({Kind.BOOLEAN: value.bound}, certain=True)
            case "IF", [test, one, other]:
                return chosen(comparisons.truth(test), one, other)
            case "COALESCE", _:
                return reduce(_either, reversed(operands), UNBOUND)
            case "REGEX", [text, pattern, *flags]:
                regex = self._regex(pattern, flags)
                return boolean(filled("regexp_matches({0}, {1})", text.string, regex))
            case "REPLACE", [text, pattern, new, *flags]:
                regex = self._regex(pattern, flags)
                rewrite = replacement_for_re2(_text_of(new), _text_of(pattern))
                template = "regexp_replace({0}, {1}, {2}, 'g')"
                return changed(template, text, regex, self.context.parameter(rewrite))
        return self._function(name, operands)

    def _function(self, name: str, operands: list[Value]) -> Value:
        terms = [operand.term for operand in operands if operand.term]
        gives_literal = name not in ("IRI", "URI", "DATATYPE", *_DIFFERENT_EACH_TIME)
        if len(terms) == len(operands) and gives_literal:
            return self.context.evaluated(f"{name}({', '.join(terms)})")
        if name in _CASTS and len(operands) == 1:
            return numbers.cast(_CASTS[name], operands[0])
        if name not in FUNCTIONS:
            raise DeclinedError(f"{name} is not compiled")
        return FUNCTIONS[name](*operands)

    def _regex(self, pattern: Value, flags: list[Value]) -> str | None:
        """None for a pattern that is not valid."""
        texts = [_text_of(pattern), "".join(map(_text_of, flags))]
        terms = ", ".join(str(each.term) for each in (pattern, *flags))
        if self.context.evaluated(f'REGEX("", {terms})') is UNBOUND:
            return None
        return self.context.parameter(pattern_for_re2(*texts))


def variables_read_as_text(expression: Expression) -> Iterator[str]:
    """The variables whose IRIs an expression will look up."""
    if isinstance(expression, Call):
        for operand in expression.operands:
            if expression.name == "STR" and is_variable(operand):
                yield str(operand)
            yield from variables_read_as_text(operand)


def _either(later: Value, earlier: Value) -> Value:
    if earlier.certain or not later.parts:
        return earlier
    return replace(chosen(earlier.bound, earlier, later), certain=later.certain)


def _text_of(value: Value) -> str:
    if not value.term or not value[Kind.STRING]:
        raise DeclinedError("a regular expression, its flags or its replacement is no plain string")
    return plain(LiteralTerm(value.term))
