"""Applies the transfer's three methods to a table: levels, merging and titles."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from fondsgraph.ingest.aris.arrangement import Arrangement
from fondsgraph.ingest.aris.origins import Origins, Pin, PinnedTitles, signature_in
from fondsgraph.ingest.aris.plan import FondsPlan, Plan, title_key
from fondsgraph.ingest.aris.rows import ArisRow, ArisTable
from fondsgraph.ingest.aris.signatures import Register, keys_of_renamed, numbers_in
from fondsgraph.ingest.aris.titles import Glossary, TitleBuilder
from fondsgraph.ingest.aris.units import Doubt, Unit, find_hidden, sum_up
from fondsgraph.model.notes import Note
from fondsgraph.model.translations import N_
from fondsgraph.schemas.aris import UNTITLED_FONDS

_IDLE_SERIES = N_("fonds %(fonds)s: the plan's series “%(title)s” takes no row")
_IDLE_TITLE = N_("fonds %(fonds)s: the plan's title for “%(title)s” fits no unit")
_IDLE_FONDS = N_("the plan has a fonds %(fonds)s, and the table has none")
_ONE_CREATOR = N_(
    "%(count)s fonds have the same creator, “%(creator)s”. "
    "If that is not meant, give each its own in the plan"
)
_STRAYS = N_(
    "fonds %(fonds)s: the structure table has no clear place for these rows, "
    "which are placed as if there were none: %(rows)s"
)
_OTHER_SIGNATURE = N_(
    "“%(title)s” is %(signature)s, and not what row %(row)s of the structure table says. "
    "It was moved or merged, or an earlier run has given that signature or this one"
)


@dataclass(slots=True)
class DescribedFonds:
    """Each fonds by its number, and remarks on the parts of the plan that had no effect."""

    fonds: dict[str, Unit] = field(default_factory=dict)
    remarks: list[Note] = field(default_factory=list)
    pins: dict[str, dict[str, Pin]] = field(default_factory=dict)


def describe(
    table: ArisTable, plan: Plan, register: Register, origins: Origins | None = None
) -> DescribedFonds:
    """The finished units of every fonds that has a row. Only a transfer needs their `origins`."""
    description, glossary, last = DescribedFonds(), Glossary(plan), origins or Origins()
    for number, rows in sorted(table.rows.items()):
        if not rows:
            continue
        decided = plan.of_fonds(number)
        arranged = Arrangement(rows, decided)
        fonds = description.fonds[number] = arranged.fonds
        if origins:
            arranged.note_origins()
        find_hidden(fonds)
        sum_up(fonds, count_boxes=all(row.quantity is None for row in rows))
        start, end = table.periods.get(number, (None, None))
        fonds.start = min(filter(None, (fonds.start, start)), default=None)
        fonds.end = max(filter(None, (fonds.end, end)), default=None)
        fonds.signature = f"{plan.archive}/{number}"
        fonds.title = fonds.name or UNTITLED_FONDS.format(fonds.signature)
        if not fonds.name:
            fonds.doubt(Doubt.NO_FONDS_TITLE)
        register.sign_below(fonds, keys_of_renamed(decided.renamed), last.shown)
        creator = decided.creator_genitive or plan.creator_genitive
        pinned = PinnedTitles(fonds, decided.titles, last, register.given)
        builder = TitleBuilder(glossary, fonds.name, creator)
        idle_titles = _give_titles(fonds, decided, pinned, builder)
        description.pins[number] = pinned.pins
        description.remarks += [
            *(Note(_IDLE_SERIES, {"fonds": number, "title": r.title}) for r in arranged.idle_rules),
            *(Note(_IDLE_TITLE, {"fonds": number, "title": t}) for t in idle_titles),
            *pinned.remarks,
            *_departures_from_structure(number, arranged),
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
            fonds = Arrangement(rows, plan.of_fonds(number)).fonds
            find_hidden(fonds)
            below = (lower for unit in fonds.walk() if unit.is_hidden for lower in unit.walk())
            found.update(hidden, *(unit.rows for unit in below))
    return found


def _departures_from_structure(number: str, arranged: Arrangement) -> Iterator[Note]:
    if arranged.strays:
        rows = ", ".join(str(row.number) for row in arranged.strays)
        yield Note(_STRAYS, {"fonds": number, "rows": rows})
    for unit in arranged.fonds.walk():
        for row in unit.rows:
            if row.numbers and row.numbers != numbers_in(unit.signature):
                values = {"title": row.title, "signature": unit.signature, "row": str(row.number)}
                yield Note(_OTHER_SIGNATURE, values)


def _give_titles(
    fonds: Unit, plan: FondsPlan, pinned: PinnedTitles, builder: TitleBuilder
) -> list[str]:
    """Returns the entries of the plan's own titles that no unit answers to."""
    entries = {title_key(name): name for name in plan.titles if not signature_in(name)}
    # A series that the plan has renamed still answers to its title in ARIS.
    unmatched = entries.keys() - {title_key(u.name) for u in fonds.walk()} if entries else set()
    unused = dict.fromkeys(name for name in plan.titles if name not in pinned.explained)
    by_school_year = {
        title_key(rule.title): rule.school_years
        for rule in plan.series
        if rule.school_years is not None
    }
    for (_, key), series in fonds.children.items():
        for unit in series.walk():
            entry = pinned.keys.get(unit)
            if entries and not entry:
                names = title_key(unit.name), *(k for k in unit.former_keys if k in unmatched)
                entry = next(filter(None, map(entries.get, names)), None)
            if entry:
                unit.title = plan.titles[entry]
                unit.doubts = tuple(d for d in unit.doubts if d[0] is not Doubt.MADE_UP)
                unused.pop(entry, None)
            else:
                unit.title = builder.build(unit, by_school_year.get(key, plan.school_years))
    return list(unused)
