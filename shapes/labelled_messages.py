"""Words for a value that someone typed into a cell or a form, under the labels that they saw."""

import re
from collections.abc import Mapping, Sequence

from fondsgraph.ingest.text.years import read_year
from fondsgraph.model.findings import Place
from fondsgraph.ontology import vocabulary as v
from fondsgraph.shapes.field_messages import field_message_and_mend, shortened
from fondsgraph.shapes.fields import FieldShape
from fondsgraph.shapes.messages import message_and_mend


def words_for_field(
    kind: str,
    field: FieldShape,
    siblings: Sequence[FieldShape],
    value: str,
    place: Place,
    lang: str,
) -> tuple[str, str]:
    """What is wrong with a field and what to do. A cell or a control stands in no element."""
    details = {"field": field.name or field.parent, "value": shortened(value)}
    years = {each.predicate: each.name for each in siblings}
    if kind == "type" and field.predicate in (v.START_YEAR, v.END_YEAR):
        year, complaint = read_year(value)
        # In XML, the mend of a year with a slip in it is the spelling that was meant.
        if year is None and complaint and (place.labels or complaint.kind != "table-year"):
            details |= {"first": years[v.START_YEAR], "last": years[v.END_YEAR]}
            return message_and_mend(complaint.kind, lang, {**details, **complaint.details})
    if place.labels and kind == "required":
        return message_and_mend("cell-required", lang, details)
    message, mend = field_message_and_mend(kind, field, value, lang)
    if place.labels and kind == "too-long":
        details |= {"length": str(len(value)), "most": str(field.max_length)}
        message = message_and_mend("cell-too-long", lang, details)[0]
    return message, mend


def relabelled(text: str, labels: Mapping[str, str], value: str | None) -> str:
    """A message with a label for each of the format's names in it. The value stays as it is."""
    if not labels:
        return text
    quoted = f'([“„«»"]{re.escape(shortened(value or ""))}[”“»«"])'
    parts = re.split(quoted, text)
    if names := sorted((name for name in labels if name in text), key=len, reverse=True):
        pattern = re.compile(rf"\b(?:{'|'.join(map(re.escape, names))})\b")
        parts[::2] = [pattern.sub(lambda name: labels[name[0]], part) for part in parts[::2]]
    return "".join(parts)
