"""Writes workbooks by a format's mapping: empty to be filled, or with documents in them."""

from collections import Counter
from collections.abc import Mapping, Sequence

from fondsgraph.export.trees import trees_of
from fondsgraph.export.workbook.rows import rows_of
from fondsgraph.export.workbook.sheets import Book
from fondsgraph.model.document import Document
from fondsgraph.model.errors import FondsgraphError
from fondsgraph.model.terms import Iri
from fondsgraph.schemas.columns import IDENTITY, REVISION, Column, Layout, layouts
from fondsgraph.schemas.formats import format_named, workbook_formats


def write_template(format_name: str, lang: str) -> bytes:
    """A workbook to fill in, with labels and examples in one of the LABEL_LANGUAGES."""
    book = Book(lang)
    for layout in layouts(format_name):
        book.add_sheet(
            layout, _ordered(layout, _offered(layout)), layout.examples(lang), are_examples=True
        )
    return book.finish()


def write_workbook(
    documents: Sequence[Document], lost: Counter[str], marks: Mapping[Iri, str]
) -> bytes:
    """The documents under the headings that they came with. Raises FondsgraphError."""
    counts = Counter(document.format for document in documents)
    formats = [name for name in workbook_formats() if name in counts]
    if not formats:
        title = format_named(documents[0].format).title
        able = " and ".join(format_named(name).title for name in workbook_formats())
        raise FondsgraphError(
            f"{documents[0].file}: {title} cannot be written as a workbook; {able} can."
        )
    lost.update({f"{name} documents": n for name, n in counts.items() if name not in formats})
    book = Book(documents[0].headings)
    last = [Column.first(REVISION), Column.first(IDENTITY)] if marks else []
    revision = {last[0]: str(documents[0].downloaded)} if marks else {}
    for name in formats:
        sheets = rows_of(layouts(name), trees_of(documents, name, lost), lost, marks)
        for layout, rows in sheets.items():
            book.add_sheet(
                layout,
                _ordered(layout, _offered(layout).union(last, *rows)),
                [row | revision for row in rows],
            )
    return book.finish()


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
