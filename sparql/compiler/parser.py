"""Reads the guard's tokens into a tree. It expects valid syntax, which `syntax_check` sees to."""

from collections.abc import Sequence

from fondsgraph.model.errors import QueryError
from fondsgraph.model.notes import Note
from fondsgraph.model.terms import LiteralTerm, plain
from fondsgraph.model.translations import N_
from fondsgraph.sparql.compiler import repeats
from fondsgraph.sparql.compiler.cursor import Cursor
from fondsgraph.sparql.compiler.syntax import (
    Aggregate,
    Bind,
    Call,
    Element,
    Expression,
    Group,
    Query,
    Select,
    Side,
    Table,
    Triple,
    Union,
    is_variable,
)
from fondsgraph.sparql.jobs import Token

_AGGREGATES = ("COUNT", "SUM", "MIN", "MAX", "AVG", "SAMPLE", "GROUP_CONCAT")
_AFTER_CONDITIONS = ("HAVING", "ORDER", "LIMIT", "OFFSET", "VALUES", "}")


def parsed(tokens: Sequence[Token]) -> Query:
    """The tree of a valid query. Raises QueryError."""
    return _Parser(tokens).query()


class _Parser(Cursor):
    def __init__(self, tokens: Sequence[Token]) -> None:
        super().__init__(tokens)
        # Innermost last, where an aggregate would belong. None is a place that allows none.
        self._open: list[Select | None] = []
        self._volatile_calls = 0

    def query(self) -> Query:
        form = self.take()
        template: list[Element] = []
        described: list[str] | None = []
        is_short = form == "CONSTRUCT" and self.next.text != "{"
        if form == "CONSTRUCT" and not is_short:
            template = self._group().elements
        elif form == "DESCRIBE":
            described = None if self.accept("*") else self._terms("iri", "variable")
        select = self._select(has_projection=form == "SELECT")
        if self.next.kind != "end":
            raise self.unexpected()
        triples = select.where.elements if is_short else template
        return Query(form, select, [t for t in triples if isinstance(t, Triple)], described)

    def _terms(self, *kinds: str) -> list[str]:
        terms = []
        while self.next.kind in kinds:
            terms.append(self.take())
        return terms

    def _select(self, has_projection: bool = True) -> Select:
        select = Select(place=self.next.offset)
        self._open.append(select)
        if has_projection:
            self._projection(select)
        if self.accept("WHERE") or self.next.text == "{":
            select.where = self._group()
        if self.accept("GROUP"):
            self.expect("BY")
            while self._has_condition():
                key = self._key()
                select.keys.append(key)
                if is_variable(key.expression):  # GROUP BY (?a AS ?b) leaves ?a visible too
                    select.keys.append(Bind(key.expression, str(key.expression)))
        if self.accept("HAVING"):
            while self._has_condition():
                select.having.append(self._primary())
        if self.accept("ORDER"):
            self.expect("BY")
            while self._has_condition():
                descends = self.accept("ASC", "DESC") == "DESC"
                select.order.append((self._primary(), descends))
        while word := self.accept("LIMIT", "OFFSET"):
            setattr(select, word.lower(), int(self.take()))
        if self.accept("VALUES"):
            select.table = self._table()
        self._open.pop()
        return select

    def _has_condition(self) -> bool:
        return self.next.kind != "end" and self.next.text not in _AFTER_CONDITIONS

    def _projection(self, select: Select) -> None:
        select.distinct = bool(self.accept("DISTINCT", "REDUCED"))
        if self.accept("*"):
            return
        select.variables = self._terms("variable")
        while self.next.text == "(":
            select.bindings.append(self._key())
            select.variables += [select.bindings[-1].variable, *self._terms("variable")]

    def _key(self) -> Bind:
        """An expression that may be named with AS."""
        variable, place = None, self.next.offset
        if self.accept("("):
            expression = self._expression()
            place = self.next.offset
            variable = self.accept("AS") and self.take()
            self.expect(")")
        else:
            expression = self._primary()
        own_name = str(expression) if is_variable(expression) else self.hidden_variable()
        return Bind(expression, variable or own_name, place)

    def _table(self) -> Table:
        def value() -> str | None:
            return None if self.accept("UNDEF") else self.term()

        place, in_rows = self.next.offset, self.accept("(")
        table = Table(self._terms("variable"), [], place)
        self.expect(*(")", "{") if in_rows else "{")
        while not self.accept("}"):
            if self.next.kind == "hits":
                table.rows.extend([iri] for iri in self.take().split())
                continue
            if not in_rows:
                table.rows.append([value()])
                continue
            self.expect("(")
            table.rows.append([value() for _ in table.variables])
            self.expect(")")
        return table

    def _group(self) -> Group:
        self.expect("{")
        group = Group()
        self._open.append(None)
        while not self.accept("}"):
            if self.accept("."):
                continue
            if self.accept("FILTER"):
                group.filters.append(self._primary())
            else:
                self._element(group.elements)
        self._open.pop()
        return Group(group.elements, repeats.filters(group.filters, self.hidden_variable))

    def _element(self, elements: list[Element]) -> None:
        if self.accept("SELECT"):
            elements.append(self._select())
        elif keyword := self.accept("OPTIONAL", "MINUS", "LATERAL"):
            calls_before, group = self._volatile_calls, self._group()
            elements.append(Side(keyword, group, self._volatile_calls > calls_before))
        elif self.accept("BIND"):
            elements.append(self._key())
        elif self.accept("VALUES"):
            elements.append(self._table())
        elif self.next.text == "{":
            calls_before, branches = self._volatile_calls, self.listed(self._group, "UNION")
            if self._volatile_calls == calls_before:
                branches = repeats.union_branches(branches, self.hidden_variable)
            elements.append(Union(branches) if branches[1:] else branches[0])
        else:
            self.statement(elements)

    def _expression(self) -> Expression:
        def conjunction() -> Expression:
            return repeats.junction("&&", self.listed(self._comparison, "&&"))

        return repeats.junction("||", self.listed(conjunction, "||"))

    def _comparison(self) -> Expression:
        left = self._sum()
        if operator := self.accept("=", "!=", "<", ">", "<=", ">="):
            return Call(operator, (left, self._sum()))
        is_negated = self.accept("NOT")
        if not self.accept("IN"):
            return left
        found = Call("IN", (left, *self._operands()))
        return Call("!", (found,)) if is_negated else found

    def _sum(self) -> Expression:
        left = self._product()
        while operator := self.accept("+", "-"):
            left = Call(operator, (left, self._product()))
        return left

    def _product(self) -> Expression:
        left = self._unary()
        while operator := self.accept("*", "/"):
            left = Call(operator, (left, self._unary()))
        return left

    def _unary(self) -> Expression:
        operator = self.accept("!", "+", "-")
        return Call(operator, (self._unary(),)) if operator else self._primary()

    def _primary(self) -> Expression:
        if self.accept("("):
            expression = self._expression()
            self.expect(")")
            return expression
        if self.accept("NOT"):
            return Call("!", (self._primary(),))
        if self.accept("EXISTS"):
            return self._group()
        if self.next.text in _AGGREGATES:
            return self._aggregate()
        if self.next.kind == "word" and self.next.text not in ("true", "false"):
            self._volatile_calls += self.next.text in repeats.VOLATILE
            return Call(self.take(), self._operands())
        is_iri, value = self.next.kind == "iri", self.term()
        return Call(value, self._operands()) if is_iri and self.next.text == "(" else value

    def _operands(self) -> tuple[Expression, ...]:
        self.expect("(")
        operands = [] if self.next.text == ")" else self.listed(self._expression, ",")
        self.expect(")")
        return tuple(operands)

    def _aggregate(self) -> str:
        name, separator, select = self.take(), " ", self._open[-1]
        if select is None:
            cause = N_(
                "%(name)s may stand only in SELECT, HAVING and ORDER BY, and not within another "
                "aggregate. Work it out in a subquery"
            )
            raise QueryError(Note(cause, {"name": name}))
        self.expect("(")
        distinct = bool(self.accept("DISTINCT"))
        self._open.append(None)
        operand = None if self.accept("*") else self._expression()
        self._open.pop()
        if self.accept(";"):
            self.expect("SEPARATOR", "=")
            separator = plain(LiteralTerm(self.take()))
        self.expect(")")
        variable = self.hidden_variable()
        select.aggregates.append(Aggregate(name, distinct, operand, separator, variable))
        return variable
