"""Parses XML into our element tree.

Expat is used here because it gives the exact line and offset of every start tag, which lxml does
not past line 65,535. It never opens an external entity or DTD unless a handler does, and none does.
"""

import re
from collections import ChainMap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from xml.parsers import expat

from fondsgraph.ingest.xml.entities import UnreadEntity, settle_doctype, undeclared_entity
from fondsgraph.ingest.xml.errors import cause_of
from fondsgraph.model import limits
from fondsgraph.model.errors import InputError
from fondsgraph.model.findings import Place
from fondsgraph.model.notes import Note
from fondsgraph.model.translations import N_
from fondsgraph.model.tree import XML_SPACE, Element
from fondsgraph.schemas.formats import all_formats

_ATTRIBUTE = re.compile(rb"""\s+(?P<name>[^\s=<>/]+)\s*=\s*(?P<value>"[^"]*"|'[^']*')""")
_LINE_BREAK = re.compile(rb"\r\n?|\n")
_TAG_NAME = re.compile(rb"<[^\s/>]+")


@dataclass(frozen=True, slots=True)
class XmlFile:
    """A parsed file. The offsets of its elements point into `utf8`.

    Only a guest format can have `unread` entities. Each stands in the text as `&name;`.
    """

    root: Element
    utf8: bytes
    has_doctype: bool = False
    unread: Sequence[UnreadEntity] = ()
    _attribute_lines: dict[Element, dict[str, int]] = field(default_factory=dict, init=False)

    def place_of(self, element: Element, attribute: str | None = None) -> Place:
        """The line of an element's start tag, or of one attribute in it."""
        if attribute is None:
            return Place(element.line)
        if element not in self._attribute_lines:
            lines = self._attribute_lines[element] = {}
            line, counted = element.line, element.offset
            for found in self.attributes_of(element):
                line += len(_LINE_BREAK.findall(self.utf8, counted, found.start("name")))
                lines[found["name"].decode()], counted = line, found.start("name")
        return Place(self._attribute_lines[element].get(attribute, element.line))

    def attributes_of(self, element: Element) -> Iterator[re.Match[bytes]]:
        """The `name` and the quoted `value` of each attribute, as they are written."""
        found = _TAG_NAME.match(self.utf8, element.offset)
        while found and (found := _ATTRIBUTE.match(self.utf8, found.end())):
            yield found


def parse_xml(text: str, file: str) -> XmlFile:
    """Parse decoded XML. Raises InputError if it is not well-formed or passes a limit."""
    body = text.lstrip(XML_SPACE)
    skipped_lines = len(_LINE_BREAK.findall(text[: len(text) - len(body)].encode()))
    builder = _TreeBuilder(file, skipped_lines)
    utf8 = body.encode(errors="replace")
    settled = settle_doctype(utf8, file, skipped_lines + 1)
    if settled is None:
        return XmlFile(builder.build(utf8, may_have_doctype=False), utf8)
    root = builder.build(settled.utf8, may_have_doctype=True)
    # Finding aids often keep an address or a logo in an outside entity, and are of use without.
    roots = [f.xml_root for f in all_formats() if f.guest and f.xml_root]
    guests = [name.lower() for each in roots for name in each.all_names]
    if settled.unread and root.name.lower() not in guests:
        raise InputError(file, settled.unread[0].refusal(), settled.unread[0].line)
    if settled.added:
        for element in root.walk():
            element.offset -= settled.added
    return XmlFile(root, utf8, True, settled.unread)


class _TreeBuilder:
    def __init__(self, file: str, skipped_lines: int) -> None:
        self._file = file
        self._skipped_lines = skipped_lines
        self._top = Element("", prefixes={})
        self._open = [self._top]
        self._pieces: list[str] = []
        self._declared: dict[str | None, str] = {}
        self._names: dict[str, tuple[str, str]] = {}
        self._parser = expat.ParserCreate("utf-8", "}")

    def build(self, utf8: bytes, may_have_doctype: bool) -> Element:
        parser = self._parser
        parser.buffer_text = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._pieces.append
        parser.StartNamespaceDeclHandler = self._declare
        if not may_have_doctype:
            parser.StartDoctypeDeclHandler = self._refuse_doctype
        parser.SkippedEntityHandler = self._refuse_undeclared
        try:
            parser.Parse(utf8, True)
        except expat.ExpatError as error:
            cause = cause_of(error, utf8, parser.ErrorByteIndex, self._open[-1])
            raise InputError(self._file, cause, error.lineno + self._skipped_lines) from error
        finally:
            del self._parser  # its handlers point back here, and would keep the tree alive
        return self._top.children[0]

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        parent = self._open[-1]
        if self._pieces:
            self._flush_text(parent)
        if len(self._open) > limits.NESTING_DEPTH:
            raise self._error(
                Note(
                    N_("elements nest deeper than the limit of %(most)s"),
                    {"most": limits.NESTING_DEPTH},
                )
            )
        if tag not in self._names:
            namespace, _, name = tag.rpartition("}")
            self._names[tag] = (name, namespace)
        if "}" in "".join(attributes):
            attributes = {f"{{{k}" if "}" in k else k: value for k, value in attributes.items()}
        prefixes: Mapping[str | None, str] | None = parent.prefixes
        if self._declared:  # a copy for each element would grow with the square of the file
            prefixes, self._declared = ChainMap(self._declared, prefixes), {}  # type: ignore[arg-type]
        name, namespace = self._names[tag]
        line = self._parser.CurrentLineNumber + self._skipped_lines
        element = Element(
            name, namespace, attributes, [], "", "", line, self._parser.CurrentByteIndex, prefixes
        )
        parent.children.append(element)
        self._open.append(element)

    def _end(self, tag: str) -> None:
        element = self._open.pop()
        if self._pieces:
            self._flush_text(element)

    def _flush_text(self, element: Element) -> None:
        text = "".join(self._pieces)
        self._pieces.clear()
        if element.children:
            element.children[-1].tail = text
        else:
            element.text = text

    def _declare(self, prefix: str | None, namespace: str | None) -> None:
        self._declared[prefix] = namespace or ""

    def _refuse_doctype(self, *_: object) -> None:
        raise self._error(
            Note(N_("not well-formed XML: the DOCTYPE is malformed, or is never closed"))
        )

    def _refuse_undeclared(self, name: str, is_parameter: bool) -> None:
        raise self._error(undeclared_entity(name))

    def _error(self, cause: Note) -> InputError:
        return InputError(self._file, cause, self._parser.CurrentLineNumber + self._skipped_lines)
