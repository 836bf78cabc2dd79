"""Finds HTML or EAD that an export has written as text, and makes elements of it."""

import re
from dataclasses import replace

from lxml import etree, html

from fondsgraph.model import limits
from fondsgraph.model.tree import Element

_EMPHASES = {
    **dict.fromkeys(("b", "strong"), "bold"),
    **dict.fromkeys(("em", "i"), "italic"),
    "sub": "sub",
    "sup": "super",
    "u": "underline",
}
_NAMES = {
    **dict.fromkeys(_EMPHASES, "emph"),
    **dict.fromkeys(("div", "h1", "h2", "h3", "h4", "h5", "h6", "p", "tr"), "p"),
    **dict.fromkeys(("br", "hr", "lb"), "lb"),
    **dict.fromkeys(("ol", "ul"), "list"),
    "a": "extref",
    "blockquote": "blockquote",
    "cite": "title",
    "li": "item",
    **{name: name for name in ("emph", "extref", "title")},
}
_UNWRAPPED = ("font", "span", "table", "tbody", "td", "th", "thead")
_TAG = re.compile(
    rf"<(/?)({'|'.join([*_NAMES, *_UNWRAPPED])})"
    r"""((?:\s+[\w:-]+\s*=\s*(?:"[^"<]*"|'[^'<]*'|[^\s"'<>]+))*+)\s*(/?)>""",
    re.IGNORECASE,
)
_ATTRIBUTES = ("audience", "href", "render")
_DEEPEST = limits.NESTING_DEPTH // 5


def with_escaped_markup_read(element: Element) -> Element:
    """A copy in which the tags in the element's own text are children."""
    text, children = _read(element.text, element)
    for child in element.children:
        tail, following = _read(child.tail, element)
        children += [replace(child, tail=tail), *following]
    return replace(element, text=text, children=children)


def _read(text: str, around: Element) -> tuple[str, list[Element]]:
    """A lone `<a>` or `<b>` is more likely a sign in a transcription than a tag."""
    tags = [*_TAG.finditer(text)] if "<" in text else []
    if not any(tag[1] or tag[3] or _NAMES.get(tag[2].lower()) == "lb" for tag in tags):
        return text, []
    pieces, end = [], 0
    for tag in tags:
        # HTML's parser has its own rules for a title, and does not know that an lb is empty.
        name = {"lb": "br", "title": "cite"}.get(tag[2].lower(), tag[2])
        pieces += [
            text[end : tag.start()].replace("<", "&lt;"),
            f"<{tag[1]}{name}{tag[3]}{tag[4]}>",
        ]
        end = tag.end()
    pieces.append(text[end:].replace("<", "&lt;"))
    root = html.document_fromstring(f"<body><section>{''.join(pieces)}</section></body>")[0]
    if max(len([*each.iterancestors()]) for each in root.iter()) > _DEEPEST:
        return text, []
    for cell in root.iter("td", "th"):
        cell.tail = " "
    etree.strip_tags(root, "section", *_UNWRAPPED)
    return root.text or "", [_element(child, around) for child in root]


def _element(parsed: etree._Element, around: Element) -> Element:
    tag = str(parsed.tag)
    given = {str(key).rpartition(":")[2]: str(value) for key, value in parsed.items()}
    attributes = {key: given[key] for key in _ATTRIBUTES if key in given}
    if tag in _EMPHASES:
        attributes["render"] = _EMPHASES[tag]
    elif tag == "ol":
        attributes["type"] = "ordered"
    children = [_element(child, around) for child in parsed]
    texts = parsed.text or "", parsed.tail or ""
    name = _NAMES.get(tag, "emph")
    return Element(name, around.namespace, attributes, children, *texts, around.line, around.offset)
