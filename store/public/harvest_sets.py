"""The sets that a harvester can select.

They hang only on what a deleted unit keeps: its path, its format, and whether it was a top unit.
"""

import re

from fondsgraph.ontology.iris import identifier_in
from fondsgraph.schemas.formats import format_named
from fondsgraph.store.catalogue import Database

TOP = "top"

# In these formats a unit's path begins with the code of the archive or holder that keeps it.
_KEEPER = re.compile(r"(?:fonds/|inventory/)?(?:arhinet|aes|aris|ead)/([\w.~-]+)/", re.ASCII)


def sets_of(path: str, format_name: str, is_top: bool) -> list[str]:
    """The specs of all sets that a unit is in."""
    specs = [format_name]
    if keeper := _KEEPER.match(path):
        specs.append(f"{format_name}:{keeper[1]}")
    return [*specs, TOP] if is_top else specs


def has_sets(db: Database) -> bool:
    """Whether any unit is or was public."""
    return db.execute("SELECT 1 FROM resources WHERE is_unit LIMIT 1").fetchone() is not None


def all_sets(db: Database) -> dict[str, str]:
    """The name of each set that has or had a unit, by its spec."""
    rows = db.execute("SELECT path, format, is_top FROM resources WHERE is_unit")
    specs = {spec for row in rows for spec in sets_of(*row)}
    return {spec: _name(spec) for spec in sorted(specs)}


def _name(spec: str) -> str:
    if spec == TOP:
        return "Top units of every format"
    format_name, _, keeper = spec.partition(":")
    name = f"{format_named(format_name).title} units"
    return f"{name} kept by {identifier_in(f'</{keeper}>')}" if keeper else name
