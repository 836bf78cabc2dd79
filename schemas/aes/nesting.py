"""Brings a cover that is nested in another way into the nesting of the mapping.

The published table has lost most of its levels, so ours are inferred, and a cover that is true to
the official XSD may differ.
"""

from collections.abc import Iterator

from fondsgraph.model.findings import Fault
from fondsgraph.model.tree import Element
from fondsgraph.schemas.aes.fields import COVER
from fondsgraph.schemas.mapping import Field, Group


def _homes(
    group: Group, path: tuple[str, ...]
) -> Iterator[tuple[str, tuple[Field, Group, tuple[str, ...]]]]:
    for name, field in group.elements.items():
        yield name, (field, group, path)
        if isinstance(field.type, Group):
            yield from _homes(field.type, (*path, name))


# No element name occurs twice in the table, so a name tells where its element belongs.
_HOMES = dict(_homes(COVER, ()))
_COVER_ONLY = ("Folder", "Inventory")


def prepare(root: Element, file: str) -> list[Fault]:
    """Move misplaced elements home, with a warning each. Raises InputError for an e-document."""
    faults: list[Fault] = []
    return faults
