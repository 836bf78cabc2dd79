"""The text in the table `shared_parts`: one triple a line, with Turtle's short forms.

A line whose subject is that of the line before begins with the space.
"""

from collections.abc import Iterable
from functools import lru_cache
from itertools import groupby
from operator import itemgetter

from fondsgraph.model.graph import Triple
from fondsgraph.model.terms import Iri, ResourcePath, Term
from fondsgraph.ontology import iris
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.turtle import long_form, short_form


def parts_of(triples: Iterable[Triple], minter: Minter) -> dict[ResourcePath, str]:
    """The text for each resource that these triples describe."""
    lines: dict[Iri, list[str]] = {}
    for subject, own in groupby(triples, itemgetter(0)):
        said = "".join([f" {short_form(p)} {short_form(o)}\n" for _, p, o in own])
        lines.setdefault(iris.whole(subject), []).append(subject + said)
    return {minter.path_of(resource): "".join(each) for resource, each in lines.items()}


def triples_in(text: str) -> list[Triple]:
    """The triples in one or more such texts."""
    triples, subject = list[Triple](), Iri("")
    for line in text.split("\n")[:-1]:
        named, _, statement = line.partition(" ")
        subject = Iri(named) if named else subject
        triples.append((subject, *_in_full(statement)))
    return triples


@lru_cache(maxsize=4096)
def _in_full(statement: str) -> tuple[Iri, Term]:
    predicate, _, value = statement.partition(" ")
    return Iri(long_form(predicate)), long_form(value)
