"""Merges a form that was opened on an earlier revision with the latest, and words the conflicts."""

from collections.abc import Iterator
from dataclasses import dataclass

from flask_babel import gettext as _

from fondsgraph.model.merging import Conflict, Value, merge
from fondsgraph.schemas.mapping import Field, Group
from fondsgraph.server.forms import hints
from fondsgraph.server.forms.labels import choices_of, label_of
from fondsgraph.server.forms.units import TOP_KEY, Part, field_key, form_fields

_END_OF_A_FILE = 24


@dataclass(frozen=True, slots=True)
class ShownConflict:
    """A conflict in words. `key` is the name of its field in the merged form."""

    key: str
    label: str
    before: str
    mine: str
    theirs: str

    @property
    def compared(self) -> tuple[str, str, str, str]:
        """A row for `conflict_table`."""
        return self.label, self.before, self.mine, self.theirs


def merged(base: Part, mine: Part, theirs: Part) -> tuple[Part, list[ShownConflict]]:
    """A unit's values with the changes of both."""
    value, conflicts = merge(_value(base), _value(mine), _value(theirs))
    part = _part(value, mine.group)
    # No control changes a schema hint, whose key is a text.
    return part, [_shown(each, part) for each in conflicts if not isinstance(each.path[-1], str)]


def in_words(mapped: Field, value: Value) -> str:
    """A field's value, with a line for each repeat and for each field of a block."""
    if isinstance(value, list):
        return "\n".join(in_words(mapped, each).replace("\n", "; ") for each in value)
    if isinstance(value, dict):
        fields = ((key[0], inner) for key, inner in value.items() if isinstance(key, tuple))
        texts = ((label_of(each), in_words(each, inner)) for each, inner in fields)
        return "\n".join(f"{label}: {text}" for label, text in texts if text)
    if value and mapped.term in hints.FILES:
        return f"{_('A file')} (…{value[-_END_OF_A_FILE:]})"
    return choices_of(mapped).get(value, value) if value else ""


def _value(part: Part) -> dict[object, Value]:
    """A faulty file may repeat a single field, so each key has a field and a number."""
    value: dict[object, Value] = dict(part.schema_hints.items())
    for mapped, occurrences in part.values.items():
        inner: list[Value] = [_value(v) if isinstance(v, Part) else v for v in occurrences]
        value |= {(mapped, n): each for n, each in enumerate([inner] if mapped.repeats else inner)}
    return value


def _part(value: Value, group: Group) -> Part:
    assert isinstance(value, dict)
    part = Part(group, {}, {key: str(text) for key, text in value.items() if isinstance(key, str)})
    for mapped in form_fields(group):
        given = [v for key, v in value.items() if isinstance(key, tuple) and key[0] is mapped]
        occurrences = given[0] if given and isinstance(given[0], list) else given
        part.values[mapped] = [
            _part(each, mapped.type) if isinstance(mapped.type, Group) else str(each)
            for each in occurrences
        ]
    return part


def _shown(conflict: Conflict, part: Part) -> ShownConflict:
    fields = [step[0] for step in conflict.path if isinstance(step, tuple)]
    places = [*_places(part, fields, TOP_KEY, [])]
    # Blocks may have come and gone, so the path's numbers need not be those of the form.
    key, label, _held = next((each for each in places if conflict.typed in each[2]), places[0])
    if isinstance(conflict.mine, list):
        label = _("%(field)s: the order", field=label)
    sides = (conflict.base, conflict.mine, conflict.theirs)
    return ShownConflict(key, label, *(in_words(fields[-1], side) for side in sides))


def _places(
    part: Part, fields: list[Field], key: str, above: list[str]
) -> Iterator[tuple[str, str, list[Value]]]:
    """The name, the label and the values of the last field, in each block that can hold it."""
    mapped, key, label = fields[0], field_key(key, fields[0]), label_of(fields[0])
    occurrences = part.values[mapped]
    if len(fields) == 1:
        values: list[Value] = [_value(v) if isinstance(v, Part) else v for v in occurrences]
        yield key, " / ".join([*above, label]), values
        return
    for index, inner in enumerate(occurrences):
        assert isinstance(inner, Part)
        numbered = f"{label} {index + 1}" if len(occurrences) > 1 else label
        yield from _places(inner, fields[1:], f"{key}-{index}", [*above, numbered])
