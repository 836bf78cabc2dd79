"""Turns SHACL results and readers' faults into findings that a steward can act on."""

import re
from collections.abc import Iterable
from dataclasses import replace
from functools import cache

from fondsgraph.model.document import Document
from fondsgraph.model.findings import Fault, Finding, Place, Severity
from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, Term, datatype_of, is_iri, plain
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.files import ontology
from fondsgraph.ontology.labels import in_language, label_of
from fondsgraph.ontology.vocabulary import term
from fondsgraph.schemas.formats import format_named
from fondsgraph.schemas.lexical import DATATYPES, canonical
from fondsgraph.shapes.engines import Result
from fondsgraph.shapes.field_messages import shortened
from fondsgraph.shapes.fields import FieldShape, field_shapes
from fondsgraph.shapes.labelled_messages import relabelled, words_for_field
from fondsgraph.shapes.messages import message_and_mend

_SEVERITIES = {plain(term(f"sh:{severity.title()}")): severity for severity in Severity}
# One bad value often breaks several constraints of its field. The first of these is reported.
_FIELD_FAULTS = {
    "MinCount": "required",
    "MaxCount": "repeated",
    "In": "not-in-list",
    "Datatype": "type",
    "Or": "type",
    "NodeKind": "type",
    "Class": "type",
    "Pattern": "type",
    "MaxLength": "too-long",
    "MinInclusive": "out-of-range",
    "MaxInclusive": "out-of-range",
}
_PRECEDENCE = {component: rank for rank, component in enumerate(_FIELD_FAULTS)}


class Explainer:
    """Explains the results of one document in one language."""

    def __init__(self, document: Document, shapes: Graph, lang: str) -> None:
        self._document = document
        self._graph = document.graph
        self._shapes = shapes
        self._lang = lang
        self._format = format_named(document.format)
        self._fields_by_class = field_shapes(document.format)
        self._fields = {f.iri: f for fields in self._fields_by_class.values() for f in fields}

    def explain_fault(self, fault: Fault) -> Finding:
        """The finding for what a reader saw."""
        details = {"field": fault.field, "value": shortened(fault.value or ""), **fault.details}
        message, mend = message_and_mend(fault.kind, self._lang, details)
        return self._finding(
            fault.severity,
            fault.place,
            fault.subject,
            fault.field,
            fault.value,
            fault.kind,
            message,
            mend,
        )

    def explain_results(self, results: Iterable[Result]) -> list[Finding]:
        """The findings for an engine's results, one for each fault."""
        findings: list[Finding] = []
        suppression = _Suppression(self._document, self._shapes)
        reported: set[tuple[Iri, Iri, Term | None]] = set()
        for result in sorted(results, key=lambda r: _PRECEDENCE.get(_component(r), 0)):
            field = self._fields.get(result.shape)
            if field is None:
                if not suppression.hides_rule(result):
                    findings.append(self._explain_rule(result))
            elif (key := (result.focus, result.shape, result.value)) not in reported:
                reported.add(key)
                if not suppression.hides_field(result, field):
                    findings.append(self._explain_field(result, field))
        return [finding for finding in findings if not suppression.hides_cell(finding)]

    def _explain_field(self, result: Result, field: FieldShape) -> Finding:
        kind = _FIELD_FAULTS[_component(result)]
        value = self._shown(result.value)
        nth = 1 if kind == "repeated" else 0
        place = self._document.origin.locate(result.focus, field.predicate, result.value, nth)
        siblings = self._fields_by_class[field.target_class]
        message, mend = words_for_field(kind, field, siblings, value or "", place, self._lang)
        rule = f"{_local_name(result.shape)}.{kind}"
        name = field.name or field.parent
        finding = self._finding(
            _severity(result), place, result.focus, name, value, rule, message, mend
        )
        return _with_shacl(
            finding, result, None if field.inverse else field.predicate, field.clause
        )

    def _explain_rule(self, result: Result) -> Finding:
        """A rule written by hand, ours or a steward's: its shape carries its words."""
        shape, subject, value = result.shape, result.focus, result.value
        path = self._shapes.link(shape, term("sh:path"))
        predicate = path
        if reported_at := self._shapes.value(shape, term("fg:reportedAt")):
            predicate = Iri(reported_at)
            # A query from the document node points at the node that is at fault by its ?value.
            if _component(result) == "SPARQL" and value in self._graph.nodes:
                subject = Iri(value)
            value = self._graph.value(subject, predicate)
        elif value == subject:
            value = None
        field = self._shapes.text(shape, term("fg:fieldName")) or self._name_of(subject, predicate)
        shown = self._shown(value)
        details = {
            "field": field or "",
            "value": shortened(shown or ""),
            "rule": _component(result),
        }
        message, mend = message_and_mend("own-shape", self._lang, details)
        if _component(result) == "SPARQL" and not shape.startswith(f"<{v.SHAPES}"):
            message = result.message or message
        finding = self._finding(
            _severity(result),
            self._document.origin.locate(subject, predicate, value),
            subject,
            field,
            shown,
            self._rule_name(shape),
            (self._words(shape, "sh:message") or message) + self._first_of(shape, subject),
            self._words(shape, "fg:mend") or mend,
        )
        return _with_shacl(finding, result, path, self._shapes.text(shape, term("fg:clause")))

    def _first_of(self, shape: Iri, subject: Iri) -> str:
        """For a record that repeats another's number, a sentence on where that one is."""
        marker = self._shapes.link(shape, term("sh:targetSubjectsOf"))
        first = self._graph.link(subject, marker) if marker else None
        if not marker or not first or marker not in _repetition_markers():
            return ""
        at = self._shapes.link(shape, term("fg:reportedAt"))
        place = self._document.origin.locate(first, at)
        kind = "first-unit" if not place.line else "first-row" if place.column else "first-line"
        details = {"line": str(place.line), "unit": self._unit_name(first) or ""}
        return f" {message_and_mend(kind, self._lang, details)[0]}"

    def _words(self, shape: Iri, name: str) -> str | None:
        return in_language(self._shapes.values(shape, term(name)), self._lang)

    def _rule_name(self, shape: Iri) -> str:
        if shape.startswith("<urn:fondsgraph:"):
            owners = self._shapes.subjects(term("sh:property"), shape)
            return self._rule_name(owners[0]) if owners else "own-shape"
        return _local_name(shape)

    def _name_of(self, subject: Iri, predicate: Iri | None) -> str | None:
        """The format's own name for the field behind a predicate of this node."""
        for node_class in self._graph.links(subject, v.TYPE):
            for field in self._fields_by_class.get(node_class, ()):
                if field.predicate == predicate and not field.inverse:
                    return field.name or field.parent
        for group in self._format.mapping.groups if self._format.mapping else ():
            for mapped in group.fields:
                if predicate and predicate in (mapped.predicate, mapped.shortcut_predicate):
                    return mapped.name
        return _local_name(predicate) if predicate else None

    def _shown(self, value: Term | None) -> str | None:
        if value is None:
            return None
        return iris.identifier_in(value) if is_iri(value) and "/id/" in value else plain(value)

    def _finding(
        self,
        severity: Severity,
        place: Place,
        subject: Iri | None,
        field: str | None,
        value: str | None,
        rule: str,
        message: str,
        mend: str,
    ) -> Finding:
        if self._format.guest and severity is Severity.VIOLATION:
            severity = Severity.WARNING
        return Finding(
            severity=severity,
            file=self._document.file,
            line=place.line,
            sheet=place.sheet,
            column=place.column,
            unit=self._unit_name(subject) if subject else None,
            field=field,
            value=value,
            rule=rule,
            message=relabelled(message, place.labels, value),
            mend=relabelled(mend, place.labels, value),
            focus=plain(subject or self._document.iri),
        )

    def _unit_name(self, subject: Iri) -> str | None:
        unit = iris.whole(subject)
        if unit == self._document.iri:
            return None
        names = (self._graph.text(unit, v.IDENTIFIER), label_of(self._graph, unit, self._lang))
        return shortened(" ".join(dict.fromkeys(filter(None, names)))) or self._shown(unit)


@cache
def _repetition_markers() -> list[Iri]:
    return ontology().subjects(term("rdfs:subPropertyOf"), term("fg:repeats"))


def _component(result: Result) -> str:
    return result.component.rpartition("#")[2].removesuffix("ConstraintComponent")


def _severity(result: Result) -> Severity:
    return _SEVERITIES.get(result.severity, Severity.VIOLATION)


def _local_name(iri: Iri) -> str:
    return re.split("[#/]", plain(iri))[-1]


def _with_shacl(finding: Finding, result: Result, path: Iri | None, clause: str | None) -> Finding:
    return replace(
        finding,
        clause=clause or None,
        path=plain(path) if path else None,
        shape=plain(result.shape),
        component=result.component,
        term=result.value,
    )


class _Suppression:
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
        component = _component(result)
        if component == "MinCount":
            return (result.focus, field.predicate) in self._excused
        # Each engine rejects some values that XSD allows: 30 digits, 24:00:00, the year 12020.
        if component != "Datatype" or not result.value:
            return False
        datatype = datatype_of(result.value)
        return (
            datatype in DATATYPES
            and self._shapes.value(field.iri, term("sh:datatype")) == term(f"xsd:{datatype}")
            and canonical(plain(result.value), datatype) is not None
        )

    def hides_rule(self, result: Result) -> bool:
        """Whether a rule speaks of a field that is absent only as its name is misspelt."""
        absent = self._absent.get(result.focus)
        if not absent:
            return False
        reached, pending = {result.shape}, [result.shape]
        for node in pending:
            new = {Iri(to) for links in self._shapes.nodes.get(node, {}).values() for to in links}
            pending += new - reached
            reached |= new
        return not absent.isdisjoint(reached)
