"""Turns groups and subqueries into relations."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from fondsgraph.sparql.compiler import correlation, paths, probes, windows
from fondsgraph.sparql.compiler.aggregates import grouped
from fondsgraph.sparql.compiler.context import Context
from fondsgraph.sparql.compiler.expressions import (
    Scope,
    is_volatile,
    prepared,
    variables_read_as_text,
)
from fondsgraph.sparql.compiler.modifiers import cut_early, modified
from fondsgraph.sparql.compiler.narrowing import Seeds
from fondsgraph.sparql.compiler.relations import (
    ASCENDING,
    Relation,
    Values,
    compatible,
    joined,
    merged,
    selected,
    union,
)
from fondsgraph.sparql.compiler.sql import all_of, any_of
from fondsgraph.sparql.compiler.syntax import (
    Bind,
    Call,
    Element,
    Expression,
    Given,
    Group,
    Select,
    Side,
    Table,
    Triple,
    Union,
    patterns_in,
    variables_in,
    variables_in_scope,
)
from fondsgraph.sparql.literals import Kind

_READ_TEXT = ("MIN", "MAX", "GROUP_CONCAT")


def solutions(context: Context, select: Select, seeds: Seeds) -> Relation:
    """The rows of a query or a subquery. Raises QueryError."""
    outer_key = select.outer_key
    select = select if outer_key else cut_early(select)
    if select.table and not select.keys and not select.aggregates:
        seeds = seeds.narrowed(context, Group([select.table]))
    if early := windows.first_rows(context, select, partial(_group, context, select.where)):
        rows, select = early, replace(select, distinct=False)
    else:
        rows = _group(context, select.where, seeds)
    if select.keys or select.aggregates:
        # COUNT(DISTINCT *) must not tell rows apart by a blank node or by a stop on a path.
        rows = _without(rows, *(v for v in rows.values if v[0] != "?" and v != outer_key))
        operands = [Bind(each.operand, each.variable) for each in select.aggregates if each.operand]
        for binding in (*select.keys, *operands):
            rows = rows if binding.expression == binding.variable else _bound(rows, binding)
        rows = rows.labelled(e.variable for e in select.aggregates if e.name in _READ_TEXT)
        rows = grouped(rows, [*dict.fromkeys(k.variable for k in select.keys)], select.aggregates)
    rows = _filtered(rows, select.having)
    if select.table:
        rows = joined("INNER", rows, paths.table_rows(context, select.table))
    for binding in select.bindings:
        rows = _bound(rows, binding)
    keys = []
    for expression, descends in select.order:
        rows = _bound(rows, Bind(expression, variable := f"_{context.name()}"))
        keys.append((variable, descends))
    if outer_key:
        rows = modified(rows, replace(select, limit=None, offset=0), keys)
        return correlation.sliced(rows, outer_key, select.limit, select.offset)
    return modified(rows, select, keys)


def _group(context: Context, group: Group, seeds: Seeds) -> Relation:
    rows: Relation | None = None
    waiting: list[Element] = []
    filters = [*group.filters]
    elements: list[Element] = []
    for each in group.elements:
        elements += paths.steps_of(context, each) if isinstance(each, Triple) else [each]
    seeds = seeds.narrowed(context, Group(elements, [*filters]))
    for element in (*elements, None):
        if element and not isinstance(element, Side | Bind):
            waiting.append(element)
        else:
            rows = _join_all(context, rows, waiting, filters, seeds)
            if isinstance(element, Side):
                rows = _beside(rows, element)
            elif isinstance(element, Bind):
                rows = _assigned(rows, element)
    assert rows
    return _filtered(rows, filters)


def _join_all(
    context: Context,
    rows: Relation | None,
    waiting: list[Element],
    filters: list[Expression],
    seeds: Seeds,
) -> Relation:
    """Empties `waiting`, and takes from `filters` those that can be decided on the way.

    DuckDB chooses the order of the joins. This one lets the parts with few rows narrow the
    others, and gives paths their starting points.
    """

    def turn(element: Element) -> tuple[bool, bool, bool]:
        variables = set(variables_in(element))
        is_apart = rows is not None and variables.isdisjoint(rows.values)
        is_path = isinstance(element, Triple) and paths.is_repeated(element.verb)
        return not _has_few_rows(element), is_apart, is_path and len(variables) > 1

    while waiting:
        waiting.remove(element := min(waiting, key=turn))
        found = _element(context, element, seeds.plus(rows) if rows else seeds)
        if not isinstance(element, Triple):
            seeds = seeds.plus(found).narrowed(context, Group([*waiting]))
        rows = seeds.marked(joined("INNER", rows, found) if rows else found)
        for condition in [each for each in filters if _is_decided(each, rows)]:
            filters.remove(condition)
            rows = _filtered(rows, [condition])
    return rows or selected(context, {})


def _has_few_rows(element: Element) -> bool:
    if isinstance(element, Group) and len(element.elements) == 1:
        return _has_few_rows(element.elements[0])
    return isinstance(element, Table | Given | Select)


def _subquery(context: Context, select: Select, seeds: Seeds) -> Relation:
    """One that cuts or groups its rows is run at once, as they may be few enough to be seeds."""
    is_cut = select.limit is not None or select.offset
    shared = [] if is_cut else correlation.shared_with_outside(select)
    nodes = {variable: seeds.nodes[variable] for variable in shared if variable in seeds.nodes}
    rows = solutions(context, select, Seeds(nodes=nodes))
    joining = [v for v in rows.values if v in context.joined and rows[v].certain]
    columns = {v: column for v in joining if (column := rows[v][Kind.NODE])}
    may_be_few = select.keys or (select.limit is not None and select.limit <= probes.FEW)
    if select.outer_key or not (columns and may_be_few and probes.is_worthwhile(context)):
        return rows
    table, _ = context.stored(f"FROM {rows.source}")
    found = {v: probes.nodes_in(context, table, column) for v, column in columns.items()}
    few = Seeds(nodes={v: nodes for v, nodes in found.items() if nodes is not None})
    return few.marked(replace(rows, source=table))


def _element(context: Context, element: Element, seeds: Seeds) -> Relation:
    match element:
        case Triple():
            return paths.matches(context, element, seeds)
        case Table():
            return paths.table_rows(context, element)
        case Given():
            return selected(context, element.values, f"FROM {element.table}")
        case Union():
            return union(context, [_group(context, each, seeds) for each in element.branches])
        case Select():
            return _subquery(context, element, seeds)
    assert isinstance(element, Group)
    return _group(context, element, seeds)


def _beside(rows: Relation, side: Side) -> Relation:
    if side.keyword == "OPTIONAL":
        return _correlated("LEFT", rows, side.group)
    if side.keyword == "LATERAL" and side.is_volatile:
        return _for_each_solution("INNER", rows, side.group, each_row=True)
    if side.keyword == "LATERAL":
        return _correlated("INNER", rows, side.group)
    other = _group(rows.context, side.group, Seeds().plus(rows))
    own = variables_in_scope(side.group)
    shared = any_of(all_of([rows[v].bound, other[v].bound]) for v in own)
    return rows if shared == "false" else joined("ANTI", rows, other, lambda _: shared)


def _correlated(how: str, rows: Relation, group: Group) -> Relation:
    """A join with a group whose filters see both sides."""
    fits = correlation.has_joinable_filters if how == "LEFT" else correlation.is_joinable
    if not fits(group, rows.values.keys()):
        return _for_each_solution(how, rows, group)
    other = _group(rows.context, Group(group.elements), Seeds().plus(rows))
    other = _filtered(other, own := [each for each in group.filters if _is_decided(each, other)])
    filters = [each for each in group.filters if each not in own]
    texts = [variable for each in filters for variable in variables_read_as_text(each)]

    def condition(values: Values) -> str:
        return all_of(map(_scope(rows.context, values, Seeds()).truth, filters))

    return joined(how, rows.labelled(texts), other.labelled(texts), condition)


def _for_each_solution(how: str, rows: Relation, group: Group, each_row: bool = False) -> Relation:
    """As `_correlated`, for a group whose inner parts need the values of the rows."""
    rows, given = correlation.keyed(rows, group, each_row)
    if how == "LEFT":  # only the filters of an OPTIONAL see the rows before it
        group = Group([given, Group(group.elements)], group.filters)
    else:
        group = correlation.injected(group, given)
    found = _group(rows.context, group, Seeds())
    # The key already makes the two sides agree on what the outer solution binds.
    settled = [v for v in found.values if rows[v].certain or how in ("SEMI", "ANTI")]
    both = joined(how, rows, _without(found, *(v for v in settled if v != given.key)))
    if how == "INNER" and found.order:
        keys = ((part, ASCENDING) for part in rows[given.key].parts.values())
        both.order = (*rows.order, *keys, *found.order)
    return _without(both, given.key)


def _with_tests(rows: Relation, expression: Expression) -> tuple[Relation, Expression]:
    """Work out beforehand each EXISTS that cannot be a subquery, and put its result in."""
    outer = rows.values.keys()
    if all(correlation.is_joinable(each, outer) for each in patterns_in(expression)):
        return rows, expression
    if isinstance(expression, Call):
        operands = []
        for operand in expression.operands:
            rows, operand = _with_tests(rows, operand)
            operands.append(operand)
        return rows, replace(expression, operands=tuple(operands))
    assert isinstance(expression, Group)
    rows, given = correlation.keyed(rows, expression)
    found = _group(rows.context, correlation.injected(expression, given), Seeds())
    passed = f"_{rows.context.name()}"
    keys = dict.fromkeys((given.key, passed), found[given.key])
    rows = joined("LEFT", rows, selected(rows.context, keys, f"FROM {found.source}", distinct=True))
    return _without(rows, given.key), Call("BOUND", (passed,))


def _without(rows: Relation, *variables: str) -> Relation:
    return replace(rows, values={v: each for v, each in rows.values.items() if v not in variables})


def _assigned(rows: Relation, binding: Bind) -> Relation:
    """BIND. Within EXISTS the variable may have an outer value, which the new one must equal."""
    variable = binding.variable
    if variable not in rows.values:
        return _bound(rows, binding)
    rows = _bound(rows, Bind(binding.expression, hidden := f"_{rows.context.name()}"))
    old, new = {variable: rows[variable]}, {variable: rows[hidden]}
    return rows.where(compatible(old, new)).extended(merged(old, new))


def _is_decided(condition: Expression, rows: Relation) -> bool:
    are_bound = all(rows[variable].certain for variable in variables_in(condition))
    return are_bound and not is_volatile(condition)


def _filtered(rows: Relation, filters: Sequence[Expression]) -> Relation:
    for condition in filters:
        match condition:
            case Group() as pattern:
                rows = _correlated("SEMI", rows, pattern)
            case Call("!", [Group() as pattern]):
                rows = _correlated("ANTI", rows, pattern)
            case _:
                rows, condition = _with_tests(rows, condition)
                rows = rows.labelled(variables_read_as_text(condition))
                rows = rows.where(
                    _scope(rows.context, rows.values, Seeds().plus(rows)).truth(condition)
                )
    return rows


def _bound(rows: Relation, binding: Bind) -> Relation:
    rows, expression = _with_tests(rows, binding.expression)
    binding = replace(binding, expression=expression)
    rows = prepared(rows, binding.expression)
    value = _scope(rows.context, rows.values, Seeds().plus(rows)).value(binding.expression)
    if isinstance(binding.expression, str) and not value.term:  # its columns are there
        return replace(rows, values={**rows.values, binding.variable: value})
    return rows.extended({binding.variable: value})


def _scope(context: Context, values: Values, seeds: Seeds) -> Scope:
    def exists(pattern: Group) -> str:
        found = _group(context, Group(pattern.elements), seeds)
        inner = _scope(context, merged(values, found.values), Seeds())
        conditions = [compatible(values, found.values), *map(inner.truth, pattern.filters)]
        return f"EXISTS (FROM {found.source} WHERE {all_of(conditions)})"

    return Scope(context, values, exists)
