"""The decisions that an import tells of."""

from dataclasses import dataclass
from typing import Literal

from fondsgraph.schemas.formats import format_named
from fondsgraph.store.catalogue import Database
from fondsgraph.store.intake.identity import Identity
from fondsgraph.store.intake.preparation import Prepared

_NAMED = 5

_WORDING = {
    "kept-both": "{} has the same numbers but seems to be a different fonds, so both are "
    "kept. If this file corrects it, remove the new document and use --replace.",
    "overlap": "It describes records that {} does too. The later description is shown.",
    "displaces": "It takes the place of {}, now only in the history.",
}


@dataclass(frozen=True, slots=True)
class Note:
    """`names` are those of other documents or, with `displaces`, the titles of records."""

    kind: Literal["kept-both", "overlap", "displaces"]
    names: list[str]

    def __str__(self) -> str:
        shown, more = self.names[:_NAMED], len(self.names) - _NAMED
        if self.kind != "displaces":
            return _WORDING[self.kind].format(", ".join(shown))
        titles = ", ".join(f"“{title}”" for title in shown)
        return _WORDING[self.kind].format(f"{titles} and {more} more" if more > 0 else titles)


def notes_on(db: Database, identity: Identity, new: Prepared) -> list[Note]:
    """What there is to tell of a document that is about to be stored."""
    notes = []
    if identity.taken and identity.document is None:
        notes.append(Note("kept-both", identity.neighbours))
    elif identity.neighbours and not identity.taken:
        notes.append(Note("overlap", identity.neighbours))
    if identity.document is not None:
        old = db.execute(
            "SELECT stem, label FROM claims JOIN documents ON revision = current_revision "
            "WHERE id = ?",
            (identity.document,),
        )
        unique = format_named(new.format).unique_keys
        kept = {(claim.stem, "" if unique else claim.label) for claim in new.claims}
        if gone := [label for stem, label in old if (stem, "" if unique else label) not in kept]:
            notes.append(Note("displaces", gone))
    return notes
