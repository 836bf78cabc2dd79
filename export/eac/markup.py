"""Writes the HTML of a history as EAC-CPF 2010's paragraphs, lists, outlines and citations."""

from collections.abc import Iterator

from fondsgraph.export.ead.markup import tree_of
from fondsgraph.model.tree import Element
from fondsgraph.schemas.eac.entries import RENDERINGS


def blocks_of(html: str) -> list[Element]:
    """The blocks under their names in EAC-CPF. There are none if the HTML is not well-formed."""
    tree = tree_of(html)
    return [*_blocks(tree)] if tree else []


def _blocks(tree: Element) -> Iterator[Element]:
    if tree.text.strip():
        yield Element("p", text=tree.text)
    for child in tree.children:
        if child.name == "list" and child.find("item"):
            yield from (_phrase("p", each) for each in child.children if each.name != "item")
            if any(item.find("list") for item in child.children):
                yield Element("outline", "", _typed(child), [*_levels(child.find_all("item"))])
            else:
                items = [_phrase("item", item) for item in child.find_all("item")]
                yield Element("list", "", _typed(child), items)
        elif child.name == "bibref":
            citation = _phrase("citation", child, with_address=False)
            citation.attributes = {
                k: v for k, v in child.attributes.items() if k in ("href", "title")
            }
            yield citation
        else:
            yield _phrase("p", child)
        if child.tail.strip():
            yield Element("p", text=child.tail)


def _levels(items: list[Element]) -> Iterator[Element]:
    for item in items:
        own = Element("item", "", item.attributes, [], item.text)
        lower: list[Element] = []
        for child in item.children:
            if child.name == "list":
                lower += _levels(child.children)
                child = Element("emph", tail=child.tail)
            own.children.append(child)
        yield Element("level", children=[_phrase("item", own), *lower])


def _phrase(name: str, tree: Element, with_address: bool = True) -> Element:
    """2010 has only spans in a text, and nothing but words in a span."""
    made = Element(name, "", _typed(tree) if name == "item" else {}, text=tree.text)
    for child in tree.children:
        style = RENDERINGS.get(child.attributes.get("render", ""))
        attributes = _typed(child) | ({"style": style} if style else {})
        words = _words(child)
        if child.name == "emph" and words:
            made.children.append(Element("span", "", attributes, [], words, child.tail))
        elif made.children:
            made.children[-1].tail += words + child.tail
        else:
            made.text += words + child.tail
    if with_address and (address := tree.attributes.get("href")):
        made.children.append(Element("span", text=f" ({address})"))
    return made


def _words(tree: Element) -> str:
    inner = (
        f"{_words(child)}{child.tail or ' ' * (child.name != 'emph')}" for child in tree.children
    )
    text, address = tree.text + "".join(inner), tree.attributes.get("href", "")
    return text if address in text else f"{text} ({address})"


def _typed(tree: Element) -> dict[str, str]:
    return {"localType": kind} if (kind := tree.attributes.get("type")) else {}
