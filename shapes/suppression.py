"""Tells which SHACL results are no faults, or only repeat what a reader has reported."""

from fondsgraph.model.document import Document
from fondsgraph.model.findings import Finding, Place, Severity
from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, datatype_of, plain
from fondsgraph.ontology.vocabulary import term
from fondsgraph.schemas.lexical import DATATYPES, canonical
from fondsgraph.shapes.engines import Result
from fondsgraph.shapes.fields import FieldShape
from fondsgraph.shapes.paths import reachable


class Suppression:
    """Which results of a document are no faults, or are explained by a reader's fault already."""

    def __init__(self, document: Document, shapes: Graph) -> None:
        self._shapes = shapes
        self._absent: dict[Iri, set[Iri]] = {}
        for subject, predicate in document.excused:
            if not document.graph.values(subject, predicate):
                self._absent.setdefault(subject, set()).add(predicate)
        self._excused = document.excused
        self._spoilt = {
            fault.place
            for fault in document.faults
            if fault.kind.startswith("cell-") and fault.severity is Severity.VIOLATION
        }

    def hides_cell(self, finding: Finding) -> bool:
        """Whether it is about a cell whose value a spreadsheet has spoilt."""
        return Place(finding.line, finding.sheet, finding.column) in self._spoilt

    def hides_field(self, result: Result, field: FieldShape) -> bool:
        """Whether a result of a field's shape is to be left out."""
        if result.constraint == "MinCount":
            return (result.focus, field.predicate) in self._excused
        return self.hides_value(result)

    def hides_value(self, result: Result) -> bool:
        """Whether an engine rejects what XSD allows: 30 digits, 24:00:00, the year 12020."""
        if result.constraint != "Datatype" or not result.value:
            return False
        datatype = datatype_of(result.value)
        return (
            datatype in DATATYPES
            and self._shapes.value(result.shape, term("sh:datatype")) == term(f"xsd:{datatype}")
            and canonical(plain(result.value), datatype) is not None
        )

    def hides_rule(self, result: Result) -> bool:
        """Whether a rule speaks of a field that is absent only as its name is misspelt."""
        absent = self._absent.get(result.focus)
        if not absent:
            return False
        return any(value in absent for _, _, value in reachable(self._shapes, [result.shape]))
