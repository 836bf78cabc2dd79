"""Writes a steward's shapes file, and names the ones among the fixtures."""

from fondsgraph.examples import DATA
from fondsgraph.ontology.vocabulary import PREFIXES
from tests.support.source import ROOT

CASES = ROOT / "tests" / "fixtures" / "shapes"
WATERWORKS = DATA / "arhinet-waterworks.xml"
ENGINES = ("native", "pyshacl")
UNITS = "ex:s sh:targetClass fg:ArhinetUnit ;"

_MORE = {
    "sh": "http://www.w3.org/ns/shacl#",
    "ex": "https://archive.example/",
    "fgs": "https://w3id.org/fondsgraph/shapes#",
    "dash": "http://datashapes.org/dash#",
}


def shapes_file(folder, text, name="own.ttl"):
    """The prefixes are on line 1, and the text starts on line 2."""
    header = " ".join(f"@prefix {prefix}: <{iri}> ." for prefix, iri in (PREFIXES | _MORE).items())
    (folder / name).write_text(f"{header}\n{text}\n", encoding="utf-8")
    return folder / name
