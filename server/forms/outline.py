"""The tree beside a form: one page of each level on the way to a unit, or what a search finds."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from fondsgraph.model.findings import Finding, Severity
from fondsgraph.server.forms.labels import label_of, mark_and_title, name_of
from fondsgraph.server.forms.units import Position, Unit, member_fields, position_in
from fondsgraph.store.publication.search_text import fold

PAGE = 25


@dataclass(slots=True)
class Branch:
    """A unit in the tree. If it is open, `members` are those from the index `first` on."""

    at: Position
    name: str
    kind: str
    size: int
    faulty: bool
    first: int = 0
    members: list["Branch"] = field(default_factory=list)

    @property
    def other_pages(self) -> tuple[Position | None, Position | None]:
        """The first unit of the page before and of the page after."""
        before, after = self.first - PAGE, self.first + PAGE
        return (
            (*self.at, before) if before >= 0 else None,
            (*self.at, after) if after < self.size else None,
        )


def outline_of(tree: Unit, opened: Position, findings: Iterable[Finding]) -> Branch:
    """The tree, open down to a unit and its members."""
    at_fault = {position_in(f.sheet or "") for f in findings if f.severity is Severity.VIOLATION}
    faulty = {position[:n] for position in at_fault for n in range(len(position) + 1)}
    kinds_differ = len(member_fields(tree.part.group)) > 1

    def branch(unit: Unit, at: Position) -> Branch:
        kind = label_of(unit.field) if unit.field and kinds_differ else ""
        made = Branch(at, name_of(unit), kind, len(unit.members), at in faulty)
        if opened[: len(at)] == at:
            made.first = opened[len(at)] // PAGE * PAGE if len(opened) > len(at) else 0
            page = unit.members[made.first : made.first + PAGE]
            made.members = [branch(m, (*at, n)) for n, m in enumerate(page, made.first)]
        return made

    return branch(tree, ())


def matching(units: Iterable[tuple[Position, Unit]], words: str) -> list[Position]:
    """The units whose mark and title hold all of the words."""
    wanted = fold(words).split()
    if not wanted:
        return [at for at, _ in units]
    names = ((at, fold(" ".join(mark_and_title(unit)))) for at, unit in units)
    return [at for at, name in names if all(word in name for word in wanted)]


def trail(tree: Unit, position: Position) -> list[tuple[Position, str]]:
    """The units on the way to one, with it, and without a root that has no form."""
    start = 0 if tree.part.values or not position else 1
    return [(position[:n], name_of(tree.at(position[:n]))) for n in range(start, len(position) + 1)]
