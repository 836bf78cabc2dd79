"""Where a unit lies. A place is a chain of containers, such as a box and a folder in it."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from fondsgraph.model.graph import Graph, reached_from
from fondsgraph.model.terms import Iri, Term
from fondsgraph.ontology import vocabulary as v
from fondsgraph.schemas.marks import words_of

CONTAINER = v.term("fg:StorageContainer")
STORED_IN = v.term("fg:storedIn")
WITHIN = v.term("fg:within")
IMPLIED_CONTAINER = v.term("fg:impliedContainer")
LISTED_AFTER = v.term("fg:listedAfter")
TECHNICAL_UNITS = v.term("fg:technicalUnits")
BOX_WORDS = (
    "box(es)?|cartons?|kartons?|kartony|boites?|kutij[ae]|skatl[ae]|krabice|коробк[аи]|doos|dozen"
    "|schachteln?|kasten|caja|caixa|busta|scatola|pudło"
)
"""A pattern for the `kind_words` that mean a box."""

# These are mostly numbered within something else, so a number alone does not say which one it is.
_INNER = re.compile(
    r"folders?|files?|items?|frames?|pages?|folios?|leaf|leaves|sheets?|tracks?|sides?|mappen?|blatt"
    r"|chemises?|dossiers?|pieces?|omslag|map|mapa|omot|ovoj|slozka|папка|аркуш|list|carpeta|fascicolo"
)
_KIND = v.term("rico:type")

Place = Sequence[Iri]
"""Containers from the outermost inwards."""


def containers_around(graph: Graph, container: Term) -> list[Iri]:
    """Those that it lies in. A range is `fg:within` each of its boxes, but lies in none of them."""
    outer, kind = graph.links(container, WITHIN), graph.values(container, _KIND)
    return [each for each in outer if not (len(outer) > 1 and graph.values(each, _KIND) == kind)]


@lru_cache(maxsize=1024)
def kind_words(kind: str) -> tuple[str, ...]:
    """The words of a type, as they are compared."""
    return tuple(words_of(kind).split())


@lru_cache(maxsize=1024)
@lru_cache(maxsize=1024)
def is_inner(kind: str) -> bool:
    """Whether a type is that of a folder or the like."""
    return bool(_INNER.fullmatch(" ".join(kind_words(kind))))


def is_box(label: str) -> bool:
    """Whether a container's label, such as `box 3` or `box-folder 3/35`, begins with a box."""
    return any(re.fullmatch(BOX_WORDS, word) for word in kind_words(label.partition(" ")[0])[:1])


def places_of(graph: Graph, unit: Term) -> list[Place]:
    """The places that a unit's description names, in its order."""
    named = graph.links(unit, STORED_IN)
    if len(named) < 2:
        return [named] if named else []
    around = {each: [o for o in containers_around(graph, each) if o in named] for each in named}

    def chains(inner: Place) -> Iterator[Place]:
        outer = [each for each in around[inner[0]] if each not in inner]
        if outer:
            yield from chains([outer[0], *inner])
        else:
            yield inner
        # A folder may go on in a second box.
        yield from ([each, *inner] for each in outer[1:])

    holding = {outer for some in around.values() for outer in some}
    # RDF from outside may have containers within each other.
    innermost = [each for each in named if each not in holding] or named[-1:]
    return [place for each in innermost for place in chains([each])]


def boxes_of(graph: Graph, unit: Term) -> list[Iri]:
    """The boxes that a unit lies in, which it shares with the other units of its finding aid."""
    around = reached_from(graph.links(unit, STORED_IN), lambda each: graph.links(each, WITHIN))
    return [each for each in around if "#" not in each]


def place_text(labels: Sequence[str]) -> str:
    """The labels of a place's containers as one phrase: “Box 4, folder 14”."""
    first, *later = labels
    lowered = (text[0].lower() + text[1:] if text[:2].istitle() else text for text in later)
    return ", ".join((first[:1].upper() + first[1:], *lowered))
