"""Words for a value that breaks its field's shape, with the likely mend where there is one."""

from unicodedata import normalize

from fondsgraph.ingest.text.mojibake import readings
from fondsgraph.ingest.text.near_misses import Guess, as_seen, guess_value
from fondsgraph.shapes.fields import FieldShape
from fondsgraph.shapes.messages import message_and_mend

_SHOWN_CHARACTERS = 80
_LISTED_CODES = 15


def shortened(text: str) -> str:
    """As much of a text as a message shows."""
    return text if len(text) <= _SHOWN_CHARACTERS else f"{text[: _SHOWN_CHARACTERS - 1]}…"


def field_message_and_mend(kind: str, field: FieldShape, value: str, lang: str) -> tuple[str, str]:
    """What is wrong with a field and what to do. `kind` is `required`, `type` or the like."""
    details = {
        "field": field.name or field.parent,
        "parent": field.parent,
        "value": shortened(value),
        "length": str(len(value)),
        "most": field.bounds[1] if field.bounds else str(field.max_length),
        "least": field.bounds[0] if field.bounds else "",
        "allowed": _allowed(field, lang),
    }
    message, mend = message_and_mend(
        f"type-{field.kind}" if kind == "type" else kind, lang, details
    )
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
