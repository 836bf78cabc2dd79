"""Lets a format write a save into the history fields that it has of its own."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from itertools import zip_longest

from flask import request

from fondsgraph.model.text import NOT_IN_XML
from fondsgraph.schemas.descriptor import FormChange
from fondsgraph.server.forms.documents import Content, Elements, Opened
from fondsgraph.server.forms.units import Part, Unit, part_of
from fondsgraph.server.workbench.access import current_account


def stamped(content: Content, over: Opened | None) -> Content:
    """A document that is about to be saved, with that save noted in it."""
    if content.format.form_hints.note_change is None:
        return content
    tree, old = content.tree, over.content.tree if over else None
    before = {unit.iri: unit for at, unit in old.walk() if at} if old else {}
    date, number = (
        NOT_IN_XML.sub("", request.form.get(f"order-{name}", "")).strip()
        for name in ("date", "number")
    )
    change = FormChange(
        time=datetime.now().astimezone(),
        account=current_account().name,
        role=current_account().role,
        is_root=False,
        is_first_draft=not over or (over.info.state == "draft" and not over.info.public_revision),
        fields=(),
        order=(date, number),
    )
    names = [*_differing(old.part, tree.part)] if old else []
    for at, unit in content.tree.walk():
        was = before.get(unit.iri) if at and unit.iri else None
        if was and was.part != unit.part:
            fields = tuple(_differing(was.part, unit.part))
            names += fields
            tree = tree.with_unit(at, _noted(content, tree.at(at), replace(change, fields=fields)))
    if old and [unit.iri for unit in old.members] != [unit.iri for unit in tree.members]:
        names += [unit.field.name for unit in (*old.members, *tree.members) if unit.field]
    whole = replace(change, is_root=True, fields=tuple(dict.fromkeys(names)))
    return replace(content, tree=_noted(content, tree, whole))


def _noted(content: Content, unit: Unit, change: FormChange) -> Unit:
    note_change, group = content.format.form_hints.note_change, unit.part.group
    assert note_change is not None
    element = Elements(replace(content, tree=Unit(None, unit.part))).root
    before = part_of(element, group).values
    note_change(element, change)
    written = {f: new for f, new in part_of(element, group).values.items() if new != before[f]}
    return replace(unit, part=replace(unit.part, values=unit.part.values | written))


def _differing(old: Part, new: Part) -> Iterator[str]:
    for mapped, values in new.values.items():
        for was, now in zip_longest(old.values.get(mapped, ()), values):
            if isinstance(was, Part) and isinstance(now, Part):
                yield from _differing(was, now)
            elif was != now:
                yield mapped.name.removeprefix("@")
                if isinstance(now, Part):
                    yield from (inner.name.removeprefix("@") for inner, _ in now.texts())
