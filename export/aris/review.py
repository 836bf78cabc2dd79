"""Writes the report that the archivist reviews before the import, as one HTML page."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from jinja2 import Environment, FileSystemLoader

from fondsgraph.export.aris.tables import Count
from fondsgraph.ingest.aris.rows import ArisRow
from fondsgraph.ingest.aris.signatures import Change, Given
from fondsgraph.ingest.aris.units import Unit
from fondsgraph.model.notes import Note
from fondsgraph.model.translations import N_, translate, translations
from fondsgraph.schemas.aris import FORMAT

_COMPARED = {"title": "Naslov", "period": "Čas nastanka", "boxes": "TE", "quantity": "Količina"}


class Update(NamedTuple):
    """The `folder` of tables for a scopeArchiv that has an earlier `run`."""

    run: int
    folder: str
    rows: int
    gone: Sequence[str]


@dataclass(frozen=True, slots=True, kw_only=True)
class Review:
    """`rows` is how many the table has. `changes` is None on a first run.

    `gaps` counts the signatures that only a plan which was tried and dropped has used.
    """

    file: str
    rows: int
    counts: Sequence[Count]
    units: Sequence[Unit]
    changes: Sequence[Change] | None
    remarks: Sequence[Note]
    run: int
    updates: Sequence[Update]
    gaps: int
    lang: str = "en"

    @property
    def language(self) -> str:
        """It is written in Slovene, or else in English."""
        return FORMAT.language if self.lang == FORMAT.language else "en"


def review_html(review: Review, is_page: bool = True) -> Iterator[str]:
    """The whole page, or else what stands below its heading, piece by piece."""
    lang, units, changes = review.language, review.units, review.changes or ()
    jinja = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        extensions=["jinja2.ext.i18n"],
        autoescape=True,
        trim_blocks=True,
    )
    jinja.install_gettext_translations(translations(lang), newstyle=True)  # type: ignore[attr-defined]
    return jinja.get_template("review.html").generate(
        review=review,
        is_page=is_page,
        number=lambda number: f"{number:,}".replace(",", "," if lang == "en" else "."),
        remarks=[[remark.text(lang)] for remark in review.remarks],
        updates=[(u.run, u.folder, u.rows, "\n".join(u.gone)) for u in review.updates],
        new=[(s, new.level, new.title) for s, old, new in changes if new and not old],
        changed=[(s, _differences(old, new, lang)) for s, old, new in changes if old and new],
        gone=[(s, old.level, old.title) for s, old, new in changes if old and not new],
        doubtful=[(u.signature, _places(u), u.title, _doubts(u, lang)) for u in units if u.doubts],
        merges=[(u.signature, u.title, len(u.rows), _merged(u, lang)) for u in units if u.rows[1:]],
        titles=[(u.signature, u.level, _places(u), _before(u), u.title) for u in units],
    )


def _differences(old: Given, new: Given, lang: str) -> str:
    empty = translate(N_("(empty)"), lang)
    lines = [
        f"{column}: {getattr(old, name) or empty} → {getattr(new, name) or empty}"
        for name, column in _COMPARED.items()
        if getattr(old, name) != getattr(new, name)
    ]
    if old.content != new.content:
        lines.append(translate(N_("Vsebina popisne enote differs"), lang))
    return "\n".join(lines)


def _doubts(unit: Unit, lang: str) -> str:
    return "\n".join(translate(doubt.value, lang).format(words) for doubt, words in unit.doubts)


def _merged(unit: Unit, lang: str) -> str:
    lines = []
    for row in unit.rows:
        boxes = f", TE {', '.join(row.boxes)}" if row.boxes else ""
        text = f"{row.title}, {row.start or '?'}-{row.end or '?'}{boxes}"
        lines.append(
            Note(N_("row %(row)s: %(text)s"), {"row": _place(row), "text": text}).text(lang)
        )
    return "\n".join(lines)


def _place(row: ArisRow) -> str:
    sheet = "struktura" if row.is_structure else row.table.sheet
    return f"{sheet}!{row.number}" if sheet else str(row.number)


def _places(unit: Unit) -> str:
    return ", ".join(map(_place, unit.rows))


def _before(unit: Unit) -> str:
    return "\n".join(dict.fromkeys(row.title for row in unit.rows)) or unit.name
