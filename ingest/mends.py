"""Finds the certain mends of `validate --fix`, and makes a copy of an XML file with them.

A mapped format needs nothing more. A format with a reader of its own brings its own mends, which
build on the shared ones here: values, letter case and namespaces.
"""

import re
from collections import Counter
from collections.abc import Collection, Iterable
from unicodedata import normalize

from fondsgraph.ingest.reader import is_xml, root_meant
from fondsgraph.ingest.text.charsets import DECLARED_ENCODING, Decoded, decode
from fondsgraph.ingest.text.near_misses import Guess, dotted_date_order, guess_value
from fondsgraph.ingest.xml.editor import XmlEditor, change
from fondsgraph.ingest.xml.parser import XmlFile, parse_xml
from fondsgraph.ingest.xml.structure import misplaced
from fondsgraph.model.document import Source
from fondsgraph.model.findings import Fault, Place
from fondsgraph.model.tree import XML_SPACE, Element
from fondsgraph.schemas.lexical import canonical
from fondsgraph.schemas.mapping import XSI, Field, Group, Mapping
from fondsgraph.schemas.values import AnyXml, Code, Text, Token, Typed


def mend_source(source: Source, encoding: str | None) -> tuple[bytes, list[Fault]]:
    """The mended bytes and the changes. RDF and tables come back as they are. Raises InputError."""
    if not is_xml(source):
        return source.data, []
    read_as = decode(source, encoding)
    xml = parse_xml(read_as.text, source.name)
    if xml.root.name == "RDF":
        return source.data, []
    editor = _edited(xml, source.name)
    text, changes = editor.result().decode(), editor.changes
    margin = read_as.text[: len(read_as.text) - len(read_as.text.lstrip(XML_SPACE))]
    if not _has_declaration(text):
        text = margin + text
    elif margin:
        changes.append(change("start", Place(1), "xml"))
    if _misleads(read_as):
        changes.append(change("encoding", Place(1), "encoding", read_as.encoding, "UTF-8"))
        return _declared_utf8(text).encode(), changes
    if not changes:
        return source.data, []
    return read_as.mark + text.encode(read_as.encoding, "xmlcharrefreplace"), changes


def _edited(xml: XmlFile, file: str) -> XmlEditor:
    editor, (format_, meant) = XmlEditor(xml), root_meant(xml.root, file)
    if xml.root.name != meant.name and xml.root.name.casefold() == meant.name.casefold():
        editor.rename(xml.root, meant.name)
    if format_.mapping:
        _MappedMends(editor, xml.root, format_.mapping).run()
    elif format_.xml_reader:
        format_.xml_reader.mend.load()(editor, xml.root)
    return editor


def _has_declaration(text: str) -> bool:
    return text.startswith("<?xml") and text[5:6].isspace()


def _misleads(read_as: Decoded) -> bool:
    """Whether another program would take the file for something else."""
    unsaid = not read_as.encoding.startswith("utf-") and not DECLARED_ENCODING.match(read_as.text)
    return read_as.overruled is not None or unsaid


def _declared_utf8(text: str) -> str:
    """Without a declaration, XML is UTF-8."""
    declared = DECLARED_ENCODING.match(text)
    return f"{text[: declared.start(1)]}UTF-8{text[declared.end(1) :]}" if declared else text


class ValueMends:
    """Writes the certain guesses. 01.02.2015 is certain once the file's other dates show how."""

    def __init__(self, editor: XmlEditor) -> None:
        self._editor = editor
        self._date_orders: set[str | None] = set()
        self._if_day_first: list[tuple[Element, str | None, str]] = []

    def consider(self, element: Element, attribute: str | None, text: str, guess: Guess) -> None:
        """Mend one bad value now, or perhaps in `finish`."""
        if guess.readings:
            self._date_orders.add(dotted_date_order(text))
        if guess.certain:
            self._editor.set_value(element, attribute, guess.readings[0])
        elif guess.certain_if_day_first:
            self._if_day_first.append((element, attribute, guess.readings[0]))

    def finish(self) -> None:
        """Mend the dates that waited for the whole file."""
        if "day" in self._date_orders and "month" not in self._date_orders:
            for element, attribute, date in self._if_day_first:
                self._editor.set_value(element, attribute, date)


def but_for_case(name: str, known: Collection[str]) -> str | None:
    """The one known name that this is, in any letter case."""
    if name in known:
        return name
    same = [other for other in known if other.casefold() == name.casefold()]
    return same[0] if len(same) == 1 else None


def mend_attribute_names(
    editor: XmlEditor, element: Element, known: Collection[str]
) -> dict[str, str]:
    """Mend their case, unless two would then collide. Gives the written name of each known one."""
    meant: dict[str, list[str]] = {}
    for written in element.attributes:
        if name := but_for_case(written, known):
            meant.setdefault(name, []).append(written)
    found = {}
    for name, spellings in meant.items():
        if name in spellings:
            found[name] = name
        elif len(spellings) == 1:
            editor.rename_attribute(element, spellings[0], name)
            found[name] = spellings[0]
    return found


def namespace_meant(namespace: str, known: Iterable[str]) -> str | None:
    """The known namespace that this is, but for case, `https` or a closing slash."""

    def essence(text: str) -> str:
        return text.strip().casefold().replace("https:", "http:").rstrip("/#")

    return next((other for other in known if essence(other) == essence(namespace)), None)


def mend_declarations(editor: XmlEditor, element: Element, known: Collection[str]) -> None:
    """Mend the misspelt namespaces that an element declares."""
    for name, written in editor.written_attributes(element).items():
        if name.partition(":")[0] == "xmlns":
            namespace = written["value"][1:-1].decode()
            meant = namespace_meant(namespace, known)
            if meant and meant != namespace:
                editor.declare(element, name, meant)


def _namespace_of(root: Element, mapping: Mapping) -> str | None:
    """The namespace that the file is meant to have. Of several versions, it must point to one."""
    if root.namespace or len(mapping.namespaces) == 1:
        return namespace_meant(root.namespace or mapping.namespaces[0], mapping.namespaces)
    hints = root.attributes.get(f"{{{XSI}}}schemaLocation", "").split()
    named = {*hints, *(root.prefixes or {}).values()}.intersection(mapping.namespaces)
    return named.pop() if len(named) == 1 else None


def _guess(text: str, mapped: Field) -> Guess:
    """Nothing for a text that is right as it stands."""
    match mapped.type:
        case Code(codes=codes, numeric=numeric):
            if (canonical(text, "integer") if numeric else text) not in codes.concepts:
                return guess_value(text, "code", codes)
        case Typed(kind=kind, datatypes=datatypes):
            if not any(canonical(text, datatype) for datatype in datatypes):
                return guess_value(text, kind)
        case Token(kind=kind, pattern=pattern):
            if not re.fullmatch(pattern, text.strip(XML_SPACE)):
                return guess_value(text, kind)
        case Text(max_length=int(most)):
            if len(text) > most >= len(composed := normalize("NFC", text)):
                return Guess((composed,), certain=True)
    return Guess()


class _MappedMends:
    """Gives the editor every certain mend below the root's own name, by a format's mapping."""

    def __init__(self, editor: XmlEditor, root: Element, mapping: Mapping) -> None:
        self._editor = editor
        self._root = root
        self._mapping = mapping
        self._values = ValueMends(editor)
        self._namespace = _namespace_of(root, mapping)

    def run(self) -> None:
        declared = self._mend_namespace(self._root, None, declared_above=False)
        self._group(self._root, self._mapping.root, declared)
        self._values.finish()

    def _mend_namespace(
        self, element: Element, parent: Element | None, declared_above: bool
    ) -> bool:
        """True if the default namespace is now one that a mend declared."""
        declares = parent is None or element.prefixes is not parent.prefixes
        if declares:
            mend_declarations(self._editor, element, self._mapping.namespaces)
        if element.namespace or not self._namespace:
            return declared_above
        if not declared_above or (declares and "xmlns" in self._editor.written_attributes(element)):
            self._editor.declare(element, "xmlns", self._namespace)
        return True

    def _group(self, element: Element, group: Group, declared: bool) -> None:
        for known, written in mend_attribute_names(self._editor, element, group.attributes).items():
            self._value(element, written, group.attributes[known])
        if group.text_field:
            self._value(element, None, group.text_field)
        elif not group.elements:
            self._empty(element)
        names = [but_for_case(child.name, group.elements) for child in element.children]
        times = Counter(names)
        for child, name in zip(element.children, names, strict=True):
            if name is None:
                continue
            mapped = group.elements[name]
            if name != child.name:
                if times[name] > 1 and not mapped.repeats:
                    continue
                self._editor.rename(child, name)
                child.name = name
            if not isinstance(mapped.type, AnyXml):
                self._field(child, mapped, self._mend_namespace(child, element, declared))
            elif not child.children:
                self._mend_namespace(child, element, declared)
        # An unknown child or a second single one may show that the order has a meaning.
        plain = all(name and (group.elements[name].repeats or n == 1) for name, n in times.items())
        if plain and group.ordered and (blamed := misplaced(element, group)):
            ranks = [group.ranks[child.name] for child in element.children]
            self._editor.reorder(element, ranks, blamed)

    def _field(self, element: Element, mapped: Field, declared: bool) -> None:
        if isinstance(mapped.type, Group):
            self._group(element, mapped.type, declared)
        elif mapped.attribute:
            for written in mend_attribute_names(self._editor, element, [mapped.attribute]).values():
                self._value(element, written, mapped)
            self._empty(element)
        else:
            self._value(element, None, mapped)

    def _value(self, element: Element, attribute: str | None, mapped: Field) -> None:
        text = element.attributes[attribute] if attribute else element.text
        self._values.consider(element, attribute, text, _guess(text, mapped))

    def _empty(self, element: Element) -> None:
        if self._mapping.official_xsd and element.text and not element.text.strip(XML_SPACE):
            self._editor.set_value(element, None, "")
