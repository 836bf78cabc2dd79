"""Brings a form that was opened on an earlier revision together with the latest one."""

from dataclasses import dataclass

from fondsgraph.schemas.mapping import Field
from fondsgraph.server.forms.units import TOP_KEY, Part, field_key


@dataclass(frozen=True, slots=True)
class TheirChange:
    """A field that someone else changed. It is `contested` if the user gave it another value."""

    key: str
    field: Field
    before: list[str | Part | None]
    theirs: list[str | Part | None]
    contested: bool


def merged(
    base: Part, mine: Part, theirs: Part, key: str = TOP_KEY
) -> tuple[Part, list[TheirChange]]:
    """The user's values, with the other's in each field that the user left alone."""
    part, changes = Part(mine.group, {}, theirs.schema_hints), []
    for mapped, own in mine.values.items():
        before, other = base.values[mapped], theirs.values[mapped]
        match before, own, other:
            case [Part() as inner], [Part() as my_inner], [Part() as their_inner] if (
                not mapped.repeats
            ):
                both, found = merged(inner, my_inner, their_inner, f"{field_key(key, mapped)}-0")
                part.values[mapped] = [both]
                changes += found
            case _:
                part.values[mapped] = other if own == before else own
                if other != before:
                    contested = own not in (before, other)
                    changes.append(
                        TheirChange(field_key(key, mapped), mapped, before, other, contested)
                    )
    return part, changes
