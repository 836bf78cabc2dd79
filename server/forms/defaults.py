"""What a new unit or part starts with, and what a moved unit becomes."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from fondsgraph.schemas.descriptor import FormHints
from fondsgraph.schemas.mapping import Field, Group
from fondsgraph.server.forms import hints
from fondsgraph.server.forms.units import Part, Unit, form_fields

_DATE_KINDS = ("date", "date-or-time", "partial-date")
_LONGEST_NUMBER = 18


def new_unit_part(group: Group, parent: Unit) -> Part:
    """The form of a new last member of a unit."""
    siblings = [member.part for member in parent.members if member.part.group is group]
    part = new_part(group, siblings)
    level = _level_below(parent)
    return part if level is None else with_number(part, hints.LEVEL, level)


def new_part(group: Group, siblings: Sequence[Part] = (), whole: bool = False) -> Part:
    """A part with each of the parts that it requires."""
    part = Part(group, {})
    for mapped in form_fields(group, whole):
        if not isinstance(mapped.type, Group):
            part.values[mapped] = [_starting_text(mapped, siblings)]
        elif mapped.required and mapped.term not in hints.STAMPED:
            inner_siblings = siblings if mapped in group.inlined else ()
            part.values[mapped] = [new_part(mapped.type, inner_siblings, whole)]
        else:
            part.values[mapped] = []
    return part


def duplicate(part: Part, own: FormHints) -> Part:
    """The form of a new unit that starts as a copy."""

    def fresh(mapped: Field, text: str | None) -> str | None:
        return _starting_text(mapped, ()) if mapped.term in (*own.unique, *own.stamped) else text

    return part.with_texts(fresh)


def carried_over(blank: Part, last: Part, own: FormHints, all_of_it: bool = False) -> Part:
    """A new document's form with what stays the same from one to the next."""
    values = dict(blank.values)
    for mapped in values:
        is_carried = all_of_it or mapped.term in own.carried_over
        match values[mapped], last.values.get(mapped):
            case _ if mapped.term in own.not_carried:
                pass
            case [Part() as inner], [Part() as earlier, *_]:
                values[mapped] = [carried_over(inner, earlier, own, is_carried)]
            case _, [str() as text, *_] if is_carried:
                values[mapped] = [text]
    return replace(blank, values=values)


def completed(part: Part, own: FormHints) -> Part:
    """A tidied part with the blanks filled that follow from other fields."""
    if own.complete is None:
        return part
    derived = own.complete({mapped.term: text for mapped, text in reversed([*part.texts()])})
    return part.with_texts(
        lambda mapped, text: (derived.get(mapped.term) or None) if text is None else text
    ).tidied()


def new_occurrence(mapped: Field, present: Sequence[str | Part | None]) -> Part | None:
    """One more occurrence of a field."""
    if not isinstance(mapped.type, Group):
        return None
    return new_part(mapped.type, [part for part in present if isinstance(part, Part)])


def levelled(unit: Unit, parent: Unit) -> Unit:
    """A unit at its own level, unless that is not below the parent's. A top unit is a fonds."""
    level, above = _number(unit.part, hints.LEVEL), _number(parent.part, hints.LEVEL)
    if level is not None and parent.field is None:
        return replace(unit, part=with_number(unit.part, hints.LEVEL, 0))
    if level is None or above is None or level > above:
        return unit
    unit = replace(unit, part=with_number(unit.part, hints.LEVEL, above + 1))
    return replace(unit, members=tuple(levelled(member, unit) for member in unit.members))


def _starting_text(mapped: Field, siblings: Sequence[Part]) -> str | None:
    assert not isinstance(mapped.type, Group)
    now = datetime.now().astimezone()
    if mapped.term in hints.COUNTED:
        return str(_next_number(mapped.term, siblings))
    if mapped.term in hints.CARRIED_ON and siblings:
        return siblings[-1].first(mapped.term)
    if mapped.required and mapped.type.kind in _DATE_KINDS:
        return now.date().isoformat()
    if mapped.required and mapped.type.kind == "date-time":
        return now.isoformat(timespec="seconds")
    return hints.STARTING_TEXTS.get(mapped.term)


def _number(part: Part, term: str) -> int | None:
    text = part.first(term) or ""
    return int(text) if text.isdecimal() and len(text) <= _LONGEST_NUMBER else None


def _next_number(term: str, siblings: Sequence[Part]) -> int:
    return max((_number(part, term) or 0 for part in siblings), default=0) + 1


def _level_below(parent: Unit) -> int | None:
    """A document may skip levels, so the last member says more than the parent does."""
    if parent.members and (level := _number(parent.members[-1].part, hints.LEVEL)) is not None:
        return level
    if parent.field is None:
        return 0
    level = _number(parent.part, hints.LEVEL)
    return None if level is None else level + 1


def with_number(part: Part, term: str, number: int) -> Part:
    """A part with another number in one of its own fields."""
    text: list[str | Part | None] = [str(number)]
    values = {mapped: text if mapped.term == term else old for mapped, old in part.values.items()}
    return replace(part, values=values)
