"""Writes ontology/rico/axioms.ttl from the official file: `python -m tools.rico_axioms FILE`."""

import gzip
import sys
from pathlib import Path

from pyoxigraph import RdfFormat

from fondsgraph.model.graph import Graph
from fondsgraph.ontology import rico
from fondsgraph.ontology.files import parse_triples
from fondsgraph.ontology.turtle import short_form
from fondsgraph.ontology.vocabulary import PREFIXES, TYPE, term

_CREDIT = """\
# Which terms of RiC-O lie below or are inverse to which. Written by tools/rico_axioms.py.
#
# These facts are an extract from the Records in Contexts Ontology (RiC-O) 1.1, by the Expert Group
# on Archival Description of the International Council on Archives, under CC BY 4.0:
# https://www.ica.org/standards/RiC/ontology
# https://creativecommons.org/licenses/by/4.0/

"""
_LINKS = (rico.SUB_CLASS_OF, rico.SUB_PROPERTY_OF, rico.INVERSE_OF)
_KINDS = {
    *map(term, ("owl:Class", "owl:ObjectProperty", "owl:DatatypeProperty")),
    *(rico.TRANSITIVE, rico.SYMMETRIC),
}


def axioms_turtle(official: Path) -> str:
    """The extract from RiC-O's RDF/XML, which may be gzipped. Each term has one line."""
    data = official.read_bytes()
    data = gzip.decompress(data) if official.suffix == ".gz" else data
    kept = Graph(
        (subject, predicate, value)
        for subject, predicate, value in sorted(parse_triples(data, RdfFormat.RDF_XML))
        if rico.is_rico(subject)
        and (value in _KINDS if predicate == TYPE else predicate in _LINKS and rico.is_rico(value))
    )
    lines = [f"@prefix {name}: <{PREFIXES[name]}> ." for name in ("owl", "rdfs", "rico")] + [""]
    for subject, node in kept.nodes.items():
        statements = (
            f"{'a' if verb == TYPE else short_form(verb)} {', '.join(map(short_form, values))}"
            for verb, values in node.items()
        )
        lines.append(f"{short_form(subject)} {' ; '.join(statements)} .")
    return _CREDIT + "\n".join(lines) + "\n"


if __name__ == "__main__":
    rico.AXIOMS_FILE.write_text(axioms_turtle(Path(sys.argv[1])), encoding="utf-8", newline="\n")
