"""Which of an engine's results are no faults, or are explained by a reader's fault already."""

from fondsgraph.model.document import Document
from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import datatype_of, plain
from fondsgraph.ontology.vocabulary import term
from fondsgraph.schemas.lexical import DATATYPES, canonical
from fondsgraph.shapes.engines import Result
from fondsgraph.shapes.fields import FieldShape


class Excuses:
    """Judges the results of one document."""

    def __init__(self, document: Document, shapes: Graph) -> None:
        self._shapes = shapes
        self._absent: dict[str, set[str]] = {}
        for subject, predicate in document.excused:
            if not document.graph.values(subject, predicate):
                self._absent.setdefault(subject, set()).add(predicate)
        self._excused = document.excused

    def for_field(self, result: Result, field: FieldShape, component: str) -> bool:
        """Whether a result of a field's shape is to be left out."""
        if component == "MinCount":
            return (result.focus, field.predicate) in self._excused
        # Each engine rejects some values that XSD allows: 30 digits, 24:00:00, the year 12020.
        datatype = datatype_of(result.value) if result.value else None
        return (
            component == "Datatype"
            and datatype in DATATYPES
            and self._shapes.value(field.iri, term("sh:datatype")) == term(f"xsd:{datatype}")
            and canonical(plain(result.value or ""), datatype) is not None
        )

    def for_rule(self, result: Result) -> bool:
        """Whether a rule speaks of a field that is absent only as its name is misspelt."""
        absent = self._absent.get(result.focus)
        if not absent:
            return False
        reached, pending = {result.shape}, [result.shape]
        for node in pending:
            new = {v for values in self._shapes.nodes.get(node, {}).values() for v in values}
            pending += new - reached
            reached |= new
        return not absent.isdisjoint(reached)
