"""Tells whose table a file holds from its header, and hands it to that format's reader."""

from collections.abc import Sequence

from fondsgraph.ingest.tables.files import read_sheets
from fondsgraph.ingest.tables.sheet import unknown_format
from fondsgraph.model.document import Document, Source
from fondsgraph.ontology.iris import Minter


def read_table_documents(
    source: Source, minter: Minter, encoding: str | None
) -> Sequence[Document]:
    """The documents in a table of one of our formats. Raises InputError for any other file."""
    # The readers build on this package, so they cannot be imported while it loads.
    from fondsgraph.ingest.aris.reading import read_aris_documents
    from fondsgraph.ingest.workbook.reading import read_workbook_documents

    sheets = read_sheets(source, encoding)
    for read_documents in (read_aris_documents, read_workbook_documents):
        if documents := read_documents(sheets, source.name, minter):
            return documents
    raise unknown_format(source.name)
