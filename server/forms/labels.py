"""What the shapes say of each field, and what forms call fields, values and units."""

from dataclasses import replace
from functools import cache

from flask_babel import gettext as _

from fondsgraph.model.findings import Finding
from fondsgraph.model.terms import LiteralTerm, literal
from fondsgraph.ontology.code_lists import code_list
from fondsgraph.schemas.formats import all_formats
from fondsgraph.schemas.mapping import Field
from fondsgraph.server.forms import hints
from fondsgraph.server.forms.units import Unit
from fondsgraph.server.portal.labels import code_label, term_label
from fondsgraph.shapes.fields import FieldShape, field_shapes

_LONGEST_NAME = 120


@cache
def shapes_by_field() -> dict[Field, FieldShape]:
    """The shape of each field. An element that only gathers fields has none."""
    found = {}
    for format_ in all_formats():
        for group in format_.mapping.groups if format_.mapping else ():
            if group.classes:
                shapes = {s.path: s for s in field_shapes(format_.name)[group.types[0]]}
                for steps, mapped in group.node_fields():
                    found[mapped] = shapes["/".join([group.name, *steps, mapped.path])]
    return found


@cache
def _labels_of_gathering_elements() -> dict[Field, list[LiteralTerm]]:
    return {
        mapped: [
            LiteralTerm(f"{literal(mapped.labels[0])}@en"),
            LiteralTerm(f"{literal(mapped.labels[1])}@{f.language}"),
        ]
        for f in all_formats()
        for group in (f.mapping.groups if f.mapping else ())
        for mapped in group.inlined
    }


def label_of(mapped: Field) -> str:
    """A field's label in the reader's language."""
    shape = shapes_by_field().get(mapped)
    labels = shape.labels if shape else _labels_of_gathering_elements()[mapped]
    return _capitalised(term_label(mapped.predicate or literal(mapped.name), labels))


def choices_of(mapped: Field) -> dict[str, str]:
    """The label of each value of a field that has a list."""
    shape = shapes_by_field()[mapped]
    if shape.kind == "boolean":
        return {"true": _("yes"), "false": _("no")}
    codes = code_list(mapped.recommended) if mapped.recommended else shape.codes
    labels = {code: code_label(c) or code for code, c in (codes.concepts if codes else {}).items()}
    return {code: f"{text} ({code})" if code.isdecimal() else text for code, text in labels.items()}


def mark_and_title(unit: Unit) -> tuple[str, str]:
    """What tells a unit from its siblings. One of the two is never empty."""
    mark, title = ((unit.part.first(*terms) or "").strip() for terms in (hints.MARKS, hints.TITLES))
    if not mark and not title:
        title = _("(no title)") if unit.part.values else _("Top of the document")
    return mark, title


def name_of(unit: Unit) -> str:
    """A unit's mark and title, cut short."""
    name = " · ".join(filter(None, mark_and_title(unit)))
    return name if len(name) <= _LONGEST_NAME else f"{name[:_LONGEST_NAME]}…"


def hint_for(mapped: Field) -> str:
    """What form a value must have."""
    shape = shapes_by_field()[mapped]
    if mapped.term in hints.RELEASING:
        return _(
            "The record is public only if this is “%(value)s”.", value=hints.RELEASING[mapped.term]
        )
    if mapped.term in hints.DERIVED:
        return _("If you leave it blank, it is named after the signature’s file.")
    if shape.max_length:
        return _("At most %(count)s characters.", count=shape.max_length)
    examples = {
        "decimal": "12.5",
        "date": "2024-03-12",
        "date-time": "2024-03-12T09:30:00+01:00",
        "date-or-time": "2024-03-12",
        "partial-date": "2024, 2024-03, 2024-03-12",
        "url": "https://example.org/",
        "xml": f"<{shape.name}>…</{shape.name}>",
    }
    if shape.kind in examples:
        return _("For example: %(example)s", example=examples[shape.kind])
    return {
        "digits": _("Digits only."),
        "xml-id": _("Begins with a letter, and has no spaces."),
        "reference": _("The identifier of another record."),
    }.get(shape.kind, "")


def plainly(finding: Finding, has_list: bool) -> Finding:
    """A missing value needs no explanation at its own control."""
    if not finding.rule.endswith(".required"):
        return finding
    return replace(finding, message=_("Choose one.") if has_list else _("Fill this in."), mend=None)


def _capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]
