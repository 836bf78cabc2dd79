"""The text in the table `shared_parts`: one triple a line, as N-Triples without the full stop."""

from collections.abc import Iterable

from fondsgraph.model.graph import Triple
from fondsgraph.model.terms import Iri, ResourcePath
from fondsgraph.ontology import iris
from fondsgraph.ontology.iris import Minter


def parts_of(triples: Iterable[Triple], minter: Minter) -> dict[ResourcePath, str]:
    """The text for each resource that these triples describe."""
    lines: dict[ResourcePath, list[str]] = {}
    for subject, predicate, value in triples:
        path = minter.path_of(iris.whole(subject))
        lines.setdefault(path, []).append(f"{subject} {predicate} {value}\n")
    return {path: "".join(each) for path, each in lines.items()}


def triples_in(text: str) -> list[Triple]:
    """The triples in one or more such texts."""
    lines = (line.split(" ", 2) for line in text.split("\n")[:-1])
    return [(Iri(s), Iri(p), Iri(o)) for s, p, o in lines]
