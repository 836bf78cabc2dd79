"""Makes valid EAD 2002 of the HTML that holds a field's markup, whatever stands in it.

An element that the schema does not allow where it stands is written as `emph` or `p`, with its own
name in `altrender`.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from lxml import etree

from fondsgraph.export.ead import grammar
from fondsgraph.export.ead.elements import XmlElement, element, name_of
from fondsgraph.model.text import for_xml
from fondsgraph.model.tree import Element
from fondsgraph.schemas.cross_references import NUMBER
from fondsgraph.schemas.ead.markup import EAD_NAMES, ELEMENT
from fondsgraph.schemas.qualifiers import parse_html

OnPointer = Callable[[XmlElement, str], None]
"""Takes an element that points to a unit, and the number of its link."""

_NUMBER = NUMBER.removeprefix("data-")
_HOSTS = {"legalstatus": "accessrestrict"}


def tree_of(html: str) -> Element | None:
    """The HTML under EAD's names, in an element with no name. None if it is not well-formed."""
    parsed = parse_html(html)
    return None if parsed is None else _in_ead(parsed)


def _in_ead(parsed: etree._Element) -> Element:
    given = {str(key): str(value) for key, value in parsed.items()}
    name = given.get("class") or EAD_NAMES.get(str(parsed.tag), "emph")
    attributes = {
        key.removeprefix("data-"): value
        for key, value in given.items()
        if (key.startswith("data-") or key == "href") and key not in ("data-id", "data-audience")
    }
    children = [_in_ead(child) for child in parsed]
    return Element(name, "", attributes, children, parsed.text or "", parsed.tail or "")


class MarkupWriter:
    """Writes the markup of one field."""

    def __init__(self, on_pointer: OnPointer) -> None:
        self._on_pointer = on_pointer

    def field(self, tree: Element, allowed: Sequence[str]) -> XmlElement:
        """The field under its own name if that is `allowed` and fits, and else as a note."""
        made = self._as_itself(tree) if tree.name in allowed else None
        if made is None:
            attributes = {ELEMENT: tree.name, **tree.attributes}
            made = self._prose(
                replace(tree, name=_HOSTS.get(tree.name, "odd"), attributes=attributes)
            )
        return made

    def _as_itself(self, tree: Element) -> XmlElement | None:
        if tree.name in grammar.PROSE:
            return self._prose(tree)
        if tree.name in grammar.MIXED:
            has_content = tree.children or (tree.text and tree.name in grammar.EMPTY)
            if has_content and not grammar.MIXED[tree.name]:
                return None
            return self._mixed(tree)
        pattern = grammar.SEQUENCES.get(tree.name)
        names = "".join(f"{child.name} " for child in tree.children)
        if pattern is None or _has_text(tree) or not pattern.fullmatch(names):
            return None
        made = self._start(tree)
        for child in tree.children:
            if (inner := self._as_itself(child)) is None:
                return None
            made.append(inner)
        if tree.name == "tgroup" and not made.get("cols"):
            rows = (row for part in tree.children for row in part.children)
            made.set("cols", str(max(len(row.children) for row in rows)))
        return made

    def _start(self, tree: Element) -> XmlElement:
        attributes = dict(tree.attributes)
        number = attributes.pop(_NUMBER, "")
        made = element(tree.name, "", attributes)
        if number:
            self._on_pointer(made, number)
        return made

    def _mixed(self, tree: Element) -> XmlElement:
        made = self._start(tree)
        made.text = for_xml(tree.text) or None
        for child in tree.children:
            inner = self._as_itself(child) if child.name in grammar.MIXED[tree.name] else None
            made.append(self._stand_in("emph", child) if inner is None else inner)
            made[-1].tail = for_xml(child.tail) or None
        return made

    def _stand_in(self, name: str, tree: Element) -> XmlElement:
        attributes = {ELEMENT: tree.name, **tree.attributes}
        children = tree.children
        if tree.name not in grammar.MIXED and not _has_text(tree):  # or their words would join
            children = [replace(child, tail=" ") for child in children]
        return self._mixed(Element(name, "", attributes, children, tree.text))

    def _prose(self, tree: Element) -> XmlElement:
        made, allowed = self._start(tree), grammar.PROSE[tree.name]
        for at, child in enumerate(_in_blocks(tree, allowed)):
            is_head = at == 0 and child.name == "head" and tree.name in grammar.HEADED
            inner = self._as_itself(child) if is_head or child.name in allowed else None
            made.append(self._stand_in("p", child) if inner is None else inner)
        if all(name_of(child) == "head" for child in made):
            made.append(element("p"))
        return made


def _has_text(tree: Element) -> bool:
    return bool(tree.text.strip()) or any(child.tail.strip() for child in tree.children)


def _in_blocks(tree: Element, allowed: frozenset[str]) -> Iterator[Element]:
    """The children, with a paragraph round each run of text and phrases."""
    has_text = _has_text(tree)
    run = Element("p", text=tree.text)
    for child in tree.children:
        if child.name in grammar.MIXED["label"]:
            is_phrase = has_text or child.name not in allowed
        else:
            is_phrase = has_text and child.name not in (*allowed, "head")
        if is_phrase:
            run.children.append(child)
            continue
        if run.children or run.text.strip():
            yield run
        yield child
        run = Element("p", text=child.tail)
    if run.children or run.text.strip():
        yield run
