"""Writes the report that the archivist reviews before the import, as one HTML page."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from html import escape

from fondsgraph.export.aris.tables import Count
from fondsgraph.ingest.aris.rows import ArisRow
from fondsgraph.ingest.aris.signatures import Change
from fondsgraph.ingest.aris.units import Unit

# A browser lays out nothing of a closed section, so even a whole archive opens quickly.
_MOST_ROWS_SHOWN_AT_ONCE = 2000
_COMPARED = {"title": "Naslov", "period": "Čas nastanka", "boxes": "TE", "quantity": "Količina"}
_STYLE = """
body { font: 1rem/1.4 system-ui, sans-serif; margin: 2rem; }
summary h2 { display: inline-block; }
table { border-collapse: collapse; }
th, td { border: 1px solid #999; padding: .2rem .5rem; text-align: left; vertical-align: top; }
td { white-space: pre-line; }
"""


@dataclass(frozen=True, slots=True, kw_only=True)
class Review:
    """`rows` is how many the table has. `changes` is None on a first run."""

    file: str
    rows: int
    counts: Sequence[Count]
    units: Sequence[Unit]
    changes: Sequence[Change] | None
    remarks: Sequence[str]


def review_lines(review: Review) -> Iterator[str]:
    """The page, piece by piece."""
    title = escape(f"Review of the transfer of {review.file}")
    yield (
        '<!DOCTYPE html>\n<html lang="en">\n<meta charset="utf-8">\n'
        f"<title>{title}</title>\n<style>{_STYLE}</style>\n<main>\n<h1>{title}</h1>\n"
    )
    yield from _count_check(review)
    if review.remarks:
        yield from _section("Remarks", ["Remark"], [[remark] for remark in review.remarks])
    if review.changes is not None:
        yield from _changes(review.changes)
    doubtful = [
        (unit.signature, _places(unit), unit.title, _reasons(unit))
        for unit in review.units
        if unit.doubts
    ]
    yield from _section(
        "Titles that need a person", ["Signature", "Rows", "Title", "Why"], doubtful
    )
    merges = [
        (unit.signature, unit.title, str(len(unit.rows)), "\n".join(map(_merged_row, unit.rows)))
        for unit in review.units
        if len(unit.rows) > 1
    ]
    yield from _section("Merges", ["Signature", "Title", "Rows merged", "From"], merges)
    titles = [(u.signature, u.level, _places(u), _before(u), u.title) for u in review.units]
    header = ["Signature", "Level", "Rows", "Before", "After"]
    yield from _section("Titles before and after", header, titles)
    yield "</main>\n</html>\n"


def _count_check(review: Review) -> Iterator[str]:
    placed = sum(count.rows for count in review.counts)
    yield (
        f"<h2>Count check</h2>\n<p>{placed:,} of {review.rows:,} rows are accounted for: "
        "each is in exactly one unit. A fonds is a unit too, and is in no import table.</p>\n"
    )
    header = [
        "Fonds",
        "Rows",
        "− merged into another",
        "+ parents with no row",
        "= units",
        "Tables",
    ]
    yield from _table(header, (list(map(str, count)) for count in review.counts))


def _changes(changes: Sequence[Change]) -> Iterator[str]:
    new = [(s, after.level, after.title) for s, before, after in changes if after and not before]
    gone = [(s, before.level, before.title) for s, before, after in changes if before and not after]
    changed = [(c.signature, _differences(c)) for c in changes if c.before and c.after]
    yield from _section("New since the last run", ["Signature", "Level", "Title"], new)
    yield from _section("Changed since the last run", ["Signature", "Change"], changed)
    yield from _section("Gone since the last run", ["Signature", "Level", "Title"], gone)
    if new and gone:
        yield (
            "<p>If a unit that is gone only has a new title, name both titles under "
            "<code>renamed</code> in the plan and run again: it gets its signature back.</p>\n"
        )


def _differences(change: Change) -> str:
    assert change.before and change.after
    before, after = change.before._asdict(), change.after._asdict()
    lines = [
        f"{column}: {before[name] or '(empty)'} → {after[name] or '(empty)'}"
        for name, column in _COMPARED.items()
        if before[name] != after[name]
    ]
    if before["content"] != after["content"]:
        lines.append("Vsebina popisne enote differs")
    return "\n".join(lines)


def _reasons(unit: Unit) -> str:
    return "\n".join(doubt.format(words) for doubt, words in unit.doubts)


def _place(row: ArisRow) -> str:
    return f"{row.table.sheet}!{row.number}" if row.table.sheet else str(row.number)


def _places(unit: Unit) -> str:
    return ", ".join(map(_place, unit.rows))


def _before(unit: Unit) -> str:
    return "\n".join(dict.fromkeys(row.title for row in unit.rows)) or unit.name


def _merged_row(row: ArisRow) -> str:
    boxes = f", TE {', '.join(row.boxes)}" if row.boxes else ""
    return f"row {_place(row)}: {row.title}, {row.start or '?'}-{row.end or '?'}{boxes}"


def _section(heading: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> Iterator[str]:
    state = " open" if len(rows) <= _MOST_ROWS_SHOWN_AT_ONCE else ""
    yield f"<details{state}><summary><h2>{heading} ({len(rows):,})</h2></summary>\n"
    yield from _table(header, rows) if rows else ["<p>None.</p>\n"]
    yield "</details>\n"


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> Iterator[str]:
    yield f"<table>\n<tr>{''.join(f'<th>{name}</th>' for name in header)}</tr>\n"
    for row in rows:
        yield f"<tr><td>{'</td><td>'.join(map(escape, row))}</td></tr>\n"
    yield "</table>\n"
