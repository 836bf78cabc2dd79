"""Gives each row its level and its parent, and merges rows of one level, parent and title."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import translate

from fondsgraph.ingest.aris.plan import FondsPlan, SeriesRule, title_key
from fondsgraph.ingest.aris.rows import ArisRow
from fondsgraph.ingest.aris.units import Doubt, Unit
from fondsgraph.schemas.aris import Level

_GENERAL_SERIES = "Arhivsko gradivo"


def arrange(rows: Sequence[ArisRow], plan: FondsPlan) -> tuple[Unit, list[SeriesRule]]:
    """The fonds that some rows describe, and the rules of the plan that took none of them."""
    arranger = _Arranger(rows, plan)
    for row in rows:
        arranger.place(row)
    fonds = arranger.fonds
    named = [row.title for row in fonds.rows] + [row.fonds_title for row in rows]
    fonds.name = plan.title or next(filter(None, named), "")
    planned = [(Level.SERIES, title_key(rule.title)) for rule in plan.series]
    in_order = {key: fonds.children[key] for key in planned if key in fonds.children}
    fonds.children = in_order | fonds.children
    idle = [
        rule
        for rule, key in zip(plan.series, planned, strict=True)
        if id(rule) not in arranger.used
        and not rule.decides_nothing
        and (rule.picks_rows or rule.from_series or key not in fonds.children)
    ]
    return fonds, idle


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
class _Open:
    """The latest subseries and file of a series, which take the rows that name no parent."""

    subseries: Unit | None = None
    file: Unit | None = None


class _Arranger:
    def __init__(self, rows: Sequence[ArisRow], plan: FondsPlan) -> None:
        self.fonds = Unit(Level.FONDS, "", rows[0])
        # Where some rows name their subseries, one that names none is in none.
        self._names_subseries = any(row.subseries for row in rows)
        self.used: set[int] = set()
        self._pickers = [_Picker(rule) for rule in plan.series if rule.picks_rows]
        self._by_series = {
            title_key(name): rule
            for rule in reversed(plan.series)
            if not rule.picks_rows
            for name in rule.from_series
        }
        self._latest_series = ""
        self._open: dict[tuple[Unit, str], _Open] = {}

    def place(self, row: ArisRow) -> None:
        level = row.level or (Level.FILE if row.series else Level.SERIES)
        if level is Level.FONDS:
            self.fonds.rows.append(row)
            return
        if level is Level.SERIES:
            self._latest_series = row.series or row.title
        name = row.series or self._latest_series or _GENERAL_SERIES
        key = title_key(name)
        rule = next((p.rule for p in self._pickers if p.takes(row, key)), self._by_series.get(key))
        series = self.fonds.child(Level.SERIES, rule.title if rule else name, row)
        if rule:
            self.used.add(id(rule))
            if not rule.picks_rows and key not in series.former_keys:
                series.former_keys += (key,)
        if not (row.series or self._latest_series) and title_key(series.name) == key:
            series.doubt(Doubt.MADE_UP)
        if rule and rule.level:
            level = rule.level
        elif level is Level.SERIES:
            itself = title_key(series.name) if rule and rule.picks_rows else key
            if title_key(row.title) != itself or (rule and rule.subseries):
                # ARIS calls it a series, and it lies within another. No later row falls into it.
                subseries = (rule and rule.subseries) or row.title
                series.child(Level.SUBSERIES, subseries, row).rows.append(row)
                return
        self._unit_for(row, level, series, rule, key).rows.append(row)

    def _unit_for(
        self, row: ArisRow, level: Level, series: Unit, rule: SeriesRule | None, source: str
    ) -> Unit:
        if level is Level.SERIES:
            return series
        latest = self._open.setdefault((series, source), _Open())
        subseries = (rule and rule.subseries) or row.subseries
        file = (rule and rule.file) or row.file
        if level is Level.SUBSERIES:
            latest.subseries, latest.file = series.child(level, subseries or row.title, row), None
            return latest.subseries
        if subseries:
            parent = series.child(Level.SUBSERIES, subseries, row)
        elif self._names_subseries:
            parent = series
        else:
            parent = latest.subseries or series
        if level is Level.FILE:
            latest.file = parent.child(level, file or row.title, row)
            return latest.file
        if file:
            folder = parent.child(Level.FILE, file, row)
        elif latest.file and (Level.FILE, title_key(latest.file.name)) in parent.children:
            folder = parent.child(Level.FILE, latest.file.name, row)
        else:
            folder = parent.child(Level.FILE, parent.name, row)
            if not folder.rows:
                folder.doubt(Doubt.MADE_UP)
        return folder.child(level, row.title, row)
