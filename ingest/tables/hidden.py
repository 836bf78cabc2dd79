"""What a workbook hides: sheets, rows and columns. Their owner does not expect them to be seen."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby

from fondsgraph.ingest.tables.sheet import Sheet
from fondsgraph.model.findings import Fault, Place, Severity

_TRUE = ("1", "true")
_ODS_HIDDEN = ("collapse", "filter")


@dataclass(slots=True)
class Hidden:
    """Of one sheet, as rising ranges, since a few bytes can hide a million rows.

    Rows count from 1, and columns from 0.
    """

    rows: list[range] = field(default_factory=list)
    columns: list[range] = field(default_factory=list)

    def has_row(self, number: int) -> bool:
        """Whether a row is hidden."""
        at = bisect_right(self.rows, number, key=lambda span: span.start)
        return at > 0 and number in self.rows[at - 1]


class HiddenFinder:
    """Follows the elements of an XLSX or ODS file, and notes in `sheet` what they hide."""

    def __init__(self) -> None:
        self.sheet = Hidden()
        self._column = 0
        self._style = ""
        self._flat_styles: set[str] = set()
        self._groups: list[bool] = []

    def next_sheet(self) -> Hidden:
        """Begin another sheet."""
        self.sheet, self._column = Hidden(), 0
        return self.sheet

    def row(self, rows: range, attributes: dict[str, str]) -> None:
        """Note the element of these rows."""
        if self._hides(attributes, "ht"):
            self.sheet.rows.append(rows)

    def start(self, name: str, attributes: dict[str, str]) -> None:
        """Note any other element."""
        if name == "col" and self._hides(attributes, "width"):
            first = int(attributes.get("min", 1))
            self.sheet.columns.append(range(first - 1, int(attributes.get("max", first))))
        elif name == "table-column":
            first = self._column
            self._column += int(attributes.get("table:number-columns-repeated", 1))
            if self._hides(attributes, "width"):
                self.sheet.columns.append(range(first, self._column))
        elif name == "style":
            self._style = attributes.get("style:name", "")
        elif name in ("table-row-properties", "table-column-properties"):
            size = attributes.get("style:row-height") or attributes.get("style:column-width")
            if _is_zero(size):
                self._flat_styles.add(self._style)
        elif name in ("table-row-group", "table-column-group"):
            self._groups.append(attributes.get("table:display") == "false")

    def end(self, name: str) -> None:
        """Note the end of an element."""
        if name in ("table-row-group", "table-column-group"):
            self._groups.pop()

    def _hides(self, attributes: dict[str, str], size: str) -> bool:
        return (
            attributes.get("hidden") in _TRUE
            or _is_zero(attributes.get(size))
            or attributes.get("table:visibility") in _ODS_HIDDEN
            or attributes.get("table:style-name") in self._flat_styles
            or any(self._groups)
        )


def _is_zero(size: str | None) -> bool:
    return bool(size) and not any(digit in (size or "") for digit in "123456789")


def hidden_rows_named(sheet: Sheet, numbers: list[int]) -> Iterator[Fault]:
    """A warning that names a hidden sheet, or these hidden rows of one that is shown."""
    if numbers:
        runs = groupby(enumerate(numbers), key=lambda pair: pair[1] - pair[0])
        spans = ([number for _, number in run] for _, run in runs)
        listed = ", ".join(f"{s[0]}–{s[-1]}" if len(s) > 1 else str(s[0]) for s in spans)
        kind = "hidden-sheet" if sheet.is_hidden else "hidden-rows"
        place = Place(numbers[0], sheet.name)
        yield Fault(kind, place, sheet.name or "", value=listed, severity=Severity.WARNING)
