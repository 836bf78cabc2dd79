"""The field shapes as plain objects, for messages, forms, tables and the reference pages."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, Term, integer_of, plain
from fondsgraph.ontology.code_lists import CodeList, code_list
from fondsgraph.ontology.labels import in_language
from fondsgraph.ontology.vocabulary import term
from fondsgraph.shapes.library import document_files, shapes_graph


@dataclass(frozen=True, slots=True, kw_only=True)
class FieldShape:
    """What the shapes say of one field.

    `path` leads from the node's element through any inline elements: `Oznaka/@Naziv`. A field of
    kind `group` holds nodes of `node_class`.
    """

    iri: Iri
    target_class: Iri
    name: str
    path: str
    predicate: Iri
    inverse: bool
    kind: str
    required: bool
    repeats: bool
    max_length: int | None
    bounds: tuple[str, str] | None
    codes: CodeList | None
    node_class: Iri | None
    never_public: bool
    clause: str
    labels: Sequence[Term]

    @property
    def parent(self) -> str:
        """The name of the element that the field stands in."""
        return self.path.split("/")[-2].rpartition("-")[2]

    def label(self, lang: str = "en") -> str:
        """The field's label, in English if it has none in `lang`."""
        return in_language(self.labels, lang) or self.name


@cache
def field_shapes(format_name: str) -> dict[Iri, list[FieldShape]]:
    """The fields of each class of a format, in their order."""
    graph = shapes_graph(document_files(format_name))
    found: dict[Iri, list[FieldShape]] = {}
    for shape in graph.nodes:
        fields = [
            _field(graph, field, target)
            for target in graph.links(shape, term("sh:targetClass"))
            for field in map(Iri, graph.values(shape, term("sh:property")))
            if graph.values(field, term("fg:fieldPath"))
        ]
        for field in fields:
            found.setdefault(field.target_class, []).append(field)
    return found


def _field(graph: Graph, shape: Iri, target_class: Iri) -> FieldShape:
    def text(name: str) -> str:
        return graph.text(shape, term(name)) or ""

    path = graph.values(shape, term("sh:path"))[0]
    inverse_of = graph.value(path, term("sh:inversePath"))
    code_iri = graph.value(shape, term("fg:codeList"))
    least = text("sh:minInclusive")
    return FieldShape(
        iri=shape,
        target_class=target_class,
        name=text("fg:fieldName"),
        path=text("fg:fieldPath"),
        predicate=Iri(inverse_of or path),
        inverse=inverse_of is not None,
        kind=text("fg:valueKind"),
        required=text("sh:minCount") == "1",
        repeats=text("sh:maxCount") != "1",
        max_length=integer_of(graph.value(shape, term("sh:maxLength"))),
        bounds=(least, text("sh:maxInclusive")) if least else None,
        codes=code_list(plain(code_iri).rpartition("/")[2]) if code_iri else None,
        node_class=graph.link(shape, term("sh:class")) or graph.link(shape, term("fg:nodeClass")),
        never_public=text("fg:neverPublic") == "true",
        clause=text("fg:clause"),
        labels=graph.values(shape, term("sh:name")),
    )
