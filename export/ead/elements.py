"""Makes EAD elements that are valid whatever text they are given."""

import re
from collections.abc import Mapping
from urllib.parse import quote

from lxml import etree

from fondsgraph.export.ead import grammar
from fondsgraph.model.text import for_xml
from fondsgraph.schemas.ead import NAMESPACE, XLINK
from fondsgraph.schemas.ead.markup import split_extras, with_extras
from fondsgraph.schemas.mapping import XSI

XmlElement = etree._Element

_NOT_IN_TOKEN = re.compile(f"[^{grammar.TOKEN_CHARACTERS}]+")
_AUTHORITY = r"//(?:[^/?#@]*@)?[^/?#@:]*(?::[0-9]{1,5})?(?![^/?#])"
_URI = re.compile(
    rf"(?:[A-Za-z][A-Za-z0-9+.-]*:|(?![^/?#]*:))(?:{_AUTHORITY}|(?!//))[^#]*(?:#[^#]*)?"
)
_STRAY_PERCENT = re.compile(r"%(?![0-9A-Fa-f]{2})")
_PARAGRAPH_BREAK = re.compile(r"\n\s*\n")
_INDENT = "  "
_DEEPEST_INDENT = 40
_ELEMENT_ONLY = {
    *("archdesc", "c", "controlaccess", "descgrp", "did", "dsc", "ead", "eadheader", "filedesc"),
}


def element(name: str, text: str = "", attributes: Mapping[str, str] | None = None) -> XmlElement:
    """An element with its text, and with those of the attributes that have a value."""
    made = etree.Element(f"{{{NAMESPACE}}}{name}")
    made.text = for_xml(text) or None
    if attributes:
        set_attributes(made, attributes)
    return made


def ead_root(schema: str) -> XmlElement:
    """An empty `ead` element that names its schema."""
    prefixes = {None: NAMESPACE, "xlink": XLINK, "xsi": XSI}
    root = etree.Element(f"{{{NAMESPACE}}}ead", nsmap=prefixes)  # type: ignore[arg-type]
    root.set(f"{{{XSI}}}schemaLocation", f"{NAMESPACE} {schema}")
    return root


def set_attributes(made: XmlElement, attributes: Mapping[str, str]) -> None:
    """Set any attributes. What EAD 2002 does not allow goes into `altrender`, where we read it.

    XLink's attributes are given by their local names.
    """
    name = name_of(made)
    altrender, extras = split_extras(str(made.attrib.pop("altrender", "")))
    for key, value in ((key, for_xml(value)) for key, value in attributes.items() if value):
        if key == "altrender":
            altrender, more = split_extras(value)
            extras |= more
            continue
        if written := _as_allowed(name, key, value):
            is_xlink = name in grammar.LINKS and key in grammar.XLINK_ATTRIBUTES
            made.attrib.update({f"{{{XLINK}}}type": "simple"} if is_xlink else {})
            made.set(f"{{{XLINK}}}{key}" if is_xlink else key, written)
        if written != value and key not in ("audience", "id"):
            extras[key] = value
    if (altrender or extras) and name not in grammar.WITHOUT_ALTRENDER:
        made.set("altrender", with_extras(altrender, extras))


def allows(made: XmlElement, attribute: str, value: str) -> bool:
    """Whether an element may have this attribute, and does not have it yet."""
    is_free = attribute not in made.attrib and f"{{{XLINK}}}{attribute}" not in made.attrib
    return is_free and bool(_as_allowed(name_of(made), attribute, value))


def _as_allowed(name: str, attribute: str, value: str) -> str:
    """The value as nearly as the schema allows it, or an empty string."""
    if name in grammar.LINKS and attribute in grammar.XLINK_ATTRIBUTES:
        return value if attribute == "title" else as_uri(value)
    if attribute == "audience":
        return "" if name in grammar.WITHOUT_AUDIENCE else value
    form = grammar.attribute_forms().get((name, attribute))
    if form is grammar.TOKEN:
        return as_token(value)
    return value if form and form.fullmatch(value) else ""


def as_token(text: str) -> str:
    """The text as an xs:NMTOKEN."""
    return _NOT_IN_TOKEN.sub("_", text)


def as_uri(text: str) -> str:
    """The text as an xs:anyURI, escaped no more than it must be."""
    escaped = quote(_STRAY_PERCENT.sub("%25", text), safe="!#$%&'()*+,/:;=?@~", errors="replace")
    return (
        escaped if _URI.fullmatch(escaped) else quote(text, errors="replace").replace("//", "/%2F")
    )


def wrapped(name: str, *children: XmlElement) -> XmlElement:
    """An element round others."""
    made = element(name)
    made.extend(children)
    return made


def with_lines(name: str, text: str) -> XmlElement:
    """An element whose text has an lb for each line break."""
    return _with_breaks(name, _lines_in(text))


def with_paragraphs(name: str, text: str, head: str = "") -> XmlElement:
    """An element with a p for each paragraph of the text."""
    heads = [element("head", head)] if head else []
    return wrapped(name, *heads, *(_with_breaks("p", lines) for lines in paragraphs_in(text)))


def paragraphs_in(text: str) -> list[list[str]]:
    """The lines of each paragraph of a plain text."""
    return [*map(_lines_in, _PARAGRAPH_BREAK.split(text.strip()))]


def _lines_in(text: str) -> list[str]:
    return [line for line in text.splitlines() if line.strip()] or [""]


def _with_breaks(name: str, lines: list[str]) -> XmlElement:
    made = element(name, lines[0])
    for line in lines[1:]:
        made.append(element("lb"))
        made[-1].tail = for_xml(line)
    return made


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
            if len(child) and name_of(child) in _ELEMENT_ONLY:
                pending.append((child, depth + 1))
        parent[-1].tail = margin
