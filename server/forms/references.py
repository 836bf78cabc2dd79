"""The references in a unit's values, and the identifiers that a unit gives others to refer to."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from fondsgraph.schemas.mapping import Field, Group
from fondsgraph.schemas.values import Reference, key_text
from fondsgraph.server.forms import hints
from fondsgraph.server.forms.defaults import new_part
from fondsgraph.server.forms.units import Part


class Key(NamedTuple):
    """An identifier within its kind, which is the `target` of a `Reference`."""

    kind: str
    identifier: str


def references_in(
    part: Part, relations: Collection[str] | None = None
) -> Iterator[tuple[Field, Key]]:
    """What a part refers to, in any way or by one of some relations."""
    for mapped, text in part.texts():
        key = _referred(mapped, text)
        if key and (relations is None or (mapped.shortcut or mapped.term) in relations):
            yield mapped, key


def _referred(mapped: Field, text: str | None) -> Key | None:
    if isinstance(mapped.type, Reference) and (identifier := key_text(text or "")):
        return Key(mapped.type.target, identifier)
    return None


def key_of(part: Part) -> Key | None:
    """What a reference to this part would say."""
    if kind := hints.REFERRED_TO_AS.get(part.group.name):
        match part.values.get(part.group.fields[0]):
            case [str() as text] if key_text(text):
                return Key(kind, key_text(text))
    return None


def described_in(part: Part) -> Iterator[tuple[Key, Part]]:
    """A unit and those of its parts, such as an author, that can be referred to."""
    if key := key_of(part):
        yield key, part
    for occurrences in part.values.values():
        for value in occurrences:
            if isinstance(value, Part):
                yield from described_in(value)


def redirected(part: Part, identifiers: Mapping[Key, str | None]) -> Part:
    """A part with the new identifier, or a blank, in each reference to one of the keys."""
    if not any(key in identifiers for _, key in references_in(part)):
        return part

    def new(mapped: Field, text: str | None) -> str | None:
        key = _referred(mapped, text)
        return identifiers.get(key, text) if key else text

    return part.with_texts(new).tidied()


def with_identifier(part: Part, identifier: str) -> Part:
    """A part that can be referred to, under another identifier."""
    return replace(part, values=part.values | {part.group.fields[0]: [identifier]})


def without_references(part: Part, is_dropped: Callable[[Field, Key], bool]) -> Part | None:
    """A part without some references, or None if it requires one of them.

    An inner part goes with a reference that it requires.
    """

    def kept(mapped: Field, value: str | Part | None) -> str | Part | None:
        if isinstance(value, Part):
            return without_references(value, is_dropped)
        key = _referred(mapped, value)
        return None if key and is_dropped(mapped, key) else value

    values: dict[Field, list[str | Part | None]] = {}
    for mapped, given in part.values.items():
        values[mapped] = [new for value in given if (new := kept(mapped, value)) is not None]
        if mapped.required and given and not values[mapped]:
            return None
    return replace(part, values=values)


@cache
def upward_field(group: Group, kind: str, relations: tuple[str, ...]) -> Field | None:
    """The field in which a group names something of a kind by one of the relations."""
    for mapped in group.fields:
        if isinstance(mapped.type, Group):
            if not mapped.type.key and (found := upward_field(mapped.type, kind, relations)):
                return found
        elif (
            isinstance(mapped.type, Reference)
            and mapped.type.target == kind
            and (mapped.shortcut or mapped.term) in relations
        ):
            return mapped
    return None


def with_reference(part: Part, field: Field, identifier: str, ordinal: int) -> Part:
    """A part with an identifier in a field, and with the ordinal that goes with it there."""
    if field in part.values:
        numbered = part.with_texts(lambda f, t: str(ordinal) if f.term in hints.COUNTED else t)
        return replace(numbered, values=numbered.values | {field: [identifier]})
    for mapped, given in part.values.items():
        if isinstance(mapped.type, Group) and field in mapped.type.fields:
            inner = given[0] if given else new_part(mapped.type)
            assert isinstance(inner, Part)
            occurrences = [with_reference(inner, field, identifier, ordinal), *given[1:]]
            return replace(part, values=part.values | {mapped: occurrences})
    return part


def ordinals_under(part: Part, field: Field, key: Key) -> Iterator[int]:
    """The ordinals that a unit states where it refers to a key in a field."""
    for inner in (v for given in part.values.values() for v in given if isinstance(v, Part)):
        if field in inner.values and (field, key) in references_in(inner):
            text = (inner.first(*hints.COUNTED) or "").strip()
            yield from [int(text)] if text.isdecimal() and len(text) < 19 else ()
