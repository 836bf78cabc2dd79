"""Gives each unit its signature, and remembers every signature that was ever given."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from fondsgraph.ingest.aris.origins import Shown
from fondsgraph.ingest.aris.plan import title_key
from fondsgraph.ingest.aris.units import Doubt, Unit
from fondsgraph.ontology.iris import opaque_key
from fondsgraph.schemas.aris import SIGNATURE_STEPS, Level


class Given(NamedTuple):
    """A signature that was given, with what its unit said then. `content` is only a digest.

    `history` has each run that changed its row in the import tables, with a digest of that row.
    """

    parent: str
    level: Level
    key: str
    title: str
    period: str
    boxes: str
    quantity: str
    content: str
    gone: bool = False
    history: tuple[tuple[int, str], ...] = ()

    @property
    def row(self) -> str:
        """A digest of its row in the import tables. It is empty if there is none."""
        cells = self.title, self.period, self.boxes, self.quantity
        return "" if self.gone or not self.parent else opaque_key("\t".join(cells))

    def row_in(self, run: int) -> str:
        """The same, as a run left it."""
        return next((row for number, row in reversed(self.history) if number <= run), "")


class Change(NamedTuple):
    """How a unit differs from the run before. It is new without `before`, gone without `after`."""

    signature: str
    before: Given | None
    after: Given | None


@dataclass(slots=True)
class Register:
    """The signatures of earlier runs. That of a unit that is gone is kept for it alone.

    `run` counts the runs that changed anything, and `export` is a digest of the last one's table.
    """

    given: dict[str, Given] = field(default_factory=dict)
    run: int = 0
    export: str = ""
    _below: dict[str, dict[str, Given]] = field(default_factory=dict, init=False)

    def __post_init__(self) -> None:
        for signature, entry in self.given.items():
            self._below.setdefault(entry.parent, {})[signature] = entry

    def sign_below(
        self, parent: Unit, renamed: Mapping[str, str], shown: Mapping[str, Shown]
    ) -> None:
        """Sign all below a unit that has its signature. `renamed` is from old key to new key."""
        if not parent.children:
            return
        earlier = self._below.get(parent.signature, {})
        _keep_signatures(parent, earlier, renamed, shown)
        last = dict.fromkeys(SIGNATURE_STEPS, 0)
        for signature, entry in earlier.items():
            last[entry.level] = max(last[entry.level], _number_in(signature))
        taken = set(earlier)
        for unit in parent.children.values():
            if not unit.signature and (number := unit.planned_number) is not None:
                last[unit.level] = max(last[unit.level], number)
                _sign(unit, parent, number, taken)
        for unit in parent.children.values():
            while not unit.signature:
                last[unit.level] += 1
                _sign(unit, parent, last[unit.level], taken)
            if _number_in(unit.signature) >= 10 ** SIGNATURE_STEPS[unit.level][1]:
                unit.doubt(Doubt.LONG_NUMBER)
            self.sign_below(unit, renamed, shown)
        parent.children = dict(
            sorted(parent.children.items(), key=lambda item: _order(item[1].signature))
        )

    def after(
        self, all_fonds: list[Unit], last: "Register", export: str
    ) -> tuple["Register", list[Change]]:
        """What to remember once these fonds are written, and how that differs from the `last` run.

        That is this register, but for a review in which several plans are tried as one run.
        """
        now = {fonds.signature: _entry("", "", fonds) for fonds in all_fonds}
        for parent in (unit for fonds in all_fonds for unit in fonds.walk()):
            for (_, key), unit in parent.children.items():
                now[unit.signature] = _entry(parent.signature, key, unit)
        for signature, entry in self.given.items():
            now.setdefault(signature, entry._replace(gone=True))
        changes, exported = [], {fonds.signature for fonds in all_fonds}
        for signature, entry in now.items():
            before = last.given.get(signature)
            history = before.history if before else ()
            # A fonds that an export leaves out is in scopeArchiv as it was.
            is_exported = not entry.gone or "/".join(signature.split("/")[:2]) in exported
            if is_exported and (row := entry.row) != (history[-1][1] if history else ""):
                history += ((last.run + 1, row),)
            entry = now[signature] = entry._replace(history=history)
            old, new = (None if not each or each.gone else each for each in (before, entry))
            if (old and old._replace(key=entry.key, history=history)) != new:
                changes.append(Change(signature, old, new))
        if not changes:
            return Register(now, last.run, last.export), []
        return Register(now, last.run + 1, export), changes if last.given else []

    def since(self, run: int) -> tuple[set[str], list[str]]:
        """The signatures whose rows are new or changed since a run, and those that are gone."""
        rows = {s: (e.row_in(run), e.row_in(self.run)) for s, e in self.given.items()}
        differing = {signature for signature, (then, now) in rows.items() if now and now != then}
        return differing, sorted(s for s, (then, now) in rows.items() if then and not now)


def _sign(unit: Unit, parent: Unit, number: int, taken: set[str]) -> None:
    mark, digits = SIGNATURE_STEPS[unit.level]
    if (signature := f"{parent.signature}{mark}{number:0{digits}}") not in taken:
        taken.add(signature)
        unit.signature = signature


def _keep_signatures(
    parent: Unit, earlier: dict[str, Given], renamed: Mapping[str, str], shown: Mapping[str, Shown]
) -> None:
    # Of two entries with one key, which a renaming leaves behind, the one in use counts.
    in_use_last = sorted(earlier.items(), key=lambda item: not item[1].gone)
    free = {(entry.level, entry.key): signature for signature, entry in in_use_last}
    for level, old in list(free):
        if old in renamed and (level, old) not in parent.children:
            free[level, renamed[old]] = free.pop((level, old))
    for key, unit in parent.children.items():
        unit.signature = free.pop(key, "")
    for unit in parent.children.values():
        for former in unit.former_keys:
            unit.signature = unit.signature or free.pop((unit.level, former), "")
    # The plan may have given a unit one name after another.
    made_from = {
        (key[0], origin): key
        for key, signature in free.items()
        if signature in shown
        for origin in shown[signature].origins
    }
    for unit in parent.children.values() if made_from else ():
        for origin in unit.origins:
            if not unit.signature and (unit.level, origin) in made_from:
                unit.signature = free.pop(made_from[unit.level, origin], "")


def keys_of_renamed(renamed: Mapping[str, str]) -> dict[str, str]:
    """A plan's old and new titles in the form that `sign_below` takes."""
    return {title_key(old): title_key(new) for old, new in renamed.items()}


def own_number(signature: str) -> str:
    """The last number of a signature, with its zeros."""
    return signature.replace("_", "/").rpartition("/")[2]


def numbers_in(signature: str) -> tuple[int, ...]:
    """The numbers of a signature below its fonds."""
    return tuple(map(int, re.findall("[0-9]+", signature.partition("/")[2])[1:]))


def _number_in(signature: str) -> int:
    return int(own_number(signature))


def _order(signature: str) -> tuple[int, str]:
    return len(signature), signature


def _entry(parent: str, key: str, unit: Unit) -> Given:
    contents = unit.contents
    digest = opaque_key("\n".join(sorted(contents))) if contents else ""
    return Given(
        parent, unit.level, key, unit.title, unit.period, unit.boxes, unit.quantity_text, digest
    )
