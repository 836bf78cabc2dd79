"""Brings a cover that is nested in another way into the nesting of the mapping.

The published table has lost most of its levels, so ours are inferred, and a cover that is true to
the official XSD may differ. The table's order is certain, and decides what is plausible.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from difflib import get_close_matches

from fondsgraph.model.errors import InputError
from fondsgraph.model.findings import Fault, Place, Severity
from fondsgraph.model.notes import Note
from fondsgraph.model.translations import N_
from fondsgraph.model.tree import Element
from fondsgraph.schemas.aes.fields import COVER
from fondsgraph.schemas.aes.restriction import says_something
from fondsgraph.schemas.mapping import Group


@dataclass(frozen=True, slots=True)
class _Home:
    """`path` names the elements from the root to the parent. EXT has no `group`."""

    path: list[str]
    group: Group | None


def _homes_below(group: Group, path: list[str]) -> Iterator[tuple[str, _Home]]:
    for name, field in group.elements.items():
        inner = field.type if isinstance(field.type, Group) else None
        yield name, _Home(path, inner)
        if inner:
            yield from _homes_below(inner, [*path, name])


# No element name occurs twice in the table, so a name tells where its element belongs.
_HOMES = {COVER.name: _Home([], COVER), **dict(_homes_below(COVER, [COVER.name]))}
_RANKS = {name: rank for rank, name in enumerate(_HOMES)}


def prepare(root: Element, file: str) -> list[Fault]:
    """Move what stands at another depth, with a warning each. Raises InputError for an e-document."""
    if _is_e_document(root):
        raise InputError(
            file,
            Note(
                N_(
                    "this is an archival electronic document (архівний електронний документ, "
                    "АЕД). It has the root UIO as a case's cover (AES) has, but is another "
                    "format, which is not read. Give the cover of its case."
                )
            ),
            root.line or None,
        )
    faults: list[Fault] = []
    _settle([root], faults)
    _put_restriction_first(root)
    return faults


def _outside_ext(element: Element) -> Iterator[Element]:
    yield element
    for child in element.children:
        if child.name != "EXT":
            yield from _outside_ext(child)


def _is_e_document(root: Element) -> bool:
    """The two formats share most names. An e-document has others too, and lists no sheets."""
    names: set[str] = set()
    lists_a_case = False
    for element in _outside_ext(root):
        if "pageRecord" in element.attributes:
            return False
        names.add(element.name)
        lists_a_case |= "titleFolderMetadataArchivalPreserv" in element.attributes
    if "FileRestrictionAccess" in names:
        return True
    if lists_a_case or root.find("Access", "PersFileRestrictionAccess"):
        return False
    return any(not get_close_matches(name, _HOMES, n=1, cutoff=0.85) for name in names)


def _settle(lineage: list[Element], faults: list[Fault]) -> None:
    """Give each child of the last element of `lineage` its place, and so on down."""
    parent = lineage[-1]
    children, parent.children = parent.children, []
    for child in children:
        new_lineage = _lineage_of_home(child.name, lineage)
        if new_lineage and new_lineage[-1] is not parent:
            _insert_in_order(new_lineage[-1], child)
            faults.append(_moved(child.name, child, parent, new_lineage[-1]))
        else:
            parent.children.append(child)
        if new_lineage and _HOMES[child.name].group:
            _settle([*new_lineage, child], faults)
            _move_attributes(child, new_lineage[-1], faults)
            _move_attributes(new_lineage[-1], child, faults)


def _lineage_of_home(name: str, lineage: list[Element]) -> list[Element] | None:
    """The elements down to the one that `name` belongs in, if a slip of depth can explain it."""
    if name not in _HOMES or name == COVER.name:
        return None
    home, here = _HOMES[name].path, [element.name for element in lineage]
    if here[: len(home)] == home:
        return lineage[: len(home)] if _RANKS[here[-1]] < _RANKS[name] else None
    if home[: len(here)] != here:
        return None
    found = [*lineage]
    for step in home[len(here) :]:
        latest = next((e for e in reversed(found[-1].children) if e.name == step), None)
        if latest is None:
            return None
        found.append(latest)
    return found


def _insert_in_order(parent: Element, child: Element) -> None:
    index = len(parent.children)
    while index and _RANKS.get(parent.children[index - 1].name, 0) > _RANKS[child.name]:
        index -= 1
    parent.children.insert(index, child)


def _move_attributes(source: Element, target: Element, faults: list[Fault]) -> None:
    """Between a parent and its only child of that name, an attribute has just one meaning."""
    own, other = _HOMES[source.name].group, _HOMES[target.name].group
    assert own and other
    between = own.elements.get(target.name) or other.elements[source.name]
    if not between.repeats:
        for name in [*source.attributes]:
            if name in other.attributes and name not in own.attributes | target.attributes:
                target.attributes[name] = source.attributes.pop(name)
                faults.append(_moved(name, source, source, target))


def _moved(name: str, at: Element, parent: Element, home: Element) -> Fault:
    details = {"parent": parent.name, "home": home.name}
    place = Place(at.line or None)
    return Fault("other-nesting", place, name, details=details, severity=Severity.WARNING)


def _put_restriction_first(root: Element) -> None:
    """Of several Access elements only the first is read, and it must not hide a restriction."""
    places = [index for index, child in enumerate(root.children) if child.name == "Access"]
    if places:
        strictest = max(places, key=lambda index: _strictness(root.children[index]))
        root.children.insert(places[0], root.children.pop(strictest))


def _strictness(access: Element) -> tuple[bool, bool]:
    marking = access.attributes.get("nameRequisitesFileRestrictionAccess", "")
    return access.attributes.get("codeAccess") != "0", says_something(marking)
