"""Turns the running text of an authority record into the HTML that a finding aid's notes have."""

from collections.abc import Collection

from fondsgraph.ingest.ead.markup import html_of, is_plain
from fondsgraph.ingest.ead.tree import Tag
from fondsgraph.model.tree import Element
from fondsgraph.schemas.eac.entries import RENDERINGS

_IN_EAD = {
    "citation": "bibref",
    "level": "item",
    "outline": "list",
    "reference": "extref",
    "span": "emph",
}
_SAME_ATTRIBUTES = {"listType": "type", "localType": "type", "linkTitle": "title"}


def markup_of(narrative: Element, without: Collection[Element]) -> str:
    """The HTML of a history or the like. It is empty if there is nothing but paragraphs."""
    children = [_tag(child) for child in narrative.children if child not in without]
    note = Tag("odd", narrative.name, narrative.line, False, {}, narrative.text, "", children)
    return "" if is_plain(note) else html_of(note)[0]


def _tag(element: Element) -> Tag:
    attributes = {_SAME_ATTRIBUTES.get(key, key): text for key, text in element.attributes.items()}
    style = attributes.pop("style", "").replace(" ", "").lower()
    for render, declaration in RENDERINGS.items():
        if declaration in style:
            attributes.setdefault("render", render)
    attributes.pop("audience", "")
    name = _IN_EAD.get(element.name, element.name.rpartition("}")[2])
    tag = Tag(name, element.name, element.line, False, attributes, element.text, element.tail)
    lower: list[Tag] = []
    for child in element.children:
        if element.name != "level":
            tag.children.append(_tag(child))
        elif child.name == "level":
            lower.append(_tag(child))
        else:  # a level has its own words in an item
            item = _tag(child)
            tag.text, tag.attributes = item.text, item.attributes | tag.attributes
            tag.children += item.children
    if lower:
        tag.children.append(Tag("list", "level", element.line, False, {}, children=lower))
    return tag
