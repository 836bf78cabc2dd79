"""Applies the transfer's three methods to a table: levels, merging and titles.

Each row gets its level and its parent, and rows of one level, parent and title become one unit.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from fnmatch import translate

from fondsgraph.ingest.aris.plan import FondsPlan, Plan, SeriesRule, title_key
from fondsgraph.ingest.aris.rows import ArisRow, ArisTable
from fondsgraph.ingest.aris.signatures import Register, keys_of_renamed
from fondsgraph.ingest.aris.titles import Glossary, TitleBuilder
from fondsgraph.ingest.aris.units import Doubt, Unit, find_hidden, sum_up
from fondsgraph.model.notes import Note
from fondsgraph.model.translations import N_
from fondsgraph.schemas.aris import Level

_GENERAL_SERIES = "Arhivsko gradivo"

_IDLE_SERIES = N_("fonds %(fonds)s: the plan's series “%(title)s” takes no row")
_IDLE_TITLE = N_("fonds %(fonds)s: the plan's title for “%(title)s” fits no unit")
_IDLE_FONDS = N_("the plan has a fonds %(fonds)s, and the table has none")
_ONE_CREATOR = N_(
    "%(count)s fonds have the same creator, “%(creator)s”. "
    "If that is not meant, give each its own in the plan"
)


@dataclass(slots=True)
class DescribedFonds:
    """Each fonds by its number, and remarks on the parts of the plan that had no effect."""

    fonds: dict[str, Unit] = field(default_factory=dict)
    remarks: list[Note] = field(default_factory=list)


def describe(table: ArisTable, plan: Plan, register: Register) -> DescribedFonds:
    """The finished units of every fonds that has a row."""
    description, glossary = DescribedFonds(), Glossary(plan)
    for number, rows in sorted(table.rows.items()):
        if not rows:
            continue
        decided = plan.of_fonds(number)
        fonds, idle_rules = _arrange(rows, decided)
        find_hidden(fonds)
        sum_up(fonds, count_boxes=all(row.quantity is None for row in rows))
        fonds.signature = f"{plan.archive}/{number}"
        fonds.title = fonds.name or f"Fond {fonds.signature}"
        if not fonds.name:
            fonds.doubt(Doubt.NO_FONDS_TITLE)
        register.sign_below(fonds, keys_of_renamed(decided.renamed))
        creator = decided.creator_genitive or plan.creator_genitive
        idle_titles = _give_titles(fonds, decided, TitleBuilder(glossary, fonds.name, creator))
        description.fonds[number] = fonds
        description.remarks += [
            *(Note(_IDLE_SERIES, {"fonds": number, "title": r.title}) for r in idle_rules),
            *(Note(_IDLE_TITLE, {"fonds": number, "title": t}) for t in idle_titles),
        ]
    description.remarks += [
        Note(_IDLE_FONDS, {"fonds": number}) for number in plan.fonds if number not in table.rows
    ]
    sharing = [number for number in table.rows if not plan.of_fonds(number).creator_genitive]
    if plan.creator_genitive and len(sharing) > 1:
        description.remarks.append(
            Note(_ONE_CREATOR, {"count": len(sharing), "creator": plan.creator_genitive})
        )
    return description


def hidden_rows(table: ArisTable, plan: Plan) -> set[ArisRow]:
    """The rows that the spreadsheet hides, and those below the units that only they describe."""
    found: set[ArisRow] = set()
    for number, rows in table.rows.items():
        if hidden := [row for row in rows if row.is_hidden]:
            fonds, _ = _arrange(rows, plan.of_fonds(number))
            find_hidden(fonds)
            below = (lower for unit in fonds.walk() if unit.is_hidden for lower in unit.walk())
            found.update(hidden, *(unit.rows for unit in below))
    return found


def _give_titles(fonds: Unit, plan: FondsPlan, builder: TitleBuilder) -> list[str]:
    """Returns the entries of the plan's own titles that no unit answers to."""
    entries = {title_key(name): name for name in plan.titles}
    unused = dict.fromkeys(plan.titles)
    by_school_year = {
        title_key(rule.title): rule.school_years
        for rule in plan.series
        if rule.school_years is not None
    }
    for (_, key), series in fonds.children.items():
        for unit in series.walk():
            entry = entries and (
                entries.get(title_key(unit.signature)) or entries.get(title_key(unit.name))
            )
            if entry:
                unit.title = plan.titles[entry]
                unit.doubts = tuple(d for d in unit.doubts if d[0] is not Doubt.MADE_UP)
                unused.pop(entry, None)
            else:
                unit.title = builder.build(unit, by_school_year.get(key, plan.school_years))
    return list(unused)


def _arrange(rows: Sequence[ArisRow], plan: FondsPlan) -> tuple[Unit, list[SeriesRule]]:
    """The fonds that some rows describe, and the rules of the plan that took none of them."""
    arranger = _Arranger(rows, plan)
    for row in rows:
        arranger.place(row)
    fonds = arranger.fonds
    shown = [row for row in rows if not row.is_hidden] or rows
    own = sorted(fonds.rows, key=lambda row: row.is_hidden)
    named = [row.title for row in own] + [row.fonds_title for row in shown]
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
class _Latest:
    """The latest subseries and file of a series of the table: they take rows that name no parent.

    `series` is where the plan put that subseries.
    """

    series: Unit | None = None
    subseries: Unit | None = None
    file: Unit | None = None


class _Arranger:
    def __init__(self, rows: Sequence[ArisRow], plan: FondsPlan) -> None:
        self.fonds = Unit(Level.FONDS, "", rows[0])
        self.used: set[int] = set()
        # Where some rows name their subseries, one that names none is in none.
        self._names_subseries = any(row.subseries for row in rows)
        self._pickers = [_Picker(rule) for rule in plan.series if rule.picks_rows]
        self._by_series = {
            title_key(name): rule
            for rule in reversed(plan.series)
            if not rule.picks_rows
            for name in rule.from_series
        }
        self._latest_series = ""
        self._latest: dict[str, _Latest] = {}

    def place(self, row: ArisRow) -> None:
        level = row.level or (Level.FILE if row.series else Level.SERIES)
        if level is Level.FONDS:
            self.fonds.rows.append(row)
            return
        if level is Level.SERIES:
            self._latest_series = row.series or row.title
        name = row.series or self._latest_series or _GENERAL_SERIES
        key = title_key(name)
        picked = next((picker.rule for picker in self._pickers if picker.takes(row, key)), None)
        rule = picked or self._by_series.get(key) or SeriesRule(title=name)
        if picked or key in self._by_series:
            self.used.add(id(rule))
        latest = self._latest.setdefault(key, _Latest())
        follows = not (picked or rule.level or rule.subseries or rule.file or row.subseries)
        # A row goes with the file or subseries above it, wherever the plan has moved that.
        if follows and level is Level.ITEM and latest.file and not row.file:
            unit = latest.file.child(level, row.title, row)
        elif follows and level in (Level.FILE, Level.ITEM) and latest.series:
            unit = self._below(latest.series, row, level, rule, latest)
        else:
            series = self._series(row, rule, key)
            unit = self._within(series, row, rule.level or level, rule, latest)
        unit.rows.append(row)

    def _series(self, row: ArisRow, rule: SeriesRule, key: str) -> Unit:
        series = self.fonds.child(Level.SERIES, rule.title, row)
        if rule.from_series and not rule.picks_rows and key not in series.former_keys:
            series.former_keys += (key,)
        if not (row.series or self._latest_series) and rule.title == _GENERAL_SERIES:
            series.doubt(Doubt.MADE_UP)
        return series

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
        return file.child(level, row.title, row)
