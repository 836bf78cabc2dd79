"""Turns the content of a field into HTML, from which the writer can make the same EAD again."""

import re
from collections.abc import Collection
from dataclasses import replace
from html import escape
from unicodedata import normalize

from fondsgraph.ingest.ead import names
from fondsgraph.ingest.ead.tree import Tag, line
from fondsgraph.model.text import is_link_address
from fondsgraph.schemas import ead
from fondsgraph.schemas.cross_references import NUMBER
from fondsgraph.schemas.ead.markup import EAD_NAMES, HTML_TAGS

LINKS = ("archref", "bibref", "extptr", "extref", "ptr", "ref", "title")

_SPACE = re.compile(r"[ \t\r\n]+")
_READ_ELSEWHERE = {"c", "dao", "daogrp", "dsc"}
_ELEMENT_ONLY = {
    *ead.NOTES,
    *("address", "blockquote", "chronitem", "chronlist", "defitem", "eventgrp", "index"),
    *("indexentry", "list", "listhead", "namegrp", "note", "ptrgrp", "row", "table", "tbody"),
    *("tgroup", "thead"),
}
_BLOCKS = _ELEMENT_ONLY - {"namegrp", "ptrgrp"} | {
    *("addressline", "entry", "event", "head", "head01", "head02", "item", "label", "p"),
}
_EMPHASES = {"bold": "strong", "sub": "sub", "super": "sup", "underline": "u"}
_NUMERATIONS = {"upperalpha": "A", "loweralpha": "a", "upperroman": "I", "lowerroman": "i"}
_TAGS_WITHIN = {
    ("chronitem", "date"): "dt",
    ("chronitem", "eventgrp"): "dd",
    ("defitem", "item"): "dd",
    ("eventgrp", "event"): "div",
    ("listhead", "head01"): "dt",
    ("listhead", "head02"): "dd",
}
_IN_EAD_2002 = {"chronitemset": "eventgrp", "footnote": "note"}
_OUTWARDS = {"ptr": "extptr", "ref": "extref"}
_DATES = ("daterange", "dateset", "datesingle")


def html_of(field: Tag, without: Collection[Tag] = ()) -> tuple[str, list[Tag]]:
    """The HTML for the content of a field, and the unit that each numbered link in it leads to."""
    targets: list[Tag] = []
    html = normalize("NFC", _content(field, targets, without).strip())
    if field.name in _ELEMENT_ONLY and field.has_own_text() and not _has_blocks(field, without):
        html = f"<p>{html}</p>"  # as it must be written
    return html, targets


def is_plain(field: Tag, without: Collection[Tag] = ()) -> bool:
    """Whether a field has nothing but text, paragraphs and line breaks."""
    for child in field.children:
        if child.name == "p" and not child.attributes.keys() - names.DISPLAY_ATTRIBUTES:
            if child.children and any(inner.name != "lb" for inner in child.children):
                return False
        elif child.name != "lb" and child.name not in _READ_ELSEWHERE and child not in without:
            return False
    return True


def _has_blocks(tag: Tag, without: Collection[Tag] = ()) -> bool:
    children = (child for child in tag.children if child not in without)
    return any(_IN_EAD_2002.get(child.name, child.name) in _BLOCKS for child in children)


def _content(tag: Tag, targets: list[Tag], without: Collection[Tag] = ()) -> str:
    is_element_only = tag.name in _ELEMENT_ONLY and not (
        tag.text.strip() or any(child.tail.strip() for child in tag.children)
    )
    pieces = [] if is_element_only else [_text(tag.text)]
    for child in tag.children:
        if child.name not in _READ_ELSEWHERE and child not in without:
            pieces.append(_element(_in_ead_2002(child, tag), tag, targets))
        if not is_element_only:
            pieces.append(_text(child.tail))
    return "".join(pieces)


def _text(text: str) -> str:
    return text and escape(_SPACE.sub(" ", text), quote=False)


def _element(tag: Tag, parent: Tag, targets: list[Tag]) -> str:
    name, given = tag.name or f"x-{tag.written}", tag.given
    html, attributes = _html_tag(tag, given, parent), ""
    if EAD_NAMES.get(html) != name:
        attributes = f' class="{escape(name)}"'
    if html == "ol" and (kind := _NUMERATIONS.get(given.get("numeration", "").replace("-", ""))):
        attributes += f' type="{kind}"'
    if (rows := given.get("morerows", "")).isdecimal() and rows != "0" and len(rows) < 4:
        attributes += f' rowspan="{int(rows) + 1}"'
    if tag.target:
        targets.append(tag.target)
        attributes += f' {NUMBER}="{len(targets)}"'
    for key, value in given.items():
        if key == "href" and html == "a" and is_link_address(value):
            attributes += f' href="{escape(value)}"'
        elif key not in names.DISPLAY_ATTRIBUTES or (tag.name, key) in names.KEPT_IN_MARKUP:
            attributes += f' data-{key}="{escape(value)}"'
    content = _content(tag, targets)
    if html in ("br", "col"):
        return f"<{html}{attributes}/>{content}"
    if tag.name in _BLOCKS or (tag.target and content.isspace()):
        content = content.strip()
    return f"<{html}{attributes}>{content}</{html}>"


def _html_tag(tag: Tag, given: dict[str, str], parent: Tag) -> str:
    name = tag.name
    if name in LINKS and (tag.target or "href" in given):
        return "a"
    if name == "emph":
        return _EMPHASES.get(given.get("render", ""), "em")
    if name == "list":
        if tag.named("defitem"):
            return "dl"
        return "ol" if given.get("type") == "ordered" or "numeration" in given else "ul"
    if name == "p" and _has_blocks(tag):
        return "div"  # a list or a table would end an HTML paragraph
    within = _TAGS_WITHIN.get((parent.name, name))
    return within or HTML_TAGS.get(name) or ("div" if name in _BLOCKS else "span")


def _in_ead_2002(tag: Tag, parent: Tag) -> Tag:
    """An element of EAD3 as the one of EAD 2002 that says the same."""
    name = tag.name
    if name in _DATES or (tag.children and tag.children[0].name == "part"):
        whole = tag.copy(keep_internal=True)
        attributes = tag.given | whole.inner_attributes(with_taken=True)
        name = "date" if name in _DATES else name
        tag = replace(tag, name=name, attributes=attributes, text=line(whole), children=[])
    elif name == "unitdate" and tag.kept:  # it is a date of the unit, and is written as one
        tag = replace(tag, name="date", attributes={}, taken=())
    elif name in _IN_EAD_2002:
        tag = replace(tag, name=_IN_EAD_2002[name])
    elif name in _OUTWARDS and "href" in tag.given and parent.name not in ("indexentry", "ptrgrp"):
        tag = replace(tag, name=_OUTWARDS[name])
    if parent.name == "eventgrp" and name != "event":
        return Tag("event", "event", tag.line, tag.internal, {}, children=[replace(tag, tail="")])
    return tag
