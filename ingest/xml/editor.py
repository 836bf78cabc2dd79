"""Changes XML in its text, so that comments, layout and all that is not changed stay as written."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate, pairwise
from typing import NamedTuple

from fondsgraph.ingest.xml.parser import XmlFile
from fondsgraph.model.findings import Fault, Place, Severity
from fondsgraph.model.tree import XML_SPACE, Element

_MARKUP = re.compile(
    rb"(?P<aside><!--.*?-->|<\?.*?\?>)|<!\[CDATA\[.*?\]\]>"
    rb"|<(?P<closing>/)?(?:[^\s/>:]+:)?(?P<name>[^\s/>]+)(?:[^>\"']++|\"[^\"]*\"|'[^']*')*+>",
    re.DOTALL,
)
_COMMENTS_ON_LINE = re.compile(rb"(?:[ \t]*<!--(?:(?!-->).)*-->)+(?=[ \t]*[\r\n])")
_IN_TEXT = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;"})
_IN_ATTRIBUTE = _IN_TEXT | {ord(character): f"&#{ord(character)};" for character in "\"'\t\n"}


class _Tags(NamedTuple):
    """An element's start tag and end tag, which are one and the same in `<a/>`."""

    start: re.Match[bytes]
    end: re.Match[bytes]


def change(kind: str, place: Place, field: str, old: str = "", new: str = "") -> Fault:
    """The record of one change."""
    details = {"old": old, "new": new}
    return Fault(f"mended-{kind}", place, field, None, old or None, details, Severity.INFO)


class XmlEditor:
    """Collects changes to one file. What an entity or a DTD's default brought in is left alone."""

    def __init__(self, xml: XmlFile) -> None:
        self.changes: list[Fault] = []
        self._xml = xml
        self._edits: list[tuple[int, int, bytes]] = []
        self._moves: list[list[tuple[int, int]]] = []

    @cached_property
    def _tags(self) -> dict[int, _Tags]:
        tags: dict[int, _Tags] = {}
        opened: list[re.Match[bytes]] = []
        for tag in _MARKUP.finditer(self._xml.utf8, self._xml.root.offset):
            if tag["name"] and not tag["closing"]:
                opened.append(tag)
            if tag["closing"] or (tag["name"] and tag[0].endswith(b"/>")):
                start = opened.pop()
                tags[start.start()] = _Tags(start, tag)
        return tags

    def written_attributes(self, element: Element) -> dict[str, re.Match[bytes]]:
        """The attributes in an element's start tag, namespace declarations included."""
        return {found["name"].decode(): found for found in self._xml.attributes_of(element)}

    def rename(self, element: Element, name: str) -> None:
        """Give an element another name, under the same prefix."""
        if tags := self._tags.get(element.offset):
            self._edits += {(*tag.span("name"), name.encode()) for tag in tags}
            self._note("name", element, None, element.name, name)

    def rename_attribute(self, element: Element, old: str, new: str) -> None:
        """Give an attribute a name that the element does not have yet."""
        if written := self.written_attributes(element).get(old):
            self._edits.append((*written.span("name"), new.encode()))
            self._note("name", element, old, old, new)

    def set_value(self, element: Element, attribute: str | None, value: str) -> None:
        """Change an attribute, or else the text of an element that has no children."""
        if attribute is None:
            if self._replace_text(element, value):
                self._note("value" if value else "space", element, None, element.text, value)
        elif self._replace_attribute(element, attribute, value):
            self._note("value", element, attribute, element.attributes[attribute], value)

    def declare(self, element: Element, attribute: str, namespace: str) -> None:
        """Set `xmlns` or `xmlns:prefix` on an element."""
        if tags := self._tags.get(element.offset):
            if not self._replace_attribute(element, attribute, namespace):
                after_name = tags.start.end("name")
                self._edits.append((after_name, after_name, f' {attribute}="{namespace}"'.encode()))
            self._note("namespace", element, None, element.namespace, namespace)

    def reorder(self, parent: Element, ranks: Sequence[int], blamed: Sequence[Element]) -> None:
        """Sort the children by their ranks, unless text stands between. Comments move along."""
        if (parent.text + "".join(child.tail for child in parent.children)).strip(XML_SPACE):
            return
        if any(element.offset not in self._tags for element in (parent, *parent.children)):
            return
        ends = [self._tags[parent.offset].start.end()]
        ends += [self._tags[child.offset].end.end() for child in parent.children]
        cuts = [self._after_comments(end) for end in ends]
        pieces = sorted(zip(ranks, pairwise(cuts), strict=True))
        self._moves.append([piece for _, piece in pieces])
        for child in blamed:
            self._note("order", child, None, "", parent.name)

    def result(self) -> bytes:
        """The changed file, in UTF-8."""
        edits = sorted(self._edits)
        text, done = bytearray(), 0
        for start, end, new in edits:
            text += self._xml.utf8[done:start] + new
            done = end
        text += self._xml.utf8[done:]
        shifts = [0, *accumulate(len(new) - (end - start) for start, end, new in edits)]
        edit_ends = [end for _, end, _ in edits]

        def shifted(offset: int) -> int:
            return offset + shifts[bisect_right(edit_ends, offset)]

        # Sorting changes no length, so the inner moves, done first, displace nothing outside.
        for pieces in sorted(self._moves, key=min, reverse=True):
            sorted_text = b"".join(text[shifted(start) : shifted(end)] for start, end in pieces)
            text[shifted(min(pieces)[0]) : shifted(max(pieces)[1])] = sorted_text
        return bytes(text)

    def _after_comments(self, offset: int) -> int:
        comments = _COMMENTS_ON_LINE.match(self._xml.utf8, offset)
        return comments.end() if comments else offset

    def _replace_attribute(self, element: Element, attribute: str, value: str) -> bool:
        written = self.written_attributes(element).get(attribute)
        if written:
            start, end = written.span("value")
            self._edits.append((start + 1, end - 1, value.translate(_IN_ATTRIBUTE).encode()))
        return written is not None

    def _replace_text(self, element: Element, value: str) -> bool:
        tags = self._tags.get(element.offset)
        if tags is None or tags.start is tags.end or element.children:
            return False
        start, end = tags.start.end(), tags.end.start()
        asides = (found["aside"] or b"" for found in _MARKUP.finditer(self._xml.utf8, start, end))
        self._edits.append((start, end, value.translate(_IN_TEXT).encode() + b"".join(asides)))
        return True

    def _note(self, kind: str, element: Element, attribute: str | None, old: str, new: str) -> None:
        place = self._xml.place_of(element, attribute)
        self.changes.append(change(kind, place, attribute or element.name, old, new))
