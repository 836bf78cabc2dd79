"""Knows a unit again by what it was made from, so that a title in the plan stays on its unit.

A plan names a unit by the signature that the last review showed. A change of the plan can move the
unit, join it with another or number it afresh, but it changes none of the table's rows.
"""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from fondsgraph.ingest.aris.plan import title_key
from fondsgraph.ingest.aris.units import BY_PLAN, Unit
from fondsgraph.model.notes import Note
from fondsgraph.model.translations import N_
from fondsgraph.schemas.aris import ARCHIVE_CODE, Level

_SIGNATURE = re.compile(f"{ARCHIVE_CODE}/[0-9/_]+")
_LEVELS = list(Level)

_FOLLOWED = N_("the plan's title for %(key)s stays on its unit, which is now %(signature)s")
_JOINED = N_(
    "the plan's title for %(key)s is not used, as its unit has become part of %(signature)s"
)
_UNSEEN = N_(
    "no earlier run says which unit %(key)s was, so check that the plan's title for it "
    "is meant for “%(title)s”"
)


class Shown(NamedTuple):
    """The unit that a signature stood for. `level` is its own or, if higher, that of its rows."""

    level: Level
    origins: tuple[str, ...]

    @classmethod
    def of(cls, unit: Unit) -> "Shown":
        """What to remember of a unit."""
        levels = (unit.level, *(row.level or unit.level for row in unit.rows))
        return cls(min(levels, key=_LEVELS.index), unit.origins)


class Pin(NamedTuple):
    """A title of the plan, the unit that it was given to, and that unit's latest signature."""

    title: str
    signature: str
    unit: Shown


_NO_UNIT = Shown(Level.FONDS, ())


@dataclass(slots=True)
class Origins:
    """What a run leaves to the next. `pins` are by fonds number, and then by the plan's key."""

    shown: dict[str, Shown] = field(default_factory=dict)
    pins: dict[str, dict[str, Pin]] = field(default_factory=dict)

    def after(
        self, all_fonds: Iterable[Unit], pins: dict[str, dict[str, Pin]], given: Collection[str]
    ) -> "Origins":
        """What to remember once these fonds are written. `given` are the earlier signatures."""
        kept = {signature: was for signature, was in self.shown.items() if signature in given}
        now = {u.signature: Shown.of(u) for fonds in all_fonds for u in fonds.walk()}
        return Origins(kept | now, self.pins | pins)


def signature_in(key: str) -> str | None:
    """The signature that a key of the plan's titles is, unless it is a title."""
    signature = title_key(key).upper()
    return signature if _SIGNATURE.fullmatch(signature) else None


class PinnedTitles:
    """Finds the units of the titles that one fonds' plan gives by signature.

    `given` are the signatures of earlier runs that still hold. `keys` has the plan's key for each
    unit that gets such a title, and `explained` those of which `remarks` say why they are unused.
    """

    def __init__(
        self, fonds: Unit, titles: Mapping[str, str], last: Origins, given: Collection[str]
    ) -> None:
        self.keys: dict[Unit, str] = {}
        self.pins: dict[str, Pin] = {}
        self.remarks: list[Note] = []
        self.explained: set[str] = set()
        own = {key: title for key, title in titles.items() if signature_in(key)}
        if not own:
            return
        self._last, self._given = last, given
        self._names = {title_key(key) for key in titles if key not in own}
        self._units = {unit.signature: unit for unit in fonds.walk() if unit is not fonds}
        self._made_from: dict[str, list[Unit]] = {}
        for unit in self._units.values():
            for origin in unit.origins:
                self._made_from.setdefault(origin, []).append(unit)
        earlier = _earlier_pins(own, last.pins.get(fonds.first_row.fonds, {}))
        found = {}
        for key, title in own.items():
            self.pins[key] = (earlier.get(key) or self._new_pin(key))._replace(title=title)
            if titled := self._unit_of(key):
                found[key] = titled
        # Of two titles for units that were joined, that of the one which kept its signature counts.
        for key in sorted(found, key=lambda key: found[key] is not self._holder(self.pins[key])):
            self._give(key, found[key])
        for key in own.keys() - self.keys.values():
            if self.pins[key].signature not in given:
                self.pins[key] = self.pins[key]._replace(signature="")

    def _new_pin(self, key: str) -> Pin:
        signature = signature_in(key) or ""
        shown = self._last.shown.get(signature)
        if not shown and (unit := self._units.get(signature)):
            shown = Shown.of(unit)
            if signature not in self._given:
                self.remarks.append(Note(_UNSEEN, {"key": key, "title": unit.name}))
        return Pin("", signature, shown or _NO_UNIT)

    def _holder(self, pin: Pin) -> Unit | None:
        return self._units.get(pin.signature) if pin.signature in self._given else None

    def _unit_of(self, key: str) -> Unit | None:
        pin = self.pins[key]
        holder = self._holder(pin)
        shares = Counter(u for origin in pin.unit.origins for u in self._made_from.get(origin, ()))
        if holder in shares:
            return holder
        if shares:
            return shares.most_common(1)[0][0]
        if holder and (not pin.unit.origins or self._is_retitled(holder)):
            self.pins[key] = pin._replace(unit=Shown.of(holder))
            return holder
        return None

    def _is_retitled(self, unit: Unit) -> bool:
        """Whether a unit has kept its signature, though all that it is made from is new in ARIS."""
        return not any(o in self._known or o.startswith(BY_PLAN) for o in unit.origins)

    @cached_property
    def _known(self) -> set[str]:
        return {origin for shown in self._last.shown.values() for origin in shown.origins}

    def _give(self, key: str, unit: Unit) -> None:
        pin, values = self.pins[key], {"key": key, "signature": unit.signature}
        is_a_part = unit is not self._holder(pin) and not {*unit.origins} <= {*pin.unit.origins}
        is_higher = _LEVELS.index(unit.level) < _LEVELS.index(pin.unit.level)
        has_title = title_key(unit.name) in self._names
        if unit in self.keys or (is_a_part and (is_higher or has_title)):
            self.remarks.append(Note(_JOINED, values))
            self.explained.add(key)
            return
        self.keys[unit], self.pins[key] = key, pin._replace(signature=unit.signature)
        if unit.signature != signature_in(key):
            self.remarks.append(Note(_FOLLOWED, values))


def _earlier_pins(titles: Mapping[str, str], pins: Mapping[str, Pin]) -> dict[str, Pin]:
    """The pin of each entry that the last run knew, though its title or its key was edited."""
    left, found = dict(pins), {}
    for key, title in titles.items():
        if key in left and left[key].title == title:
            found[key] = left.pop(key)
    for key in [key for key in titles if key not in found]:
        # The archivist has written the unit's present signature in place of its old one.
        old = next(
            (
                o
                for o, pin in left.items()
                if o != key and pin.signature == signature_in(key) and titles.get(o) != pin.title
            ),
            None,
        )
        if old:
            found[key] = left.pop(old)
    for key in titles.keys() - found.keys():
        if key in left and left[key].unit.origins:
            found[key] = left[key]
    return found
