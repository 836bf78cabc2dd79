"""Words for a value that breaks its field's shape, with the likely mend where there is one."""

import re
from collections.abc import Mapping
from unicodedata import normalize

from fondsgraph.ingest.text.mojibake import readings
from fondsgraph.ingest.text.near_misses import Guess, as_seen, guess_value
from fondsgraph.ingest.text.years import read_year
from fondsgraph.model.findings import Place
from fondsgraph.model.terms import Iri
from fondsgraph.ontology import vocabulary as v
from fondsgraph.shapes.fields import FieldShape
from fondsgraph.shapes.messages import message_and_mend

_SHOWN_CHARACTERS = 80
_LISTED_CODES = 15


def shortened(text: str) -> str:
    """As much of a text as a message shows."""
    return text if len(text) <= _SHOWN_CHARACTERS else f"{text[: _SHOWN_CHARACTERS - 1]}…"


def words_for_field(
    kind: str, field: FieldShape, value: str, place: Place, lang: str, names: Mapping[Iri, str]
) -> tuple[str, str]:
    """What is wrong with a field and what to do. `kind` is `required`, `type` or the like.

    `names` are those of the fields beside it. A place with labels is a cell or a control.
    """
    details = {
        "field": field.name or field.parent,
        "parent": field.parent,
        "value": shortened(value),
        "length": str(len(value)),
        "most": field.bounds[1] if field.bounds else str(field.max_length),
        "least": field.bounds[0] if field.bounds else "",
        "allowed": _allowed(field, lang),
    }
    if kind == "type" and field.predicate in (v.START_YEAR, v.END_YEAR):
        year, complaint = read_year(value)
        # In XML, the mend of a year with a slip in it is the spelling that was meant.
        if year is None and complaint and (place.labels or complaint.kind != "table-year"):
            details |= {"first": names[v.START_YEAR], "last": names[v.END_YEAR]}
            return message_and_mend(complaint.kind, lang, {**details, **complaint.details})
    if place.labels and kind == "required":
        return message_and_mend("cell-required", lang, details)
    entry = f"type-{field.kind}" if kind == "type" else kind
    message, mend = message_and_mend(entry, lang, details)
    if place.labels and kind == "too-long":
        message = message_and_mend("cell-too-long", lang, details)[0]
    if kind == "too-long" and len(normalize("NFC", value)) <= (field.max_length or 0):
        return message, message_and_mend("decomposed", lang, {})[1]
    if kind not in ("type", "not-in-list"):
        return message, mend
    guess = guess_value(value, field.kind, field.codes)
    for garbling in readings(value) if guess.certain else ():
        if garbling.original.strip().casefold() == guess.readings[0].casefold():
            details |= {"encoding": garbling.code_page, "likely": guess.readings[0]}
            return message_and_mend("garbled", lang, details)
    if not guess.readings or guess.readings == (value,):
        return message, mend
    suggestion = _suggestion(guess, value, lang)
    return message, f"{suggestion} {mend}" if field.codes else suggestion


def _suggestion(guess: Guess, value: str, lang: str) -> str:
    likely, *others = guess.readings
    if others:
        entry = "either-value"
    elif likely == as_seen(value):
        entry = "unseen-value"
    else:
        entry = "certain-value" if guess.certain else "likely-value"
    return message_and_mend(entry, lang, {"likely": likely, "other": ", ".join(others)})[1]


def _allowed(field: FieldShape, lang: str) -> str:
    if field.codes is None:
        return ""
    if len(field.codes.concepts) > _LISTED_CODES:
        return ", ".join(field.codes.concepts)
    return ", ".join(
        code if (label := field.codes.label(concept, lang)) == code else f"{code} ({label})"
        for code, concept in field.codes.concepts.items()
    )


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
