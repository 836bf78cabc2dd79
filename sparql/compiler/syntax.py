"""The tree of a query. A term is its N-Triples text, and a variable is its name with `?`."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from fondsgraph.sparql.compiler.values import Value


@dataclass(frozen=True, slots=True)
class Call:
    """An operator or a function with its operands."""

    name: str
    operands: tuple["Expression", ...]


@dataclass(frozen=True, slots=True)
class Path:
    """One of `/ | ^ + * ?` with its steps, or `!` with the predicates that it leaves out."""

    operator: str
    steps: tuple["Path | str", ...]


@dataclass(frozen=True, slots=True)
class Triple:
    """A triple pattern or a path pattern."""

    subject: str
    verb: Path | str
    object: str


@dataclass(frozen=True, slots=True)
class Bind:
    """An expression and the variable that takes its value."""

    expression: "Expression"
    variable: str
    place: int = field(default=0, compare=False)
    """The offset in the query's text, for messages."""


@dataclass(frozen=True, slots=True)
class Table:
    """VALUES. None is UNDEF."""

    variables: list[str]
    rows: list[list[str | None]]
    place: int = field(default=0, compare=False)


@dataclass(frozen=True, slots=True)
class Group:
    """A group pattern, which a query writes in braces."""

    elements: list["Element"] = field(default_factory=list)
    filters: list["Expression"] = field(default_factory=list)


@dataclass(frozen=True, slots=True)
class Union:
    """Groups with UNION between them."""

    branches: list[Group]


@dataclass(frozen=True, slots=True)
class Side:
    """A group after OPTIONAL, MINUS or LATERAL."""

    keyword: str
    group: Group
    is_volatile: bool = False
    """It calls a function such as RAND, which gives another value each time."""


@dataclass(frozen=True, slots=True)
class Given:
    """A table of the outer solutions that EXISTS or LATERAL runs for. `key` tells them apart."""

    table: str
    values: Mapping[str, Value]
    key: str


@dataclass(frozen=True, slots=True)
class Aggregate:
    """An aggregate, for which a hidden variable stands. COUNT(*) has no operand."""

    name: str
    distinct: bool
    operand: "Expression | None"
    separator: str
    variable: str


@dataclass(slots=True)
class Select:
    """A pattern with its modifiers. No `variables` means all."""

    where: Group = field(default_factory=Group)
    variables: list[str] | None = None
    bindings: list[Bind] = field(default_factory=list)
    distinct: bool = False
    keys: list[Bind] = field(default_factory=list)
    aggregates: list[Aggregate] = field(default_factory=list)
    having: list["Expression"] = field(default_factory=list)
    order: list[tuple["Expression", bool]] = field(default_factory=list)
    """Each with whether it descends."""
    limit: int | None = None
    offset: int = 0
    table: Table | None = None
    place: int = field(default=0, compare=False)
    outer_key: str | None = None
    """Set in a subquery that runs once for each outer solution."""


@dataclass(frozen=True, slots=True)
class Query:
    """A whole query. `described` is None for DESCRIBE *."""

    form: str
    select: Select
    template: list[Triple]
    described: list[str] | None


Expression = str | Call | Group
"""A group stands for EXISTS."""
Element = Triple | Bind | Table | Group | Union | Side | Select | Given


def is_variable(term: object) -> bool:
    """A blank node in a pattern is a variable that `*` does not show."""
    return isinstance(term, str) and term[0] in "?_"


def patterns_in(expression: Expression) -> Iterator[Group]:
    """The pattern of each EXISTS in an expression."""
    if isinstance(expression, Group):
        yield expression
    elif isinstance(expression, Call):
        for operand in expression.operands:
            yield from patterns_in(operand)


def variables_in(part: Element | Expression) -> Iterator[str]:
    """Every variable that a part names and that may be seen from outside it."""
    inner: list[Element | Expression]
    match part:
        case str():
            yield from [part] * is_variable(part)
            return
        case Call():
            inner = [*part.operands]
        case Triple():
            inner = [t for t in (part.subject, part.verb, part.object) if isinstance(t, str)]
        case Bind():
            inner = [part.expression, part.variable]
        case Table():
            inner = [*part.variables]
        case Given():
            inner = [*part.values]
        case Group():
            inner = [*part.elements, *part.filters]
        case Union():
            inner = [*part.branches]
        case Side():
            inner = [part.group]
        case Select():
            inner = [*part.variables] if part.variables else [part.where]
            inner += [part.table] if part.table else []
    for each in inner:
        yield from variables_in(each)


def variables_in_scope(element: Element) -> list[str]:
    """The named variables that an element may bind. They are what `SELECT *` shows."""
    inner: list[Element]
    match element:
        case Select() if element.variables:
            return [variable for variable in element.variables if variable[0] == "?"]
        case Select():
            inner = [element.where, element.table] if element.table else [element.where]
        case Bind():
            return [element.variable]
        case Given():
            return []
        case Group():
            inner = element.elements
        case Union():
            inner = [*element.branches]
        case Side():
            inner = [] if element.keyword == "MINUS" else [element.group]
        case _:
            return [variable for variable in variables_in(element) if variable[0] == "?"]
    return [*dict.fromkeys(variable for each in inner for variable in variables_in_scope(each))]


def columns_of(select: Select) -> list[str]:
    """The variables of a query's result. Those of `SELECT *` are in alphabetical order."""
    return select.variables or sorted(variables_in_scope(select))


def triples_in(part: Element | Expression) -> Iterator[Triple]:
    """Every triple pattern in a part, also in its subqueries and after EXISTS."""
    inner: list[Element | Expression] = []
    match part:
        case Triple():
            yield part
        case Call():
            inner = [*part.operands]
        case Bind():
            inner = [part.expression]
        case Group():
            inner = [*part.elements, *part.filters]
        case Union():
            inner = [*part.branches]
        case Side():
            inner = [part.group]
        case Select():
            inner = [part.where, *part.bindings, *part.having]
    for each in inner:
        yield from triples_in(each)
