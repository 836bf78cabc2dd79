"""Keeps what the reader of a field has left: its label, its other attributes and its markup."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from fondsgraph.ingest.ead import names
from fondsgraph.ingest.ead.markup import LINKS, html_of
from fondsgraph.ingest.ead.tree import Tag, paragraphs
from fondsgraph.ontology import vocabulary as v
from fondsgraph.schemas import cross_references, ead
from fondsgraph.schemas.authorities import web_iri
from fondsgraph.schemas.qualifiers import QUALIFIED_VALUE, Qualifiers

if TYPE_CHECKING:
    from fondsgraph.ingest.ead.statements import Statements

# Each of these is written as one element with one text, which its own markup can replace.
_WITH_LINKS = ("unitdate", "unitid")


def qualifiers_in(tag: Tag, attributes: dict[str, str], label: str = "") -> Qualifiers:
    """These attributes of a tag but for those of display, with no values yet."""
    kept = {
        name: value
        for name, value in attributes.items()
        if name not in names.DISPLAY_ATTRIBUTES or (tag.name, name) in names.KEPT_IN_MARKUP
    }
    return Qualifiers([], label or kept.pop("label", ""), kept.pop("type", ""), kept)


def state(
    to: Statements, qualifiers: Qualifiers, markup: Tag | None = None, without: Collection[Tag] = ()
) -> None:
    """State qualifiers if they say anything, with the content of `markup` as their HTML."""
    targets: list[Tag] = []
    if markup:
        qualifiers.html, targets = html_of(markup, without)
    if not (qualifiers.label or qualifiers.kind or qualifiers.attributes or qualifiers.html):
        return
    nodes, part = to.document.graph.nodes, to.next_part("value")
    nodes[to.iri].setdefault(QUALIFIED_VALUE, []).append(part)
    node = nodes[part] = qualifiers.node()
    for number, target in enumerate(targets, 1):
        reference = cross_references.part_for(part, number)
        node.setdefault(cross_references.REFERENCE, []).append(reference)
        to.references.append((reference, target))


def keep_the_rest(to: Statements, tag: Tag, first: int) -> None:
    """State what no reader took from a tag, of the values from `to.stated[first]` on."""
    attributes = tag.attributes
    if tag.text_carried and not tag.children and names.DISPLAY_ATTRIBUTES.issuperset(attributes):
        tag.kept = True  # as with most fields
        return
    if tag.name in _WITH_LINKS and any(tag.below(*LINKS)):
        _keep_with_links(to, tag, first)
        return
    for text in [*_unread(tag)]:
        to.add_text(ead.NOTE, text)
    stated = [each for each in to.stated[first:] if each[0] != v.AGENT_ROLE]
    attributes = attributes | tag.inner_attributes()
    tag.kept = bool(stated)
    if not names.DISPLAY_ATTRIBUTES.issuperset(attributes):
        # Each value is written as an element of its own. A note beside them only has their words.
        for each in dict.fromkeys([each for each in stated if each[0] != ead.NOTE] or stated):
            state(to, replace(qualifiers_in(tag, attributes), values=[each]))


def _keep_with_links(to: Statements, tag: Tag, first: int) -> None:
    """A link in an identifier leads to the provider's own page for the unit."""
    is_identifier = tag.name == "unitid"
    for link in tag.below(*LINKS) if is_identifier else ():
        if address := web_iri(link.given.get("href", "")):
            to.add(v.SEE_ALSO, address)
    found = qualifiers_in(tag, tag.given if is_identifier else tag.attributes)
    found.values = to.stated[first:]
    found.element = "" if found.values else tag.name
    state(to, found, tag)
    tag.kept = True


def _unread(tag: Tag) -> Iterator[str]:
    """The texts in a tag that no reader has looked at."""
    if not _is_touched(tag):
        text, address = paragraphs(tag), tag.attributes.get("href", "")
        yield f"{text} ({tag.take('href')})" if text and address not in text else text
        return
    if not tag.text_carried and tag.has_own_text():
        yield paragraphs(replace(tag, attributes={}), without=tag.children)
    for child in tag.children:
        if not (child.kept or child.name in ("c", "dsc", "lb")):
            yield from _unread(child)


def _is_touched(tag: Tag) -> bool:
    return tag.carried or any(map(_is_touched, tag.children))
