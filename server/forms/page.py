"""The page of a form, and the tree of units beside it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial

from flask import Response, render_template, request

from fondsgraph.model.findings import Finding, Severity, count
from fondsgraph.model.search_text import fold
from fondsgraph.model.terms import ResourcePath
from fondsgraph.schemas.mapping import Field
from fondsgraph.server.context import site
from fondsgraph.server.forms import labels
from fondsgraph.server.forms.addresses import Beside, address
from fondsgraph.server.forms.conflicts import ShownConflict
from fondsgraph.server.forms.controls import Layout, suggestions_for
from fondsgraph.server.forms.documents import Content, Opened
from fondsgraph.server.forms.grid import ROWS_A_PAGE, Grid, GridRow
from fondsgraph.server.forms.hierarchy import children_of, kinds_under, line_to
from fondsgraph.server.forms.labels import label_of, mark_and_title, name_of
from fondsgraph.server.forms.order import can_shift, numbered_siblings, shown_order
from fondsgraph.server.forms.units import (
    TOP_KEY,
    Part,
    Position,
    Unit,
    member_fields,
    position_in,
    position_text,
)
from fondsgraph.server.forms.validation import findings_of
from fondsgraph.server.portal.links import Paging
from fondsgraph.server.workbench.access import note_opening
from fondsgraph.server.workbench.refusals import keep_refused
from fondsgraph.store.catalogue.revisions import find_document, find_revision
from fondsgraph.store.discovery import navigation
from fondsgraph.store.documents.effects import Effects, closed_among
from fondsgraph.store.privacy.withholding import omissions_ahead

UNITS_A_PAGE = 25
_SHOWN_ELSEWHERE = 10


@dataclass(slots=True, kw_only=True)
class Form:
    """A form on the unit `at` a position or, if it is `adding`, on a new member of that unit.

    A new document is not `opened`. `findings` are those of the input, once it is validated.
    A new member goes at the end, or `beside` a sibling. `carried_from` names the document whose
    values a new one starts with. `rows` are those of a grid, as they were sent. `effects`
    are those of a save that awaits the user's confirmation.
    """

    content: Content
    opened: Opened | None
    at: Position
    adding: Field | None
    part: Part
    findings: list[Finding] | None = None
    error: str | None = None
    conflicts: list[ShownConflict] = field(default_factory=list)
    focus: str | None = None
    beside: Beside | None = None
    carried_from: str | None = None
    rows: list[GridRow] | None = None
    effects: Effects | None = None

    @property
    def has_grid(self) -> bool:
        """Whether the units of the document are rows of this form."""
        return self.content.format.form_hints.grid and not (
            self.at or self.adding or not self.opened
        )

    @property
    def position(self) -> Position:
        """Where the form's unit is, or will be."""
        if self.beside and self.beside.way != "below":
            return (*self.at, self.beside.index + (self.beside.way != "before"))
        return (*self.at, len(self.content.tree.at(self.at).members)) if self.adding else self.at


def show(form: Form) -> str:
    """The page. That it shows a stored document is logged."""
    tree, info = form.content.tree, form.opened.info if form.opened else None
    stored = findings_of(form.content, info.name) if info else []
    findings = stored if form.findings is None else form.findings
    sheet = position_text(form.position)
    own: list[Finding] = []
    elsewhere: list[Finding] = []
    for finding in findings:
        is_unsaved = form.adding is None or form.findings is not None
        if info is None or (is_unsaved and (finding.sheet or "") == sheet):
            own.append(finding)
        elif finding.severity is Severity.VIOLATION:
            elsewhere.append(finding)
    own_hints = form.content.format.form_hints
    folded = (*own_hints.stamped, *(own_hints.carried_over if form.carried_from else ()))
    layout = Layout(form.part, own, len(form.position) <= 1, own_hints.leading, folded)
    grid = Grid(form.opened) if form.opened and form.has_grid else None
    paging = Paging.asked(ROWS_A_PAGE)
    chosen = (*form.at, form.beside.index) if form.beside else form.at
    words = request.args.get("find", "").strip()
    found = [at for at in matching(tree.walk(), words) if at] if words else []
    outline = outline_of(tree, chosen, stored)
    if info:
        note_opening(info, "form")
    return render_template(
        "forms/form.html",
        form=form,
        info=info,
        tree=tree,
        layout=layout,
        suggestions=suggestions_for(layout.suggesting, form.content.graph),
        violations=count(stored, Severity.VIOLATION),
        elsewhere=[(_stored_at(form, f), f) for f in elsewhere[:_SHOWN_ELSEWHERE]],
        grid=grid,
        grid_rows=grid and _grid_rows(form, grid, paging.rows, stored),
        paging=paging,
        public_path=_public_path(form),
        siblings=numbered_siblings(tree, chosen),
        chosen=chosen,
        kinds_under=kinds_under(tree, form.part),
        Beside=Beside,
        outline=outline,
        withheld=_withheld_among(form.opened, [*outline.positions(), *found[:UNITS_A_PAGE]]),
        words=words,
        found=found,
        page_size=UNITS_A_PAGE,
        trail=trail,
        address=form.opened and partial(address, form.opened.info.name, form.opened.number),
        position_text=position_text,
        member_fields=member_fields,
        can_shift=can_shift,
        labels=labels,
    )


def _grid_rows(form: Form, grid: Grid, span: slice, stored: list[Finding]) -> list[GridRow]:
    if form.rows and form.findings is not None:
        return grid.marked(form.rows, form.findings, is_applied=True)
    return grid.marked(form.rows or grid.rows(span), stored, is_applied=False)


def _stored_at(form: Form, finding: Finding) -> Position | None:
    """Where a finding's unit is in the stored tree, which lacks what the form would add."""
    at, new = position_in(finding.sheet or ""), form.position
    if form.findings is None:
        return at
    if form.rows and at:
        kept = (row.index for row in form.rows if row.is_deleted and row.index is not None)
        for deleted in sorted(kept):
            at = (at[0] + (deleted <= at[0]),)
        return at if at[0] < len(form.content.tree.members) else None
    depth = len(new) - 1
    if form.adding and len(at) > depth and at[:depth] == new[:depth] and at[depth] > new[depth]:
        return (*at[:depth], at[depth] - 1, *at[depth + 1 :])
    return at


def _public_path(form: Form) -> ResourcePath | None:
    path = form.opened and not form.adding and form.opened.path_of(form.content.tree.at(form.at))
    if not path:
        return None
    with site().repository.catalogue.reading() as db:
        return path if navigation.public_resources_at(db, {path}) else None


def _withheld_among(opened: Opened | None, positions: Iterable[Position]) -> set[Position]:
    """Those of some units that are closed, or would be if the revision were published."""
    if opened is None:
        return set()
    units = {at: opened.content.tree.at(at) for at in positions}
    paths = {at: path for at, unit in units.items() if (path := opened.path_of(unit))}
    with site().repository.catalogue.reading() as db:
        revision = find_revision(db, find_document(db, opened.info.name), opened.number)
        closed = {opened.renaming.get(path, path) for path in omissions_ahead(db, revision).hidden}
        # All of a private document is closed, so there the mark tells what would stay so.
        if opened.info.state != "private":
            closed.update(closed_among(db, paths.values()))
    return {at for at, path in paths.items() if path in closed}


@dataclass(slots=True)
class Branch:
    """A unit in the tree. If it is open, `members` are those from `first` on in the `order`."""

    at: Position
    name: str
    kind: str
    size: int
    faulty: bool
    first: int = 0
    order: Sequence[Position] = ()
    members: list["Branch"] = field(default_factory=list)

    def positions(self) -> list[Position]:
        """Where the unit is, and each that is shown under it."""
        return [self.at, *(at for member in self.members for at in member.positions())]

    @property
    def other_pages(self) -> tuple[Position | None, Position | None]:
        """The first unit of the page before and of the page after."""
        before, after = self.first - UNITS_A_PAGE, self.first + UNITS_A_PAGE
        return (
            self.order[before] if before >= 0 else None,
            self.order[after] if after < self.size else None,
        )


def outline_of(tree: Unit, opened: Position, findings: Iterable[Finding]) -> Branch:
    """The tree, open down to a unit and its members."""
    at_fault = {position_in(f.sheet or "") for f in findings if f.severity is Severity.VIOLATION}
    faulty = {above for position in at_fault for above in line_to(tree, position)}
    kinds_differ, line = len(member_fields(tree.part.group)) > 1, line_to(tree, opened)

    def branch(at: Position) -> Branch:
        unit = tree.at(at)
        kind = label_of(unit.field) if unit.field and kinds_differ else ""
        made = Branch(at, name_of(unit), kind, len(children_of(tree, at)), at in faulty)
        if at in line:
            made.order = shown_order(tree, at)
            if at != opened:
                made.first = made.order.index(line[line.index(at) + 1])
                made.first -= made.first % UNITS_A_PAGE
            made.members = [*map(branch, made.order[made.first : made.first + UNITS_A_PAGE])]
        return made

    return branch(())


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
    return [(at, name_of(tree.at(at))) for at in line_to(tree, position)[start:]]


def keep_refused_input(response: Response) -> Response:
    """Put the input into the page that refuses it, to be sent again.

    The button that was pressed is left out, so sending it again only shows the form.
    """
    if TOP_KEY in request.form:
        typed = (name for name in request.form if name.startswith((TOP_KEY, "order-")))
        return keep_refused(response, (*typed, "revision", "make-room"))
    return response
