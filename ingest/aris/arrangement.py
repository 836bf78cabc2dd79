"""Gives each row its level and its parent. Rows of one level, parent and title become one unit."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fnmatch import translate

from fondsgraph.ingest.aris.plan import FondsPlan, SeriesRule, title_key
from fondsgraph.ingest.aris.rows import ArisRow
from fondsgraph.ingest.aris.structure import Structure
from fondsgraph.ingest.aris.units import BY_PLAN, Doubt, Unit
from fondsgraph.ontology.iris import opaque_key
from fondsgraph.schemas.aris import Level

_GENERAL_SERIES = "Arhivsko gradivo"


class _Picker:
    """The conditions of one rule, ready to be tried on many rows."""

    def __init__(self, rule: SeriesRule) -> None:
        self.rule = rule
        self._series = set(map(title_key, rule.from_series))
        self._boxes, self._rows = set(rule.boxes), set(rule.rows)
        # Only the star is special.
        patterns = (re.sub(r"[\[?]", r"[\g<0>]", title_key(title)) for title in rule.titles)
        self._titles = re.compile("|".join(map(translate, patterns)))

    def takes(self, row: ArisRow, series_key: str) -> bool:
        return (
            (not self._series or series_key in self._series)
            and (not self._boxes or not self._boxes.isdisjoint(row.boxes))
            and (not self._rows or row.number in self._rows)
            and (not self.rule.titles or bool(self._titles.match(title_key(row.title))))
        )


@dataclass(slots=True)
class _Latest:
    """The latest subseries and file of a series of the table: they take rows that name no parent.

    `series` is where the plan put that subseries.
    """

    series: Unit | None = None
    subseries: Unit | None = None
    file: Unit | None = None


class Arrangement:
    """The `fonds` that some rows describe.

    `idle_rules` took no row, and the structure table has no clear place for the `strays`.
    """

    def __init__(self, rows: Sequence[ArisRow], plan: FondsPlan) -> None:
        self.fonds = Unit(Level.FONDS, "", rows[0])
        self.strays: list[ArisRow] = []
        self._used: set[int] = set()
        self._by_series = {
            title_key(name): rule
            for rule in reversed(plan.series)
            if not rule.picks_rows
            for name in rule.from_series
        }
        self._named_by_table: dict[Unit, set[tuple[str, ...]]] = defaultdict(set)
        self._named_by_plan: dict[Unit, set[SeriesRule]] = defaultdict(set)
        laid_out = [row for row in rows if row.is_structure]
        self._exported = [row for row in rows if not row.is_structure]
        pickers = [_Picker(rule) for rule in plan.series if rule.picks_rows]
        self._place_all(laid_out, [] if self._exported else pickers, None)
        self._place_all(self._exported, pickers, Structure(laid_out) if laid_out else None)

        shown = [row for row in rows if not row.is_hidden] or rows
        own = sorted(self.fonds.rows, key=lambda row: row.is_hidden)
        named = [row.title for row in own] + [row.fonds_title for row in shown]
        self.fonds.name = plan.title or next(filter(None, named), "")
        series = self.fonds.children
        planned = [(Level.SERIES, title_key(rule.title)) for rule in plan.series]
        self.fonds.children = {key: series[key] for key in planned if key in series} | series
        self.idle_rules = [
            rule
            for rule, key in zip(plan.series, planned, strict=True)
            if id(rule) not in self._used
            and not rule.decides_nothing
            and (rule.picks_rows or rule.from_series or key not in series)
        ]

    def note_origins(self) -> None:
        """Give each unit its `origins`: its rows and its name in the table, or else its rules."""
        of_row: dict[ArisRow, tuple[str, ...]] = {}
        number = self.fonds.first_row.fonds
        if self._exported:
            # A row is known by its place with no plan, as its number shifts when the export grows.
            for path, unit in _with_paths(Arrangement(self._exported, FondsPlan()).fonds, number):
                place, twins = opaque_key(path), Counter[str]()
                for row in unit.rows:
                    said = f"{path} {row.boxes} {row.start} {row.end}"
                    twins[said] += 1
                    of_row[row] = place, opaque_key(f"{said} {twins[said]}")
        for unit in self.fonds.walk():
            names = [*self._named_by_table.get(unit, ())]
            names += [(r.series, r.subseries, r.file, r.title) for r in unit.rows if r.is_structure]
            mark = "" if names or unit.rows else BY_PLAN
            if mark:
                names = [(unit.level, title_key(unit.name))] + [
                    (unit.level, str((rule.from_series, rule.titles, rule.boxes, rule.rows)))
                    for rule in self._named_by_plan.get(unit, ())
                ]
            origins = {mark + opaque_key("\n".join((number, *name))) for name in names}
            unit.origins = tuple(sorted(origins.union(*(of_row.get(row, ()) for row in unit.rows))))

    def _place_all(
        self, rows: list[ArisRow], pickers: list[_Picker], structure: Structure | None
    ) -> None:
        # Where some rows name their subseries, one that names none is in none.
        self._names_subseries = any(row.subseries for row in rows)
        self._latest_series = ""
        self._latest: dict[str, _Latest] = {}
        for row in rows:
            self._place(row, pickers, structure)

    def _place(self, row: ArisRow, pickers: list[_Picker], structure: Structure | None) -> None:
        level = row.level or (Level.FILE if row.series else Level.SERIES)
        if level is Level.FONDS:
            self.fonds.rows.append(row)
            return
        if level is Level.SERIES:
            self._latest_series = row.series or row.title
        name = row.series or self._latest_series or _GENERAL_SERIES
        key = title_key(name)
        picked = next((picker.rule for picker in pickers if picker.takes(row, key)), None)
        rule = picked or self._by_series.get(key) or SeriesRule(title=name)
        if picked or key in self._by_series:
            self._used.add(id(rule))
        is_undecided = not picked and (key not in self._by_series or rule.decides_nothing)
        latest = self._latest.setdefault(key, _Latest())
        laid_out = None
        if structure and (is_undecided or (not picked and structure.has_series(key))):
            if laid_out := structure.rule_for(row, level, key):
                renaming = self._by_series.get(title_key(laid_out.title), laid_out)
                rule = picked = replace(laid_out, title=renaming.title)
            else:
                self.strays.append(row)
        follows = not (picked or rule.level or rule.subseries or rule.file or row.subseries)
        # A row goes with the file or subseries above it, wherever the plan has moved that.
        if follows and level is Level.ITEM and latest.file and not row.file:
            unit = latest.file.child(level, row.title, row)
        elif follows and level in (Level.FILE, Level.ITEM) and latest.series:
            unit = self._below(latest.series, row, level, rule, latest)
        else:
            series = self._series(row, rule, key)
            unit = self._within(series, row, rule.level or level, rule, latest)
            if laid_out and unit.level is Level.SUBSERIES:
                latest.series, latest.subseries = series, unit
        unit.rows.append(row)

    def _series(self, row: ArisRow, rule: SeriesRule, key: str) -> Unit:
        series = self.fonds.child(Level.SERIES, rule.title, row)
        if rule.from_series and not rule.picks_rows and key not in series.former_keys:
            series.former_keys += (key,)
        if not (row.series or self._latest_series) and rule.title == _GENERAL_SERIES:
            series.doubt(Doubt.MADE_UP)
        is_regrouped = rule.subseries or (rule.level and title_key(rule.title) != key)
        if rule.picks_rows or is_regrouped:
            self._named_by_plan[series].add(rule)
        else:
            self._named_by_table[series].add((key,))
        if rule.subseries and not rule.picks_rows and rule.level is not Level.SERIES:
            # The whole series has become that subseries.
            self._named_by_table[series.child(Level.SUBSERIES, rule.subseries, row)].add((key,))
        return series

    def _note_name(self, unit: Unit, row: ArisRow, rule: SeriesRule) -> None:
        """Note what named a subseries or a file that a row lies in."""
        is_file = unit.level is Level.FILE
        if rule.file if is_file else rule.subseries:
            self._named_by_plan[unit].add(rule)
        else:
            names = row.series or self._latest_series, row.subseries, *[row.file] * is_file
            self._named_by_table[unit].add(tuple(map(title_key, names)))

    def _within(
        self, series: Unit, row: ArisRow, level: Level, rule: SeriesRule, latest: _Latest
    ) -> Unit:
        if level is Level.SERIES:
            own_name = rule.title if rule.picks_rows else row.series or row.title
            if rule.level or (title_key(row.title) == title_key(own_name) and not rule.subseries):
                return series
            # ARIS calls it a series, and it lies within another. No later row falls into it.
            return series.child(Level.SUBSERIES, rule.subseries or row.title, row)
        if level is not Level.SUBSERIES:
            return self._below(series, row, level, rule, latest)
        subseries = series.child(level, rule.subseries or row.subseries or row.title, row)
        latest.file = None
        if not self._names_subseries:
            latest.series, latest.subseries = series, subseries
        return subseries

    def _below(
        self, series: Unit, row: ArisRow, level: Level, rule: SeriesRule, latest: _Latest
    ) -> Unit:
        """The file or the document that a row is."""
        parent = latest.subseries if latest.subseries and latest.series is series else series
        if subseries := rule.subseries or row.subseries:
            parent = series.child(Level.SUBSERIES, subseries, row)
            self._note_name(parent, row, rule)
        name = rule.file or row.file
        if level is Level.FILE:
            latest.file = parent.child(level, name or row.title, row)
            return latest.file
        if (
            not name
            and latest.file
            and (Level.FILE, title_key(latest.file.name)) in parent.children
        ):
            name = latest.file.name
        file = parent.child(Level.FILE, name or parent.name, row)
        if not name and not file.rows:
            file.doubt(Doubt.MADE_UP)
        if rule.file or row.file or not file.rows:
            self._note_name(file, row, rule)
        return file.child(level, row.title, row)


def _with_paths(unit: Unit, path: str) -> Iterator[tuple[str, Unit]]:
    yield path, unit
    for (level, key), child in unit.children.items():
        yield from _with_paths(child, f"{path}\n{level} {key}")
