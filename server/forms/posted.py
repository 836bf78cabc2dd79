"""Reads a posted form. A form carries all that its unit holds, so nothing is kept between posts."""

import re
from collections.abc import Iterator, Mapping
from itertools import count, takewhile
from urllib.parse import quote, unquote

from fondsgraph.schemas.mapping import SCHEMA_HINTS, Field, Group
from fondsgraph.server.forms.defaults import new_occurrence
from fondsgraph.server.forms.parts import TOP_KEY, Part, field_key, form_fields

_LINE_END = re.compile(r"\r\n?")


def read_part(form: Mapping[str, str], group: Group, whole: bool, key: str = TOP_KEY) -> Part:
    """The values of a form, blanks included."""
    part = Part(group, {})
    for mapped in form_fields(group, whole):
        names = (f"{field_key(key, mapped)}-{index}" for index in count())
        keys = [next(names)] if mapped in group.inlined else takewhile(form.__contains__, names)
        part.values[mapped] = [
            read_part(form, mapped.type, whole, inner)
            if isinstance(mapped.type, Group)
            else _text(form, inner)
            for inner in keys
        ]
    for name in SCHEMA_HINTS:
        if (hint := form.get(_hint_key(key, name))) is not None and group.classes:
            part.schema_hints[name] = unquote(hint)
    return part


def hidden_for_part(part: Part, key: str) -> dict[str, str]:
    """The hidden inputs that say that a part is there, and carry what has no control."""
    return {key: ""} | {_hint_key(key, name): quote(t) for name, t in part.schema_hints.items()}


def hidden_for_text(text: str, key: str) -> dict[str, str]:
    """A browser sends every line end as CRLF, so a text with a CR of its own travels twice."""
    return {f"{key}:exact": quote(text)} if "\r" in text else {}


def fields_in(part: Part, key: str = TOP_KEY) -> Iterator[tuple[str, Field, Part]]:
    """Each field of a form at any depth, with its name and the part that holds it."""
    for mapped, occurrences in part.values.items():
        yield field_key(key, mapped), mapped, part
        for index, value in enumerate(occurrences):
            if isinstance(value, Part):
                yield from fields_in(value, f"{field_key(key, mapped)}-{index}")


def first_gap(part: Part) -> str | None:
    """The name of the first control that is required and blank."""
    gaps = (k for k, f, holder in fields_in(part) if f.required and holder.values[f] == [None])
    return next((f"{key}-0" for key in gaps), None)


def add_or_remove(part: Part, form: Mapping[str, str]) -> str | None:
    """Do what an add or remove button asks, if one was pressed. Gives the name to focus on."""
    for key, mapped, holder in fields_in(part):
        occurrences = holder.values[mapped]
        if form.get("more") == key:
            occurrences.append(new_occurrence(mapped, occurrences))
            return f"{key}-{len(occurrences) - 1}"
        for index in range(len(occurrences)):
            if form.get("fewer") == f"{key}-{index}" and mapped not in holder.group.inlined:
                del occurrences[index]
                return key
    return None


def _hint_key(key: str, name: str) -> str:
    return f"{key}:{name.rpartition('}')[2]}"


def _text(form: Mapping[str, str], key: str) -> str | None:
    text = _LINE_END.sub("\n", form[key])
    exact = unquote(form.get(f"{key}:exact", ""))
    if not text:
        return "" if f"{key}:empty" in form else None
    return exact if _LINE_END.sub("\n", exact) == text else text
