"""Applies the transfer's three methods to a table: levels, merging and titles."""

from dataclasses import dataclass, field

from fondsgraph.ingest.aris.hierarchy import arrange
from fondsgraph.ingest.aris.plan import FondsPlan, Plan, title_key
from fondsgraph.ingest.aris.rows import ArisTable
from fondsgraph.ingest.aris.signatures import Register, keys_of_renamed
from fondsgraph.ingest.aris.titles import TitleBuilder, Wording
from fondsgraph.ingest.aris.units import Doubt, Unit, sum_up


@dataclass(slots=True)
class Description:
    """Each fonds by its number, and remarks on the parts of the plan that had no effect."""

    fonds: dict[str, Unit] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)


def describe(table: ArisTable, plan: Plan, register: Register) -> Description:
    """The finished units of every fonds that has a row."""
    description, wording = Description(), Wording(plan)
    for number, rows in sorted(table.rows.items()):
        if not rows:
            continue
        decided = plan.of_fonds(number)
        fonds, idle_rules = arrange(rows, decided)
        sum_up(fonds, count_boxes=all(row.quantity is None for row in rows))
        fonds.signature = f"{plan.archive}/{number}"
        fonds.title = fonds.name or f"Fond {fonds.signature}"
        if not fonds.name:
            fonds.doubt(Doubt.NO_FONDS_TITLE)
        register.sign_below(fonds, keys_of_renamed(decided.renamed))
        creator = decided.creator_genitive or plan.creator_genitive
        idle_titles = _give_titles(fonds, decided, TitleBuilder(wording, fonds.name, creator))
        description.fonds[number] = fonds
        description.remarks += [
            *(f"fonds {number}: the plan's series “{r.title}” takes no row" for r in idle_rules),
            *(f"fonds {number}: the plan's title for “{t}” fits no unit" for t in idle_titles),
        ]
    description.remarks += [
        f"the plan has a fonds {number}, and the table has none"
        for number in plan.fonds
        if number not in table.rows
    ]
    sharing = [number for number in table.rows if not plan.of_fonds(number).creator_genitive]
    if plan.creator_genitive and len(sharing) > 1:
        description.remarks.append(
            f"{len(sharing)} fonds have the same creator, “{plan.creator_genitive}”. "
            "If that is not meant, give each its own in the plan"
        )
    return description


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
