"""Turns an expression into a value."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace

from fondsgraph.model.terms import XSD
from fondsgraph.sparql.compiler import comparisons, dates, functions, matching, numbers
from fondsgraph.sparql.compiler.context import Context
from fondsgraph.sparql.compiler.functions import boolean
from fondsgraph.sparql.compiler.relations import Relation
from fondsgraph.sparql.compiler.sql import all_of, any_of, filled
from fondsgraph.sparql.compiler.syntax import Call, Expression, Group, is_variable
from fondsgraph.sparql.compiler.values import (
    NUMBERS,
    UNBOUND,
    Value,
    chosen,
    first_bound,
    pack,
    value_of,
)
from fondsgraph.sparql.literals import Kind, term_of
from fondsgraph.sparql.rare import calculator

_FUNCTIONS = functions.FUNCTIONS | dates.FUNCTIONS
_CASTS = {f"<{XSD}{kind}>": kind for kind in (*NUMBERS, Kind.BOOLEAN)}
_RANDOM = {
    "RAND": {Kind.DOUBLE: "random()"},
    "UUID": {Kind.IRI: "('urn:uuid:' || uuid())"},
    "STRUUID": {Kind.STRING: "uuid()::VARCHAR"},
    "BNODE": {Kind.BLANK: "md5(uuid()::VARCHAR)"},
}
# People write constants with these, and a constant pattern or date makes for simpler SQL.
_FOLDED = ("CONCAT", "STR", "LCASE", "UCASE", "STRDT", "STRLANG", *"+-*/")
_SOLUTION_ID = "_solution"
_LONGEST_REPEATED = 400


@dataclass(frozen=True, slots=True)
class Scope:
    """The variables that an expression sees. `exists` gives the test for a pattern."""

    context: Context
    values: Mapping[str, Value]
    exists: Callable[[Group], str]

    def truth(self, expression: Expression) -> str:
        """A condition, which is NULL for an error. Raises QueryError."""
        value = self.value(expression)
        return comparisons.truth(self._enclosed("&&", [value]) if value.packed else value)

    def value(self, expression: Expression) -> Value:
        """The value of an expression. Raises QueryError."""
        if isinstance(expression, Group):
            return Value({Kind.BOOLEAN: self.exists(expression)}, certain=True)
        if isinstance(expression, str):
            if is_variable(expression):
                return self.values.get(expression, UNBOUND)
            return self.context.constant(expression)
        name, operands = expression.name, [*map(self.value, expression.operands)]
        if name in _RANDOM and not operands:
            return Value(_RANDOM[name], certain=True, packed=pack(_RANDOM[name]))
        if name == "BNODE" or any(operand.packed for operand in operands):
            return self._enclosed(name, operands)
        terms = [operand.term for operand in operands if operand.term]
        if len(terms) == len(operands) and (name in _FOLDED or name.startswith(f"<{XSD}")):
            found = calculator.calculated(name, terms)
            return self.context.constant(term_of(*found)) if found else UNBOUND
        value = self._call(name, operands)
        return self._enclosed(name, operands) if _repeats(value, operands) else value

    def _enclosed(self, name: str, operands: list[Value]) -> Value:
        """A call as a lambda, so that each operand is written and worked out once.

        Otherwise the SQL of nested calls would multiply at each level, and each copy of RAND()
        would draw its own number.
        """
        given, fields, labels, inner = self.context.name(), ["unused := 1"], {}, []
        for number, operand in enumerate(operands):
            if operand.parts and not operand.term:
                fields.append(f"v{number} := {operand.packed or pack(operand.parts)}")
                label = f"{given}.label{number}_" if operand[Kind.NODE] else None
                labels[label] = f"label{number}_ := {operand.node_text}"
                operand = replace(operand.unpacked(f"{given}.v{number}"), label=label)
            inner.append(operand)
        value = self._call(name, inner)
        if not value.parts:
            return UNBOUND
        body = pack(value.parts)
        # A lambda can hold no subquery, so the text of a node is looked up outside it.
        fields += (field for label, field in labels.items() if label and label in body)
        packed = f"list_transform([struct_pack({', '.join(fields)})], lambda {given}: {body})[1]"
        return replace(value.unpacked(packed), packed=packed)

    def _call(self, name: str, operands: list[Value]) -> Value:
        context = self.context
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
                return numbers.arithmetic(name, one, other, context.beyond_sql)
            case "+" | "-" | "ABS" | "FLOOR" | "CEIL" | "ROUND", [value]:
                return numbers.unary(name, value, context.beyond_sql)
            case "BOUND", [value]:
                return Value({Kind.BOOLEAN: value.bound}, certain=True)
            case "IF", [test, one, other]:
                return chosen(comparisons.truth(test), one, other)
            case "COALESCE", _:
                return first_bound(operands)
            case "REGEX", _:
                return matching.regex(context, *operands)
            case "REPLACE", _:
                return matching.replace(context, *operands)
            case "IRI" | "URI", [value]:
                base = [context.constant(f"<{context.base}>")] if context.base else []
                return functions.iri(value, *base)
            case "NOW", []:
                return context.constant(context.now)
            case "BNODE", [text]:
                return self._blank_node(text)
        if name in _CASTS:
            return numbers.cast(_CASTS[name], operands[0], context.beyond_sql)
        return _FUNCTIONS[name](*operands)

    def _blank_node(self, text: Value) -> Value:
        """The same text gives the same node within a solution, and another in the next."""
        solution = _solution_id(self.values) or "uuid()::VARCHAR"
        label = filled(f"md5({solution} || {{0}})", text[Kind.STRING])
        return value_of({Kind.BLANK: label})


def prepared(rows: Relation, expression: Expression) -> Relation:
    """The rows with the columns that an expression reads besides its variables."""
    rows = rows.labelled(variables_read_as_text(expression))
    names_blank_node = any(call.name == "BNODE" and call.operands for call in _calls(expression))
    if not names_blank_node or _solution_id(rows.values):
        return rows
    return rows.extended({_SOLUTION_ID + rows.context.name(): Value(_RANDOM["STRUUID"], True)})


def is_volatile(expression: Expression) -> bool:
    """Whether it gives another value each time, so that it must be worked out for each solution."""
    return any(call.name in _RANDOM for call in _calls(expression))


def variables_read_as_text(expression: Expression) -> Iterator[str]:
    """The variables whose IRIs an expression will look up."""
    for call in _calls(expression):
        if (
            call.name in ("STR", f"<{XSD}string>")
            and call.operands
            and is_variable(call.operands[0])
        ):
            yield str(call.operands[0])


def _calls(expression: Expression) -> Iterator[Call]:
    waiting = [expression]
    while waiting:
        if isinstance(call := waiting.pop(), Call):
            yield call
            waiting += call.operands


def _solution_id(values: Mapping[str, Value]) -> str | None:
    ids = (value for name, value in values.items() if name.startswith(_SOLUTION_ID))
    return next((value[Kind.STRING] for value in ids if value.certain), None)


def _repeats(value: Value, operands: list[Value]) -> bool:
    """Whether the SQL of a value has more copies of a long operand than the call has."""
    long = [
        part for each in operands for part in each.parts.values() if len(part) > _LONGEST_REPEATED
    ]
    sql = " ".join(value.parts.values())
    return any(sql.count(part) > long.count(part) for part in set(long))
