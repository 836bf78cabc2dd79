"""Gives each unit its signature, and remembers every signature that was ever given."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from fondsgraph.ingest.aris.plan import title_key
from fondsgraph.ingest.aris.units import Doubt, Unit
from fondsgraph.ontology.iris import opaque_key
from fondsgraph.schemas.aris import SIGNATURE_STEPS, Level


class Given(NamedTuple):
    """A signature that was given, with what its unit said then. `content` is only a digest."""

    parent: str
    level: Level
    key: str
    title: str
    period: str
    boxes: str
    quantity: str
    content: str
    gone: bool = False


class Change(NamedTuple):
    """How a unit differs from the run before. It is new without `before`, gone without `after`."""

    signature: str
    before: Given | None
    after: Given | None


@dataclass(slots=True)
class Register:
    """The signatures of earlier runs. That of a unit that is gone is kept for it alone."""

    given: dict[str, Given] = field(default_factory=dict)
    _below: dict[str, dict[str, Given]] = field(default_factory=dict, init=False)

    def __post_init__(self) -> None:
        for signature, entry in self.given.items():
            self._below.setdefault(entry.parent, {})[signature] = entry

    def sign_below(self, parent: Unit, renamed: Mapping[str, str]) -> None:
        """Sign all below a unit that has its signature. `renamed` is from old key to new key."""
        if not parent.children:
            return
        earlier = self._below.get(parent.signature, {})
        _keep_signatures(parent, earlier, renamed)
        last = dict.fromkeys(SIGNATURE_STEPS, 0)
        for signature, entry in earlier.items():
            last[entry.level] = max(last[entry.level], _number_in(signature))
        taken = set(earlier)
        for unit in parent.children.values():
            mark, digits = SIGNATURE_STEPS[unit.level]
            while not unit.signature:
                last[unit.level] += 1
                signature = f"{parent.signature}{mark}{last[unit.level]:0{digits}}"
                if signature not in taken:
                    taken.add(signature)
                    unit.signature = signature
            if _number_in(unit.signature) >= 10**digits:
                unit.doubt(Doubt.LONG_NUMBER)
            self.sign_below(unit, renamed)
        parent.children = dict(
            sorted(parent.children.items(), key=lambda item: _order(item[1].signature))
        )

    def after(self, all_fonds: list[Unit]) -> tuple[dict[str, Given], list[Change]]:
        """What to remember once these fonds are written, and how that differs from before."""
        now = {fonds.signature: _entry("", "", fonds) for fonds in all_fonds}
        for parent in (unit for fonds in all_fonds for unit in fonds.walk()):
            for (_, key), unit in parent.children.items():
                now[unit.signature] = _entry(parent.signature, key, unit)
        changes = []
        for signature, entry in now.items() if self.given else ():
            before = self.given.get(signature)
            if before is None or before.gone:
                changes.append(Change(signature, None, entry))
            elif before._replace(key=entry.key) != entry:
                changes.append(Change(signature, before, entry))
        for signature, before in self.given.items():
            if signature not in now:
                now[signature] = before._replace(gone=True)
                if not before.gone:
                    changes.append(Change(signature, before, None))
        return now, changes


def _keep_signatures(parent: Unit, earlier: dict[str, Given], renamed: Mapping[str, str]) -> None:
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


def keys_of_renamed(renamed: Mapping[str, str]) -> dict[str, str]:
    """A plan's old and new titles in the form that `sign_below` takes."""
    return {title_key(old): title_key(new) for old, new in renamed.items()}


def own_number(signature: str) -> str:
    """The last number of a signature, with its zeros."""
    return signature.replace("_", "/").rpartition("/")[2]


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
