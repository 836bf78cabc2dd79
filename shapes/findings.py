"""Turns SHACL results and readers' faults into findings that a steward can act on."""

import re
from collections.abc import Iterable
from dataclasses import replace
from functools import cache, partial

from fondsgraph.model.document import Document
from fondsgraph.model.findings import Fault, Finding, Severity
from fondsgraph.model.graph import Graph, Triple, reached_from
from fondsgraph.model.terms import Iri, Term, is_iri, local_name, plain
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.files import ontology
from fondsgraph.ontology.labels import in_language, label_of
from fondsgraph.ontology.turtle import prefixed_name
from fondsgraph.ontology.vocabulary import term
from fondsgraph.schemas.formats import format_named
from fondsgraph.shapes import paths
from fondsgraph.shapes.engines import Result
from fondsgraph.shapes.field_messages import relabelled, shortened, words_for_field
from fondsgraph.shapes.fields import FieldShape, field_shapes
from fondsgraph.shapes.library import ANONYMOUS
from fondsgraph.shapes.messages import message_and_mend
from fondsgraph.shapes.suppression import Suppression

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
_PATH = term("sh:path")
_SHACL = plain(term("sh:"))
_VARIABLE = re.compile(r"\{[?$](this|value)\}")

_At = tuple[Iri, Iri | None, Term | None]
"""The subject that a finding is about, with the property and the value where it has them."""


class Explainer:
    """Explains the results of one document in one language."""

    def __init__(self, document: Document, shapes: Graph, lang: str) -> None:
        self._document = document
        self._graph = document.graph
        self._shapes = shapes
        self._lang = lang
        # A finding in a steward's shapes file is in no format.
        self._format = format_named(document.format) if document.format else None
        self._fields_by_class = field_shapes(document.format) if document.format else {}
        self._suppression = Suppression(document, shapes)
        self._fields = {f.iri: f for fields in self._fields_by_class.values() for f in fields}

    def explain_fault(self, fault: Fault) -> Finding:
        """The finding for what a reader saw."""
        details = {"field": fault.field, "value": shortened(fault.value or ""), **fault.details}
        message, mend = message_and_mend(fault.kind, self._lang, details)
        return self._finding(fault, message, mend)

    def explain_results(self, results: Iterable[Result]) -> list[Finding]:
        """The findings for an engine's results, one for each fault."""
        findings: list[Finding] = []
        reported: set[tuple[Iri, Iri, Term | None]] = set()
        for result in sorted(results, key=lambda r: _PRECEDENCE.get(r.constraint, 0)):
            field = self._fields.get(result.shape)
            if field is None:
                if not self._suppression.hides_rule(result):
                    findings.append(self._explain_rule(result))
            elif (key := (result.focus, result.shape, result.value)) not in reported:
                reported.add(key)
                if not self._suppression.hides_field(result, field):
                    findings.append(self._explain_field(result, field))
        return [finding for finding in findings if not self._suppression.hides_cell(finding)]

    def _explain_field(self, result: Result, field: FieldShape) -> Finding:
        kind = _FIELD_FAULTS[result.constraint]
        value = self._shown(result.value)
        nth = 1 if kind == "repeated" else 0
        place = self._document.origin.locate(result.focus, field.predicate, result.value, nth)
        names = {each.predicate: each.name for each in self._fields_by_class[field.target_class]}
        message, mend = words_for_field(kind, field, value or "", place, self._lang, names)
        rule = f"{local_name(result.shape)}.{kind}"
        name = field.name or field.parent
        fault = Fault(rule, place, name, result.focus, value, severity=_severity(result))
        return self._with_shacl(self._finding(fault, message, mend), result)

    def _explain_rule(self, result: Result) -> Finding:
        """A rule written by hand: its shape carries its words."""
        at = self._at_fault(result)
        return self._with_shacl(self._worded(result, at, self._name_of(at[0], at[1])), result)

    def explain_own(
        self, result: Result, as_read: Result, named_in: Triple | None
    ) -> Finding | None:
        """The finding for a result of a steward's shape, unless it is no fault.

        `as_read` has the document's own IRIs. A focus node that the document does not describe,
        such as a literal or a code, is reported at the statement that it is `named_in`.
        """
        if self._suppression.hides_rule(as_read) or self._suppression.hides_value(as_read):
            return None
        at = named_in or self._at_fault(as_read)
        path = result.path or self._shapes.value(result.shape, _PATH)
        field = self._name_of(at[0], at[1]) if at[1] else None
        spelt = paths.as_text(self._shapes, named) if (named := path or at[1]) else None
        finding = self._worded(as_read, at, field or spelt, spelt)
        if path and result.constraint == "SPARQL" and result.value == result.focus:
            result = replace(result, value=None)  # only one engine gives it
        finding = self._with_shacl(finding, result)
        focus = plain(result.focus) if is_iri(result.focus) else result.focus
        if named_in and not path:
            finding = replace(finding, path=plain(named_in[1]))
        # The steward has said how grave it is, in a guest format too.
        return replace(finding, focus=focus, severity=_severity(result))

    def _at_fault(self, result: Result) -> _At:
        subject, value = result.focus, result.value
        if reported_at := self._shapes.link(result.shape, term("fg:reportedAt")):
            # A query from the document node points at the node that is at fault by its ?value.
            if result.constraint == "SPARQL" and value in self._graph.nodes:
                subject = Iri(value)
            return subject, reported_at, self._graph.value(subject, reported_at)
        return subject, result.path, None if value == subject else value

    def _worded(
        self, result: Result, at: _At, field: str | None, spelt: str | None = None
    ) -> Finding:
        """`spelt` is the property or the path as a shape has it."""
        shape, (subject, _, value) = result.shape, at
        field = self._shapes.text(shape, term("fg:fieldName")) or field
        shown = self._shown(value)
        names = spelt or field
        if spelt and field and field not in spelt:
            names = f"{field} ({spelt})"
        details = {
            "field": names or self._unit_name(subject) or self._shown(subject) or "",
            "value": shortened(shown or ""),
            "rule": self._constraint(result),
        }
        message, mend = message_and_mend("own-shape", self._lang, details)
        if words := self._words(shape, "sh:message"):
            filled = {"this": result.focus, "value": result.value or result.focus}
            message = _VARIABLE.sub(lambda name: plain(filled[name[1]]), words)
        by_query = result.constraint == "SPARQL" or not result.component.startswith(_SHACL)
        if by_query and not shape.startswith(f"<{v.SHAPES}"):
            message = (result.message or "").strip() or message
        rule, place = self._rule_name(shape), self._document.origin.locate(*at)
        fault = Fault(rule, place, field or "", subject, shown, severity=_severity(result))
        message += self._first_of(shape, subject)
        return self._finding(fault, message, self._words(shape, "fg:mend") or mend)

    def _constraint(self, result: Result) -> str:
        """The constraint as the shape has it, with its value if that is short."""
        name = result.constraint
        if name == "SPARQL" or not result.component.startswith(_SHACL):
            return re.split("[#/]", name)[-1]
        name = f"sh:{name[0].lower()}{name[1:]}"
        values = self._shapes.values(result.shape, term(name))
        if len(values) != 1 or values[0].startswith(("_:", ANONYMOUS)) or name == "sh:closed":
            return name
        return f"{name} {shortened(prefixed_name(values[0]).replace(_SHACL, 'sh:'))}"

    def _with_shacl(self, finding: Finding, result: Result) -> Finding:
        path = result.path or self._shapes.value(result.shape, _PATH)
        return replace(
            finding,
            clause=self._shapes.text(result.shape, term("fg:clause")) or None,
            path=path and (plain(path) if is_iri(path) else paths.as_turtle(self._shapes, path)),
            shape=plain(result.shape),
            component=result.component,
            term=result.value,
        )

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
        if not shape.startswith(ANONYMOUS):  # the search below scans the whole graph
            return local_name(shape)
        holders = reached_from([shape], partial(self._shapes.subjects, term("sh:property")))
        named = (local_name(holder) for holder in holders if not holder.startswith(ANONYMOUS))
        return next(named, "own-shape")

    def _name_of(self, subject: Iri, predicate: Iri | None) -> str | None:
        """The format's own name for the field behind a predicate of this node."""
        for node_class in self._graph.links(subject, v.TYPE):
            for field in self._fields_by_class.get(node_class, ()):
                if field.predicate == predicate and not field.inverse:
                    return field.name or field.parent
        for group in self._format.mapping.groups if self._format and self._format.mapping else ():
            for mapped in group.fields:
                if predicate and predicate in (mapped.predicate, mapped.shortcut_predicate):
                    return mapped.name
        return local_name(predicate) if predicate else None

    def _shown(self, value: Term | None) -> str | None:
        if value is None:
            return None
        return iris.identifier_in(value) if is_iri(value) and "/id/" in value else plain(value)

    def _finding(self, fault: Fault, message: str, mend: str) -> Finding:
        severity, place, subject, value = fault.severity, fault.place, fault.subject, fault.value
        if self._format and self._format.guest and severity is Severity.VIOLATION:
            severity = Severity.WARNING
        return Finding(
            severity=severity,
            file=self._document.file,
            line=place.line,
            sheet=place.sheet,
            column=place.column,
            unit=self._unit_name(subject) if subject else None,
            field=fault.field or None,
            value=value,
            rule=fault.kind,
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


def _severity(result: Result) -> Severity:
    return _SEVERITIES.get(result.severity, Severity.VIOLATION)
