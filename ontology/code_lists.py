"""The closed code lists, read from their SKOS files."""

from dataclasses import dataclass
from functools import cache

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, Term
from fondsgraph.ontology.files import FOLDER, code_files, read_turtle
from fondsgraph.ontology.labels import label_of
from fondsgraph.ontology.vocabulary import CODES, NOTATION


@dataclass(frozen=True, eq=False)
class CodeList:
    """A SKOS scheme whose concepts each have a code: the text that stands for it in a file."""

    name: str
    graph: Graph
    concepts: dict[str, Iri]
    codes: dict[Term, str]

    @property
    def iri(self) -> Iri:
        """The scheme's own term."""
        return Iri(f"<{CODES}{self.name}>")

    def label(self, concept: Iri, lang: str = "en") -> str:
        """The label of a concept, or of the scheme itself."""
        return label_of(self.graph, concept, lang) or ""


def code_list_names() -> list[str]:
    """The names of all closed lists."""
    return [file.stem for file in code_files()]


@cache
def code_list(name: str) -> CodeList:
    """The list of this name. `concepts` maps code to concept, and `codes` the other way."""
    graph = read_turtle([FOLDER / "codes" / f"{name}.ttl"])
    codes: dict[Term, str] = {
        concept: code for concept in graph.nodes if (code := graph.text(concept, NOTATION))
    }
    concepts = {code: Iri(concept) for concept, code in codes.items()}
    return CodeList(name, graph, concepts, codes)


@cache
def all_code_lists() -> Graph:
    """The triples of every closed list. Callers must not change them."""
    return read_turtle(code_files())


def level(name: str) -> Iri:
    """A level of description that all formats share, such as `fonds` or `series`."""
    return code_list("level").concepts[name]
