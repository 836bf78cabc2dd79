"""Reads what was typed into a form as a workbook's cell is read."""

from collections.abc import Iterator

from fondsgraph.ingest.tables.cells import may_be_thousands
from fondsgraph.ingest.text.complaints import Complaint
from fondsgraph.ingest.workbook.values import CellReader, Reading
from fondsgraph.model.findings import Finding
from fondsgraph.schemas.columns import NUMBER_TERM, Column
from fondsgraph.schemas.mapping import Field
from fondsgraph.schemas.values import Typed
from fondsgraph.server.forms.controls import fields_in
from fondsgraph.server.forms.labels import label_of
from fondsgraph.server.forms.units import Part
from fondsgraph.server.languages import language
from fondsgraph.shapes.field_messages import shortened
from fondsgraph.shapes.messages import message_and_mend


def read_typed(part: Part, before: Part, format_language: str) -> Iterator[Finding]:
    """Give each number and date its standard spelling, and tell of those that leave a doubt.

    One that was there `before` is left as it is. So is one with a violation.
    """
    untouched = set(before.texts())
    for key, mapped, holder in fields_in(part):
        values = holder.values[mapped] if isinstance(mapped.type, Typed) else []
        for index, text in enumerate(values):
            if isinstance(text, str) and text.strip() and (mapped, text) not in untouched:
                value, complaint = _read(mapped, text, format_language)
                if not (complaint and complaint.is_violation):
                    values[index] = value
                if complaint:
                    yield _finding(complaint, mapped, text, f"{key}-{index}")


def _read(mapped: Field, text: str, format_language: str) -> Reading:
    assert isinstance(mapped.type, Typed)
    if mapped.term == NUMBER_TERM and "." in text and may_be_thousands(text):
        return text, Complaint("workbook-dotted")
    reader = CellReader(Column.first(mapped), in_workbook=True, language=format_language)
    value, complaint = reader.read(text)
    is_about_a_cell = complaint and complaint.kind == "workbook-day-count"
    return value, Complaint(f"type-{mapped.type.kind}") if is_about_a_cell else complaint


def _finding(complaint: Complaint, mapped: Field, text: str, control: str) -> Finding:
    details = {"field": label_of(mapped), "value": shortened(text), **complaint.details}
    message, mend = message_and_mend(complaint.kind, language(), details)
    return Finding(
        severity=complaint.severity,
        file="",
        column=control,
        rule=complaint.kind,
        message=message,
        mend=mend,
    )
