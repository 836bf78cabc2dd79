"""Whether EXISTS may be run as a join.

The standard puts each solution's values into the pattern. A join finds the pattern's own
solutions first, which comes to the same unless an inner part looks at an outer variable.
"""

from collections.abc import Set

from fondsgraph.sparql.compiler.syntax import (
    Bind,
    Element,
    Group,
    Select,
    Side,
    Triple,
    Union,
    variables_in,
)
from fondsgraph.sparql.errors import DeclinedError


def check_joinable(group: Group, outer: Set[str]) -> None:
    """Raises DeclinedError if not. The group's own filters may see the outer variables."""
    _certain(Group(group.elements), outer)


def _certain(element: Element, outer: Set[str]) -> set[str]:
    """The variables that an element binds in every solution."""
    if isinstance(element, Triple):
        return set(variables_in(element))
    if isinstance(element, Union):
        return set.intersection(*(_certain(branch, outer) for branch in element.branches))
    if isinstance(element, Select):
        _check(outer.isdisjoint(variables_in(element)))
    if not isinstance(element, Group):
        return set()
    certain: set[str] = set()
    for each in element.elements:
        if isinstance(each, Side | Bind):
            _check(outer & set(variables_in(each)) <= certain)
        if isinstance(each, Side) and each.keyword == "MINUS":
            _check(not certain.isdisjoint(_certain(each.group, outer)))
        certain |= _certain(each, outer)
    _check(all(outer & set(variables_in(each)) <= certain for each in element.filters))
    return certain


def _check(condition: bool) -> None:
    if not condition:
        raise DeclinedError("a part deep within EXISTS depends on a variable from outside it")
