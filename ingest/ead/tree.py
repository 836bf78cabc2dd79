"""A finding aid under one set of names, which knows what is internal and what has been read.

Its mixed content becomes plain text: a blank line parts paragraphs, and a line break list items.
"""

import re
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache
from operator import attrgetter
from unicodedata import normalize

from fondsgraph.ingest.ead import names
from fondsgraph.ingest.ead.escaped_markup import with_escaped_markup_read
from fondsgraph.ingest.xml.parser import XmlFile
from fondsgraph.ingest.xml.structure import likely_name
from fondsgraph.model.findings import Fault, Place, Severity
from fondsgraph.model.terms import Iri
from fondsgraph.model.tree import Element
from fondsgraph.schemas.cross_references import PLACEHOLDER
from fondsgraph.schemas.ead import MARKED_INTERNAL, NAMESPACE, NOTES, XLINK
from fondsgraph.schemas.ead.markup import ELEMENT, split_extras
from fondsgraph.schemas.privacy import Reason
from fondsgraph.schemas.qualifiers import SCOPES

_NUMBERED_COMPONENT = re.compile(r"[cC]([0-9]{1,2})")
_ELEMENT_NAME = re.compile(r"(?!(?:archdesc|c|did|dsc)$)[^\W\d][\w.-]*")
_WORD = re.compile(r"\w")
_TAIL = attrgetter("tail")
_XLINK_TYPE = f"{{{XLINK}}}type"
# These repeat an element's text, so they would give away an internal part of it.
_RESTATING = ("abbr", "authfilenumber", "expan", "identifier", "normal", "title")
_ESCAPED_BRACKET = re.compile(rb"&(?:lt|#0*60|#x0*3[cC]);")
_IDENTIFIERS = ("container", "eadid", "unitid")
_POINTERS = {"archref", "bibref", "extptr", "extref", "ptr", "ref"}
_PLAIN_NAMES = {name: names.SAME_ELEMENTS.get(name, name) for name in names.ELEMENTS}
# Attributes that need no further look, by their keys in a file.
_PLAIN_ATTRIBUTES = {
    key: name
    for name in names.ATTRIBUTES - {"altrender", "audience", *names.SAME_ATTRIBUTES}
    for key in ([name] if name == "type" else [name, f"{{{XLINK}}}{name}"])
}

# Stand-ins for the breaks while space is being collapsed. XML allows neither character.
_PARAGRAPH, _LINE = "\x01", "\x02"
_BREAKS = " \t\r\n\x01\x02"
_SPACE = re.compile(r"[ \t\r\n]+")
_PARAGRAPH_BREAK = re.compile("(?:\x01|[ \x02]++\x01)[ \x01\x02]*")
_LINE_BREAK = re.compile(" ?\x02[ \x02]*")
_BLANK_LINES = re.compile(r"\n[ \t]*\n")

_BLOCKS = {
    *NOTES,
    *("address", "blockquote", "chronlist", "daodesc", "descriptivenote", "head", "index"),
    *("list", "p", "table"),
}
_LINES = {"addressline", "chronitem", "defitem", "indexentry", "item", "lb", "listhead", "row"}
# In a paragraph these run on with the text. Between paragraphs each stands on its own line.
_REFERENCES = {"archref", "bibref", "extref", "legalstatus", "ref", "title"}
# Elements whose children stand side by side with no text between them.
_SEPARATORS = {
    "": " ",
    "chronitemset": "; ",
    "dateset": ", ",
    "daterange": "–",
    "defitem": ": ",
    "eventgrp": "; ",
    "indexentry": ": ",
    "listhead": " | ",
    "namegrp": "; ",
    "objectxmlwrap": " ",
    "ptrgrp": ", ",
    "row": " | ",
}
# Elements that are often written with no space between them and the text beside them.
_SET_APART = {
    *("corpname", "date", "dimensions", "extent", "famname", "genreform", "geogname", "imprint"),
    *("language", "name", "num", "persname", "physfacet", "publisher", "repository", "script"),
    *("subarea", "unitdate", "unitid", "unittitle"),
}
_NOT_TEXT = {"c", "dao", "daogrp", "dsc", "objectxmlwrap"}


@dataclass(slots=True, eq=False)
class Tag:
    """An element. `name` is the reader's name for it, and `written` the file's.

    An attribute leaves `attributes` when it is taken. Those that remain qualify its values, and
    once they are stated it is `kept`. `reasons` are its own marks. It is also `internal` for those
    of the elements around it. A pointer has the unit that is its `target`, and a unit its `iri`.
    """

    name: str
    written: str
    line: int
    internal: bool
    attributes: dict[str, str]
    text: str = ""
    tail: str = ""
    children: list["Tag"] = field(default_factory=list)
    partly_internal: bool = False
    reasons: tuple[Reason, ...] = ()
    says_external: bool = False
    carried: bool = False
    text_carried: bool = False
    kept: bool = False
    taken: tuple[tuple[str, str], ...] = ()
    target: "Tag | None" = None
    iri: Iri | None = None

    def take(self, attribute: str) -> str:
        """The value of an attribute, which then counts as carried; or an empty string."""
        if attribute not in self.attributes:
            return ""
        if value := self.attributes.pop(attribute):
            self.taken += ((attribute, value),)
        return value

    @property
    def given(self) -> dict[str, str]:
        """All its attributes, taken or not."""
        return dict(self.taken) | self.attributes if self.taken else self.attributes

    def inner_attributes(self, with_taken: bool = False) -> dict[str, str]:
        """What is left on the elements in it, but for display, under names such as `part.type`."""
        found: dict[str, list[str]] = {}
        pending = [*self.children]
        for tag in pending:
            if not (tag.kept or tag.name == "c"):
                pending += tag.children
                for name, value in (tag.given if with_taken else tag.attributes).items():
                    if name not in names.DISPLAY_ATTRIBUTES:
                        found.setdefault(f"{tag.name or tag.written}.{name}", []).append(value)
        return {name: "; ".join(values) for name, values in found.items()}

    def has_own_text(self) -> bool:
        """Whether words stand directly in it, beside any children and punctuation."""
        text = self.text + "".join(map(_TAIL, self.children)) if self.children else self.text
        return bool(text and not text.isspace() and _WORD.search(text))

    def named(self, *wanted: str) -> list["Tag"]:
        """The children with any of these names."""
        return [child for child in self.children if child.name in wanted]

    def fields(self, *wanted: str) -> list["Tag"]:
        """The fields of a unit with any of these names: those in its did, and then its own."""
        holders = *self.named("did"), self
        return [tag for holder in holders for tag in holder.children if tag.name in wanted]

    def below(self, *wanted: str) -> Iterator["Tag"]:
        """The outermost descendants with any of these names."""
        for child in self.children:
            if child.name in wanted:
                yield child
            elif child.children:
                yield from child.below(*wanted)

    def copy(self, keep_internal: bool = False) -> "Tag":
        """A copy to read without using this one up, by default without what is internal in it."""
        attributes = dict(self.attributes)
        copy = Tag(
            self.name, self.written, self.line, self.internal, attributes, self.text, self.tail
        )
        copy.reasons, copy.target = self.reasons, self.target
        if self.partly_internal and not keep_internal:
            for attribute in _RESTATING:
                attributes.pop(attribute, "")
        for child in self.children:
            if keep_internal or child.internal == self.internal:
                copy.children.append(child.copy(keep_internal))
            elif copy.children:
                copy.children[-1].tail += child.tail
            else:
                copy.text += child.tail
        return copy

    def warning(self, kind: str, name: str, value: str | None = None, likely: str = "") -> Fault:
        """A warning about this element, or about its attribute or child `name`."""
        details = {"parent": self.written, "likely": likely}
        return Fault(kind, Place(self.line), name, None, value, details, Severity.WARNING)


def tags_of(xml: XmlFile, faults: list[Fault]) -> tuple[Tag, list[Tag]]:
    """The root of a file, and its pointers. Names that EAD does not know are added to `faults`."""
    tagger = _Tagger(xml, faults)
    root = tagger.tag(xml.root, None)
    if xml.root.namespace not in names.NAMESPACES:
        fault = root.warning("wrong-namespace", root.written, xml.root.namespace)
        faults.append(replace(fault, details={"expected": NAMESPACE}))
    return root, tagger.pointers


def withholds(audience: str) -> bool:
    """Whatever was meant by another value than external, or by none, it was not to publish."""
    return audience.strip().lower() != "external"


def count_not_carried(tag: Tag, lost: Counter[str]) -> bool:
    """Count the outermost elements and the attributes that were not read. False if nothing was."""
    unread = [c for c in tag.children if not (c.kept or count_not_carried(c, lost))]
    if not tag.carried and len(unread) == len(tag.children):
        return False
    for child in unread:
        lost[child.written] += 1
    if not tag.text_carried and tag.has_own_text():
        lost[f"text in {tag.written}"] += 1
    for attribute in tag.attributes:
        if attribute not in names.DISPLAY_ATTRIBUTES:
            lost[f"{tag.written}/@{attribute}"] += 1
    return True


def paragraphs(tag: Tag, without: Collection[Tag] = ()) -> str:
    """The text of an element but for some children, with the address of each link in it."""
    return _tidy(_content(tag, without, links=True))


def line(tag: Tag, without: Collection[Tag] = ()) -> str:
    """The words of an element as one line, as a title or an identifier needs them."""
    text = tag.text
    if (
        text.isascii()
        and text.isprintable()
        and not (tag.children or "  " in text)
        and (text := text.strip())
    ):
        tag.carried = tag.text_carried = True  # as with most titles, dates and numbers
        return text
    text = _tidy(_content(tag, without, links=False))
    return _SPACE.sub(" ", text) if "\n" in text else text


@lru_cache(maxsize=1024)
def _likely_element(name: str) -> str | None:
    if numbered := _NUMBERED_COMPONENT.fullmatch(name):
        padded = f"c{int(numbered[1]):02}"
        return padded if padded in names.COMPONENTS else "c"
    return likely_name(name, sorted(names.ELEMENTS))


@lru_cache(maxsize=1024)
def likely_attribute(name: str) -> str | None:
    """The attribute of EAD that a name is, or most likely stands for."""
    return likely_name(name, sorted(names.ATTRIBUTES))


class _Tagger:
    def __init__(self, xml: XmlFile, faults: list[Fault]) -> None:
        self._xml = xml
        self._faults = faults
        self._namespaces = {*names.NAMESPACES, xml.root.namespace}
        self._has_escapes = bool(_ESCAPED_BRACKET.search(xml.utf8)) or b"<![CDATA" in xml.utf8
        self.pointers: list[Tag] = []

    def tag(self, element: Element, parent: Tag | None) -> Tag:
        internal = parent is not None and parent.internal
        attributes: dict[str, str] = {}
        tag = Tag(
            "", element.name, element.line, internal, attributes, element.text, element.tail, []
        )
        is_ead = element.namespace in self._namespaces and not (
            parent and parent.name in ("objectxmlwrap", "")
        )
        if is_ead:
            tag.name = _PLAIN_NAMES.get(element.name) or self._name(tag, parent)
        for key, value in element.attributes.items():
            if " " in value or not (value.isascii() and value.isprintable()):
                value = normalize("NFC", " ".join(value.split()))
            if (name := _PLAIN_ATTRIBUTES.get(key)) and value:
                attributes[name] = value
            elif key != _XLINK_TYPE:
                self._add_attribute(tag, element, key, value)
        if tag.name in _POINTERS:
            self.pointers.append(tag)
        if self._has_escapes and _has_bracket(element) and tag.name not in ("", *_IDENTIFIERS):
            element = with_escaped_markup_read(element)
            tag.text = element.text
        if element.children:
            tag.children = [self.tag(child, tag) for child in element.children]
        return tag

    def _name(self, tag: Tag, parent: Tag | None) -> str:
        name = tag.written
        if name not in names.ELEMENTS:
            likely = _likely_element(name)
            kind = "ead-read-as" if likely else "ead-unknown-name"
            fault = (parent or tag).warning(kind, name, likely=likely or "")
            self._faults.append(replace(fault, place=Place(tag.line)))
            name = likely or name
        return names.SAME_ELEMENTS.get(name, name)

    def _add_attribute(self, tag: Tag, element: Element, key: str, value: str) -> None:
        name = key.rpartition("}")[2]
        if key not in names.ATTRIBUTES and name == key and tag.name:
            likely = likely_attribute(name)
            kind = "ead-read-as" if likely else "ead-unknown-name"
            fault = tag.warning(kind, name, likely=likely or "")
            self._faults.append(replace(fault, place=self._xml.place_of(element, key)))
            name = likely or name
        if name == "audience":
            tag.says_external = not withholds(value)
            if not tag.says_external:
                tag.internal, tag.reasons = True, (MARKED_INTERNAL,)
            if value not in ("external", "internal"):
                self._faults.append(tag.warning("ead-audience", key, value))
        elif name == "altrender" and "{" in value:
            _add_extras(tag, value)
        elif value:
            same = names.SAME_ATTRIBUTES.get(name, name)
            is_free = same == name or not (same in tag.attributes or same in element.attributes)
            tag.attributes[same if is_free else name] = value


def _has_bracket(element: Element) -> bool:
    return "<" in element.text or any("<" in child.tail for child in element.children)


def _add_extras(tag: Tag, altrender: str) -> None:
    """What our writer has put into altrender, which it writes last, as EAD 2002 has no place."""
    rest, extras = split_extras(altrender)
    name = extras.pop(ELEMENT, "")
    if tag.name in ("accessrestrict", "emph", "odd", "p") and _ELEMENT_NAME.fullmatch(name):
        tag.name = tag.written = name
    extras.pop("audience", "")
    tag.attributes |= {key: value for key, value in {"altrender": rest, **extras}.items() if value}


def _tidy(text: str) -> str:
    if "  " in text or not text.isprintable():  # most texts are tidy
        text = text.replace("\n", " ").replace("\t", " ").replace("\r", " ")
        text = " ".join(filter(None, text.split(" ")))
        if _PARAGRAPH in text:
            text = _PARAGRAPH_BREAK.sub("\n\n", text)
        if _LINE in text:
            text = _LINE_BREAK.sub("\n", text)
    return normalize("NFC", text.strip())


def _content(tag: Tag, without: Collection[Tag], links: bool) -> str:
    tag.carried = tag.text_carried = True
    if not tag.children:
        if tag.name in NOTES:  # a note without its p elements
            return _BLANK_LINES.sub(_PARAGRAPH, tag.text)
        if tag.text.strip():
            return tag.text
        if links and tag.name == "date" and "normal" in tag.attributes:
            return tag.take("normal")
        return tag.take("standarddate") or tag.text
    pieces = [
        "" if child in without or child.name in _NOT_TEXT else _piece(child, tag, links)
        for child in tag.children
    ]
    if not tag.has_own_text() and (joined := _side_by_side(tag, pieces)) is not None:
        return joined
    texts, last, apart = [tag.text], tag.text[-1:], False
    for child, piece in zip(tag.children, pieces, strict=True):
        for text, set_apart in ((piece, child.name in _SET_APART), (child.tail, False)):
            if text:
                if (apart or set_apart) and text[0].isalnum() and _wants_space(last):
                    texts.append(" ")
                texts.append(text)
                last, apart = text[-1], set_apart
    return "".join(texts)


def _wants_space(character: str) -> bool:
    return character.isalnum() or character in (",", ";", ":", ".", ")")


def _side_by_side(tag: Tag, pieces: list[str]) -> str | None:
    cells = [piece.strip(_BREAKS) for piece in pieces]
    filled = [cell for cell in cells if cell]
    if tag.name == "row":
        return " | ".join(cells)
    if tag.name == "chronitem":
        return ": ".join(filter(None, [*filled[:1], "; ".join(filled[1:])]))
    if tag.name in _SEPARATORS:
        return _SEPARATORS[tag.name].join(filled)
    if tag.children[0].name == "part":
        separator = ", " if tag.name in ("persname", "famname", "corpname", "name") else " -- "
        ends = [f"{cell} " if cell[-1] in ".,:;" else cell + separator for cell in filled[:-1]]
        return "".join(ends + filled[-1:])
    return None


def _piece(tag: Tag, parent: Tag, links: bool) -> str:
    text = _content(tag, (), links)
    address = tag.take("href") if links else ""
    if links and tag.target and not (tag.children or text.strip()):
        text = PLACEHOLDER
    elif tag.name in ("accessrestrict", "userestrict") and (kind := tag.attributes.get("type")):
        text = f"{SCOPES.get(kind.lower(), kind)}: {text.strip(_BREAKS)}"
    if address and address not in text:
        label = text.strip() or tag.take("title")
        text = f"{label} ({address})" if label else f" {address} "
    if tag.name in ("note", "footnote") and parent.name not in NOTES:
        words = text.replace(_PARAGRAPH, " ").strip()
        return f" [{words}]" if words else ""
    if tag.name in _BLOCKS or tag.name == "note":
        edge = _LINE if parent.name in _LINES else _PARAGRAPH
        return f"{edge}{text}{edge}"
    if tag.name in _LINES or (tag.name in _REFERENCES and parent.name in NOTES):
        return f"{_LINE}{text}{_LINE}"
    return text
