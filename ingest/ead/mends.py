"""Finds the certain mends of an EAD finding aid."""

from collections.abc import Collection
from itertools import accumulate

from fondsgraph.ingest.ead import names
from fondsgraph.ingest.ead.wrappers import roots_in
from fondsgraph.ingest.mends import (
    ValueMends,
    but_for_case,
    mend_attribute_names,
    mend_declarations,
)
from fondsgraph.ingest.text.near_misses import Guess, guess_value
from fondsgraph.ingest.xml.editor import XmlEditor
from fondsgraph.model.tree import Element
from fondsgraph.schemas.ead import LEVELS, WRAPPERS
from fondsgraph.schemas.lexical import canonical

_CLOSED_LISTS = {"audience": ("external", "internal"), "level": tuple(LEVELS)}
_DATES = {"unitdate": "normal", "date": "normal"} | dict.fromkeys(
    ("datesingle", "fromdate", "todate"), "standarddate"
)
_TOP_RANKS = {"eadheader": 0, "control": 0, "frontmatter": 1, "archdesc": 2}
_UNIT_RANKS = {"runner": 0, "head": 0, "did": 1}


def mend_ead(editor: XmlEditor, root: Element) -> None:
    """Give the editor every certain mend below the root's own name."""
    for each in roots_in(root) if root.name.lower() in map(str.lower, WRAPPERS) else [root]:
        _mend_finding_aid(editor, each)


def _mend_finding_aid(editor: XmlEditor, root: Element) -> None:
    values = ValueMends(editor)
    mend_declarations(editor, root, names.NAMESPACES)
    pending = [root]
    for element in pending:
        for name, written in mend_attribute_names(editor, element, names.ATTRIBUTES).items():
            text = element.attributes[written]
            values.consider(element, written, text, _attribute_guess(element.name, name, text))
        if element.name == "quantity" and not canonical(element.text, "decimal"):
            values.consider(element, None, element.text, guess_value(element.text, "decimal"))
        for child in element.children if element.name != "objectxmlwrap" else ():
            known = but_for_case(child.name, names.ELEMENTS)
            if known and child.namespace == root.namespace:
                if known != child.name:
                    editor.rename(child, known)
                    child.name = known
                pending.append(child)
        if element is root:
            _mend_order(editor, element, _TOP_RANKS)
        elif element.name == "archdesc" or element.name in names.COMPONENTS:
            _mend_order(editor, element, _UNIT_RANKS)
    values.finish()


def _attribute_guess(element: str, name: str, text: str) -> Guess:
    if name in _CLOSED_LISTS:
        return _listed(text, _CLOSED_LISTS[name])
    return _dates(text) if _DATES.get(element) == name else Guess()


def _listed(text: str, allowed: Collection[str]) -> Guess:
    meant = but_for_case(text.strip(), allowed)
    return Guess((meant,), certain=True) if meant and meant != text.strip() else Guess()


def _dates(text: str) -> Guess:
    """A date, or a range of two. EAD allows 20151231, of which no guess is certain."""
    ends = [_date(end) for end in text.split("/")]
    if len(ends) > 2 or not all(end.certain or end.certain_if_day_first for end in ends):
        return guess_value(text, "partial-date") if len(ends) == 3 else Guess()
    meant = "/".join(end.readings[0] for end in ends)
    certain = all(end.certain for end in ends)
    return Guess((meant,), certain, not certain) if meant != text.strip() else Guess()


def _date(text: str) -> Guess:
    if canonical(text, "dateTime"):
        return Guess((text,), certain=True)
    return guess_value(text, "partial-date")


def _mend_order(editor: XmlEditor, parent: Element, first: dict[str, int]) -> None:
    """Put the children that must come first there, if each is there once."""
    ranks = [first.get(child.name, len(first)) for child in parent.children]
    leading = [child.name for child in parent.children if child.name in first]
    if ranks == sorted(ranks) or len(set(leading)) < len(leading):
        return
    so_far = zip(parent.children, ranks, accumulate(ranks, max), strict=True)
    late = [child for child, rank, highest in so_far if rank < highest]
    editor.reorder(parent, ranks, late)
