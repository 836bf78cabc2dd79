"""Finds the certain mends of a file in a mapped format."""

import re
from collections import Counter
from unicodedata import normalize

from fondsgraph.ingest.mends.values import (
    ValueMends,
    but_for_case,
    mend_attribute_names,
    mend_declarations,
    namespace_meant,
)
from fondsgraph.ingest.mends.xml_editor import XmlEditor
from fondsgraph.ingest.text.near_misses import Guess, guess_value
from fondsgraph.ingest.xml.structure import misplaced
from fondsgraph.model.tree import XML_SPACE, Element
from fondsgraph.schemas.lexical import canonical
from fondsgraph.schemas.mapping import XSI, Field, Group, Mapping
from fondsgraph.schemas.values import AnyXml, Code, Text, Token, Typed


def mend_mapped(editor: XmlEditor, root: Element, mapping: Mapping) -> None:
    """Give the editor every certain mend below the root's own name."""
    _Mender(editor, root, mapping).run()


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


class _Mender:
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
        # An unknown child, a second single one or stray text may show that the order has a meaning.
        plain = all(name and (group.elements[name].repeats or n == 1) for name, n in times.items())
        if plain and group.ordered and (blamed := misplaced(element, group)):
            texts = (element.text, *(child.tail for child in element.children))
            if not "".join(texts).strip(XML_SPACE):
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
