"""Makes EAD elements that are valid whatever text they are given."""

import re
from collections.abc import Mapping

from lxml import etree

from fondsgraph.model.text import for_xml
from fondsgraph.schemas.ead import NAMESPACE

XmlElement = etree._Element

# Letters that every edition of XML allows in a name token: Latin, Greek and Cyrillic ones.
_NOT_IN_TOKEN = re.compile(
    "[^-.:0-9A-Z_a-zÀ-ÖØ-öø-ıĴ-ľŁ-ňŊ-žΑ-ΡΣ-ώЁ-ЌЎ-яё-ќўџҐґ]+",
)
_TOKEN_ATTRIBUTES = {"countrycode", "langcode", "mainagencycode", "otherlevel", "source"}
_PARAGRAPH_BREAK = re.compile(r"\n\s*\n")
_INDENT = "  "
_DEEPEST_INDENT = 40
_ELEMENT_ONLY = {"c", "did", "dsc", "archdesc", "controlaccess", "ead", "eadheader", "filedesc"}


def element(name: str, text: str = "", attributes: Mapping[str, str] | None = None) -> XmlElement:
    """An element with its text, and with those of the attributes that have a value."""
    made = etree.Element(f"{{{NAMESPACE}}}{name}")
    made.text = for_xml(text) or None
    for key, value in (attributes or {}).items():
        is_token = key in _TOKEN_ATTRIBUTES or (name, key) == ("container", "type")
        if value:
            made.set(key, _NOT_IN_TOKEN.sub("_", value) if is_token else for_xml(value))
    return made


def wrapped(name: str, *children: XmlElement) -> XmlElement:
    """An element round others."""
    made = element(name)
    made.extend(children)
    return made


def with_lines(name: str, text: str) -> XmlElement:
    """An element whose text has an lb for each line break."""
    first, *rest = [line for line in text.splitlines() if line.strip()] or [""]
    made = element(name, first)
    for line in rest:
        made.append(element("lb"))
        made[-1].tail = for_xml(line)
    return made


def with_paragraphs(name: str, text: str, head: str = "") -> XmlElement:
    """An element with a p for each paragraph of the text."""
    heads = [element("head", head)] if head else []
    paragraphs = _PARAGRAPH_BREAK.split(text.strip())
    return wrapped(name, *heads, *(with_lines("p", paragraph) for paragraph in paragraphs))


def name_of(made: XmlElement) -> str:
    """The name without its namespace."""
    return str(made.tag).rpartition("}")[2]


def text_in(made: XmlElement) -> str:
    """All text in an element, with a space where a child starts or ends."""
    return " ".join(map(str, made.itertext()))


def mark_internal(made: XmlElement) -> None:
    """Mark an element, with all in it, as not for the public."""
    made.set("audience", "internal")


def indent(root: XmlElement) -> None:
    """Indent the structure, and leave the fields as they are: space in them is text."""
    pending = [(root, 0)]
    for parent, depth in pending:
        margin = "\n" + _INDENT * min(depth, _DEEPEST_INDENT)
        parent.text = margin + _INDENT
        for child in parent:
            child.tail = margin + _INDENT
            if name_of(child) in _ELEMENT_ONLY:
                pending.append((child, depth + 1))
        parent[-1].tail = margin
