"""Tells a steward why a record, or a field of it, is not public."""

from dataclasses import dataclass

from fondsgraph.model.notes import Note
from fondsgraph.store.accounts.rights import Rights
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.privacy.explanations.causes import Cause, Causes, sentence
from fondsgraph.store.privacy.explanations.fields import withheld_fields
from fondsgraph.store.privacy.explanations.lookup import find
from fondsgraph.store.privacy.explanations.sources import Sources


@dataclass(frozen=True, slots=True)
class Explanation:
    """A record with all that keeps it from the public, its own causes first.

    A public record has no `causes`, but may have withheld `fields`.
    """

    iri: str
    title: str
    causes: list[Cause]
    fields: list[Note]

    def sentences(self) -> list[str]:
        """The causes or the fields, in English."""
        return [*map(str, self.causes), *map(sentence, self.fields)]


def explain(
    db: Database, rights: Rights, wanted: str, span: slice = slice(None), fields: bool = True
) -> list[Explanation]:
    """The records and agents with an address, a code or a name, or what a document withholds.

    Raises NotFoundError if the text names nothing.
    """
    sources = Sources(db, rights)
    causes = Causes(sources)
    return [
        Explanation(
            **sources.named(path),
            causes=causes.of(path),
            fields=withheld_fields(sources, path) if fields and sources.is_public(path) else [],
        )
        for path in find(sources, wanted.strip(), fields)[span]
    ]
