"""Writes the report that the archivist reviews before the import, as one HTML page."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from html import escape

from fondsgraph.export.aris.tables import Count
from fondsgraph.ingest.aris.rows import ArisRow
from fondsgraph.ingest.aris.signatures import Change
from fondsgraph.ingest.aris.units import Unit
from fondsgraph.model.notes import Note
from fondsgraph.schemas.aris import FORMAT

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
    remarks: Sequence[Note]
    lang: str = "en"

    @property
    def language(self) -> str:
        """It is written in Slovene, or else in English."""
        return FORMAT.language if self.lang == FORMAT.language else "en"


def review_lines(review: Review) -> Iterator[str]:
    """The page, piece by piece."""
    title = escape(_Writer(review).gettext("Review of the transfer of %(file)s", file=review.file))
    yield (
        f'<!DOCTYPE html>\n<html lang="{review.language}">\n<meta charset="utf-8">\n'
        f"<title>{title}</title>\n<style>{_STYLE}</style>\n<main>\n<h1>{title}</h1>\n"
    )
    yield from review_sections(review)
    yield "</main>\n</html>\n"


def review_sections(review: Review) -> Iterator[str]:
    """What stands below the page's heading."""
    return _Writer(review).sections()


class _Writer:
    def __init__(self, review: Review) -> None:
        self._review = review

    def gettext(self, message: str, **values: str | int) -> str:
        return Note(message, values).text(self._review.language)

    def sections(self) -> Iterator[str]:
        _, review = self.gettext, self._review
        yield from self._count_check()
        if review.remarks:
            remarks = [[remark.text(review.language)] for remark in review.remarks]
            yield from self._section(_("Remarks"), [_("Remark")], remarks)
        if review.changes is not None:
            yield from self._changes(review.changes)
        doubtful = [
            (unit.signature, _places(unit), unit.title, self._reasons(unit))
            for unit in review.units
            if unit.doubts
        ]
        header = [_("Signature"), _("Rows"), _("Title"), _("Why")]
        yield from self._section(_("Titles that need a person"), header, doubtful)
        merges = [
            (u.signature, u.title, str(len(u.rows)), "\n".join(map(self._merged_row, u.rows)))
            for u in review.units
            if len(u.rows) > 1
        ]
        header = [_("Signature"), _("Title"), _("Rows merged"), _("From these rows")]
        yield from self._section(_("Merges"), header, merges)
        titles = [(u.signature, u.level, _places(u), _before(u), u.title) for u in review.units]
        header = [_("Signature"), _("Level"), _("Rows"), _("Before"), _("After")]
        yield from self._section(_("Titles before and after"), header, titles)

    def _count_check(self) -> Iterator[str]:
        _, review = self.gettext, self._review
        placed, rows = sum(count.rows for count in review.counts), review.rows
        sentence = _(
            "%(placed)s of %(rows)s rows are accounted for: each is in exactly one unit. "
            "A fonds is a unit too, and is in no import table.",
            placed=self._number(placed),
            rows=self._number(rows),
        )
        heading = _("Count check")
        yield f"<h2>{heading}</h2>\n<p>{sentence}</p>\n"
        header = [_("Fonds"), _("Rows"), _("− merged into another"), _("+ parents with no row")]
        header += [_("= units"), _("Tables")]
        yield from _table(header, (list(map(str, count)) for count in review.counts))

    def _changes(self, changes: Sequence[Change]) -> Iterator[str]:
        _ = self.gettext
        new = [
            (s, after.level, after.title) for s, before, after in changes if after and not before
        ]
        gone = [(s, old.level, old.title) for s, old, after in changes if old and not after]
        changed = [(c.signature, self._differences(c)) for c in changes if c.before and c.after]
        header = [_("Signature"), _("Level"), _("Title")]
        yield from self._section(_("New since the last run"), header, new)
        yield from self._section(
            _("Changed since the last run"), [header[0], _("What differs")], changed
        )
        yield from self._section(_("Gone since the last run"), header, gone)
        if new and gone:
            advice = _(
                "If a unit that is gone only has a new title, name both titles under %(key)s in "
                "the plan and run again: it gets its signature back.",
                key="<code>renamed</code>",
            )
            yield f"<p>{advice}</p>\n"

    def _differences(self, change: Change) -> str:
        assert change.before and change.after
        before, after, empty = (
            change.before._asdict(),
            change.after._asdict(),
            self.gettext("(empty)"),
        )
        lines = [
            f"{column}: {before[name] or empty} → {after[name] or empty}"
            for name, column in _COMPARED.items()
            if before[name] != after[name]
        ]
        if before["content"] != after["content"]:
            lines.append(self.gettext("Vsebina popisne enote differs"))
        return "\n".join(lines)

    def _reasons(self, unit: Unit) -> str:
        return "\n".join(self.gettext(doubt.value).format(words) for doubt, words in unit.doubts)

    def _merged_row(self, row: ArisRow) -> str:
        boxes = f", TE {', '.join(row.boxes)}" if row.boxes else ""
        text = f"{row.title}, {row.start or '?'}-{row.end or '?'}{boxes}"
        return self.gettext("row %(row)s: %(text)s", row=_place(row), text=text)

    def _number(self, number: int) -> str:
        return f"{number:,}".replace(",", "," if self._review.language == "en" else ".")

    def _section(
        self, heading: str, header: Sequence[str], rows: Sequence[Sequence[str]]
    ) -> Iterator[str]:
        state = " open" if len(rows) <= _MOST_ROWS_SHOWN_AT_ONCE else ""
        yield f"<details{state}><summary><h2>{heading} ({self._number(len(rows))})</h2></summary>\n"
        nothing = self.gettext("There are none.")
        yield from _table(header, rows) if rows else [f"<p>{nothing}</p>\n"]
        yield "</details>\n"


def _place(row: ArisRow) -> str:
    return f"{row.table.sheet}!{row.number}" if row.table.sheet else str(row.number)


def _places(unit: Unit) -> str:
    return ", ".join(map(_place, unit.rows))


def _before(unit: Unit) -> str:
    return "\n".join(dict.fromkeys(row.title for row in unit.rows)) or unit.name


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> Iterator[str]:
    yield f"<table>\n<tr>{''.join(f'<th>{name}</th>' for name in header)}</tr>\n"
    for row in rows:
        yield f"<tr><td>{'</td><td>'.join(map(escape, row))}</td></tr>\n"
    yield "</table>\n"
