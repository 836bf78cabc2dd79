"""Makes the markup of a text fit to show: with its links aimed, and only our subset of HTML."""

from collections.abc import Callable

import nh3
from flask_babel import gettext as _
from lxml import etree
from markupsafe import Markup

from fondsgraph.model.text import for_xml, is_link_address
from fondsgraph.schemas.cross_references import NO_TITLE, NUMBER
from fondsgraph.schemas.qualifiers import SCOPES, parse_html

Target = Callable[[str], tuple[str, str] | None]
"""Gives the title and the address of the unit that a link's number leads to, if it is public."""

_CLEANER = nh3.Cleaner(
    tags={
        *("a", "blockquote", "br", "cite", "dd", "div", "dl", "dt", "em", "li", "ol", "p", "q"),
        *("s", "span", "strong", "sub", "sup", "table", "tbody", "td", "th", "thead", "tr", "u"),
        "ul",
    },
    attributes={"*": set(), "a": {"href", "rel"}, "ol": {"type"}, "td": {"rowspan"}},
    allowed_classes={
        "div": {"head", "indexentry", "note", "p"},
        "span": {"archref", "bibref"},
        "ul": {"simple"},
    },
    url_schemes={"http", "https", "mailto"},
    link_rel=None,
)
# The children of these stand side by side with no text between them.
_SEPARATORS = {"indexentry": ": ", "namegrp": "; ", "ptrgrp": ", "}


def shown_html(html: str, target: Target) -> Markup:
    """The HTML of a text. It is empty if that is not well-formed."""
    root = parse_html(html)
    if root is None:
        return Markup()
    for each in root.iter():
        if each.tag == "a":
            _aim(each, target)
        else:
            _spell_out(each)
    text = etree.tostring(root, method="html", encoding="unicode")
    return Markup(_CLEANER.clean(text.removeprefix("<div>").removesuffix("</div>")))


def paragraphs_html(text: str) -> Markup:
    """A plain text as HTML."""
    lines = (Markup("<br>").join(each.split("\n")) for each in text.split("\n\n") if each)
    return Markup().join(Markup("<p>{}</p>").format(each) for each in lines)


def scope_name(kind: str) -> str:
    """What a condition applies to."""
    return str(_(SCOPES[kind.lower()])) if kind.lower() in SCOPES else kind


def _aim(link: etree._Element, target: Target) -> None:
    given = {str(key): str(value) for key, value in link.items()}
    address = given.get("href") or given.get("data-href", "")
    link.attrib.clear()
    name = given.get("data-title") or address
    if NUMBER in given:
        name, address = target(given[NUMBER]) or (NO_TITLE, "")
        link.attrib.update({"href": address} if address else {})
    elif is_link_address(address):
        link.attrib.update({"href": address, "rel": "nofollow noopener"})
    elif address not in ("".join(map(str, link.itertext())) or name):
        link.tail = f" ({address}){link.tail or ''}"  # so that staff can find the file
    if not (link.text or len(link)):
        link.text = for_xml(name)
    if "href" not in link.attrib:
        link.tag = "span"


def _spell_out(each: etree._Element) -> None:
    """Put into words or tags what only attributes say."""
    name, kind = each.get("class"), each.get("data-type")
    if name == "date" and not (each.text or len(each)):
        each.text = each.get("data-normal")
    elif name in ("accessrestrict", "userestrict") and kind:
        each.text = f"{scope_name(kind)}: {each.text or ''}"
    elif name in _SEPARATORS:
        for child in [*each][:-1]:
            child.tail = child.tail or _SEPARATORS[name]
    elif each.tag == "ul" and kind == "simple":
        each.set("class", kind)
    elif each.tag == "thead":
        for cell in each.iter("td"):
            cell.tag = "th"
    elif "quote" in each.get("data-render", "") and each.tag in ("cite", "em"):
        each.tag = "q"
    elif each.get("data-altrender") == "strikeout":
        each.tag = "s"
    if each.tag in ("ol", "ul", "dl") and len(each) and each[0].get("class") == "head":
        head = each[0]
        head.tail = None
        each.addprevious(head)
