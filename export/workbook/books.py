"""Decides the sheets and columns of a workbook."""

from collections import Counter
from collections.abc import Iterator, Sequence

from fondsgraph.export.lowering import lower
from fondsgraph.export.relifting import relift
from fondsgraph.export.workbook.rows import rows_of
from fondsgraph.export.workbook.sheets import Book
from fondsgraph.model.document import Document
from fondsgraph.model.errors import FondsgraphError
from fondsgraph.model.tree import Element
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.columns import TABLE_FORMATS, Column, Layout, layouts
from fondsgraph.schemas.formats import format_named


def write_template(format_name: str, lang: str) -> bytes:
    """An empty workbook with labels in one of the LABEL_LANGUAGES."""
    book = Book(lang)
    for layout in layouts(format_name):
        book.add_sheet(layout, _ordered(layout, _offered(layout)), [])
    return book.finish()


def write_workbook(documents: Sequence[Document], lost: Counter[str]) -> bytes:
    """The documents under the format's own names. Raises FondsgraphError for other formats."""
    formats = [name for name in TABLE_FORMATS if any(d.format == name for d in documents)]
    if not formats:
        title = format_named(documents[0].format).title
        raise FondsgraphError(
            f"{documents[0].file}: {title} cannot be written as a workbook; ARHiNET and HKB can."
        )
    lost.update(f"{d.format} documents" for d in documents if d.format not in formats)
    book = Book(None)
    for name in formats:
        fitting = [document for document in documents if document.format == name]
        for layout, rows in rows_of(layouts(name), _trees(fitting, lost), lost).items():
            book.add_sheet(layout, _ordered(layout, _offered(layout).union(*rows)), rows)
    return book.finish()


def _trees(documents: list[Document], lost: Counter[str]) -> Iterator[Element]:
    for document in documents:
        if document.from_rdf:
            lost += relift(document, Minter()).not_carried
        yield lower(document.graph, document.iri, layouts(document.format)[0].mapping).root


def _offered(layout: Layout) -> set[Column]:
    """Each field once, and a second time where a plain value repeats, to show how that is done."""
    seconds = {Column(path, (2,)) for path in layout.paths if len(path) == 1 and path[0].repeats}
    return {Column.first(*path) for path in layout.paths} | seconds


def _ordered(layout: Layout, columns: set[Column]) -> list[Column]:
    """In the format's order, with each repeat of a group whole before the next."""
    fields = dict.fromkeys([*(field for path in layout.paths for field in path), *layout.arranging])
    ranks = {field: rank for rank, field in enumerate(fields)}
    return sorted(
        columns, key=lambda c: ([*zip(map(ranks.get, c.path), c.numbers, strict=True)], c.part)
    )
