"""Mending the near misses of a file."""

from fondsgraph.api.inputs import FilePath, checked_language, one_source
from fondsgraph.model.parallel import without_cycle_collection
from fondsgraph.shapes.mending import Mended, mended


def mend(source: FilePath | bytes, *, lang: str = "en", encoding: str | None = None) -> Mended:
    """One XML file with every mend that is certain, and the list of changes. Nothing is written.

    Validate the result's `data` to see what remains. RDF and tables come back unchanged. Raises
    InputError if the source cannot be read.
    """
    with without_cycle_collection():
        return mended(one_source(source), encoding, checked_language(lang))
