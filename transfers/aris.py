"""Turns an ARIS table into a folder of import tables, with its plan and its review."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from hashlib import sha256
from itertools import islice
from pathlib import Path

from fondsgraph.export.aris import folder as names
from fondsgraph.export.aris.folder import (
    TransferFolder,
    origins_lines,
    read_origins,
    read_register,
    register_lines,
)
from fondsgraph.export.aris.plan import draft_plan, is_untouched_draft
from fondsgraph.export.aris.review import Review, Update, review_html
from fondsgraph.export.aris.tables import ImportTable, check_count, import_tables, only_rows_of
from fondsgraph.ingest.aris.description import describe, hidden_rows
from fondsgraph.ingest.aris.origins import Origins
from fondsgraph.ingest.aris.plan import Plan, read_plan
from fondsgraph.ingest.aris.reader import document_iri, nodes_of
from fondsgraph.ingest.aris.rows import COLUMNS, ArisTable
from fondsgraph.ingest.aris.signatures import Register
from fondsgraph.ingest.aris.table import read_rows
from fondsgraph.ingest.aris.units import Unit
from fondsgraph.ingest.tables.cells import tidy
from fondsgraph.ingest.tables.files import read_sheets
from fondsgraph.model.document import Document, Source
from fondsgraph.model.errors import FondsgraphError, InputError
from fondsgraph.model.findings import Finding, Severity, count
from fondsgraph.model.graph import Graph
from fondsgraph.model.notes import Note
from fondsgraph.model.parallel import without_cycle_collection
from fondsgraph.model.translations import N_
from fondsgraph.ontology.iris import DEFAULT_BASE, Minter
from fondsgraph.ontology.turtle import HEADER, turtle_body
from fondsgraph.schemas.aris import FORMAT
from fondsgraph.shapes.findings import Explainer
from fondsgraph.shapes.validator import in_line_order

_UNITS_AT_ONCE = 2000
_USUAL_COLUMNS = 8
_UNUSED = N_("%(file)s is edited, and was not used")
_NOT_CARRIED = N_("not carried: %(name)s (%(count)s)")
_IN_ROW = N_("row %(row)s: %(text)s")
_NO_ARIS_TABLE = N_("is no ARIS table: no row names the columns %(columns)s")
_NO_STRUCTURE = N_("is no structure table: no row names the columns %(columns)s")
_STRUCTURE_COLUMNS = "Signatura popisne enote, Naziv popisne enote, Tehnične enote, Nivo popisa"
_ALL_HIDDEN = N_("every row is hidden, so there is nothing to transfer. Show the rows first.")


@dataclass(frozen=True, slots=True, kw_only=True)
class Transfer:
    """What a transfer did. If one of the `findings` is a violation, nothing was `written`.

    `to_review`, `new`, `changed` and `gone` are signatures. A first run has only `to_review`.
    `updates` has, by the number of an earlier `run`, the folder of tables with only the rows that
    are new or changed since then, and how many rows those are.
    """

    written: bool
    rows: int
    findings: tuple[Finding, ...]
    units: int = 0
    tables: int = 0
    to_review: tuple[str, ...] = ()
    new: tuple[str, ...] = ()
    changed: tuple[str, ...] = ()
    gone: tuple[str, ...] = ()
    remarks: tuple[str, ...] = ()
    not_carried: Counter[str] = field(default_factory=Counter)
    run: int = 0
    updates: dict[int, tuple[Path, int]] = field(default_factory=dict)


@dataclass(frozen=True, slots=True, kw_only=True)
class TransferOptions:
    """A `plan` or a `structure` takes the place of the folder's own.

    `tried` is the register of a trial that did not count as a run, whose signatures are kept.
    """

    plan: Source | None = None
    structure: Source | None = None
    tried: Source | None = None
    since: int | None = None
    creator_genitive: str = ""
    encoding: str | None = None
    lang: str = "en"
    base_iri: str = DEFAULT_BASE


def run_transfer(
    table: Source, folder: TransferFolder, options: TransferOptions
) -> tuple[Transfer, Review | None]:
    """There is no review if nothing was written. Raises FondsgraphError."""
    plan_source, minter = options.plan or folder.plan, Minter(options.base_iri)
    decided = read_plan(plan_source) if plan_source else Plan()
    with without_cycle_collection():
        read = _read_table(table, options.encoding, decided)
        findings = _findings(read, table.name, minter, options.lang)
        if source := options.structure or folder.structure:
            structure = _read_structure(source, options.encoding, decided)
            findings += _findings(structure, source.name, minter, options.lang)
            read.put_under(structure)
        read.leave_out(hidden_rows(read, decided))  # scopeArchiv's tables have no mark for them
        if count(findings, Severity.VIOLATION):
            return Transfer(written=False, rows=read.count, findings=findings), None
        if not read.count:
            raise InputError(table.name, Note(_ALL_HIDDEN))
        decided = _with_creator(decided, options.creator_genitive, list(read.rows))
        return _transfer(read, table, decided, folder, findings, options)


def _read_table(source: Source, encoding: str | None, plan: Plan) -> ArisTable:
    read = read_rows(read_sheets(source, encoding), source.name, plan.levels)
    if read is None:
        header = ", ".join(islice(COLUMNS, _USUAL_COLUMNS))
        raise InputError(source.name, Note(_NO_ARIS_TABLE, {"columns": header}))
    return read


def _read_structure(source: Source, encoding: str | None, plan: Plan) -> ArisTable:
    read = read_rows(read_sheets(source, encoding), source.name, plan.levels)
    if read is None or not all(row.is_structure for rows in read.rows.values() for row in rows):
        raise InputError(source.name, Note(_NO_STRUCTURE, {"columns": _STRUCTURE_COLUMNS}))
    return read


def _findings(table: ArisTable, file: str, minter: Minter, lang: str) -> tuple[Finding, ...]:
    findings: list[Finding] = []
    for number, faults in table.faults.items():
        iri = document_iri(minter, Plan().archive, number or "none")
        document = Document(format=FORMAT.name, file=file, iri=iri, graph=Graph())
        findings += map(Explainer(document, Graph(), lang).explain_fault, faults)
    return tuple(in_line_order(findings))


def _with_creator(plan: Plan, genitive: str, fonds_numbers: list[str]) -> Plan:
    """It overrides the plan for a single fonds. Of several, it serves those that have none."""
    genitive = tidy(genitive.encode(errors="replace").decode())
    if not genitive:
        return plan
    if len(fonds_numbers) > 1:
        return replace(plan, creator_genitive=genitive)
    own = replace(plan.of_fonds(fonds_numbers[0]), creator_genitive=genitive)
    return replace(plan, fonds=plan.fonds | {fonds_numbers[0]: own})


def _transfer(
    table: ArisTable,
    export: Source,
    plan: Plan,
    folder: TransferFolder,
    findings: tuple[Finding, ...],
    options: TransferOptions,
) -> tuple[Transfer, Review]:
    named_plan, lang = options.plan, options.lang
    last = read_register(folder.register) if folder.register else Register()
    numbering = read_register(options.tried) if options.tried else last
    origins = _origins(folder, named_plan)
    description = describe(table, plan, numbering, origins)
    all_fonds = list(description.fonds.values())
    counts = check_count(table, all_fonds, export.name)
    register, changes = numbering.after(all_fonds, last, sha256(export.data).hexdigest())
    tables = [table for fonds in all_fonds for table in import_tables(fonds)]
    by_folder: dict[str, Iterable[ImportTable]] = {names.TABLES: tables}
    updates = []
    for run in _earlier_runs(folder, last, register, options.since):
        differing, gone = register.since(run)
        own = by_folder[names.changes_folder(run)] = [*only_rows_of(tables, differing)]
        updates.append(Update(run, names.changes_folder(run), sum(len(t.units) for t in own), gone))
    units = [unit for fonds in all_fonds for unit in fonds.walk()]
    may_draft = folder.plan is None or is_untouched_draft(folder.plan.data)
    if named_plan and folder.plan:
        if named_plan.location == str((folder.path / names.PLAN).resolve()):
            may_draft = False  # it was named as an input
        elif named_plan.data != folder.plan.data and not may_draft:
            description.remarks.append(Note(_UNUSED, {"file": str(folder.path / names.PLAN)}))
    review = Review(
        file=Path(export.name).name,
        rows=table.count,
        counts=counts,
        units=units,
        changes=changes if folder.register else None,
        remarks=[
            *description.remarks,
            *(Note(_NOT_CARRIED, {"name": n, "count": c}) for n, c in table.not_carried.items()),
            *(Note(_IN_ROW, {"row": f.line or 0, "text": f.message}) for f in findings),
        ],
        run=register.run,
        updates=updates,
        gaps=sum(entry.gone and s not in last.given for s, entry in register.given.items()),
        lang=lang,
    )
    texts: dict[str, Iterable[str] | bytes] = {
        names.REGISTER: register_lines(register),
        names.ORIGINS: origins_lines(origins.after(all_fonds, description.pins, numbering.given)),
        names.REVIEW: review_html(review),
        names.DESCRIPTION: _turtle(all_fonds, Minter(options.base_iri)),
    }
    if may_draft:
        texts[names.PLAN] = [draft_plan(plan, description, lang)]
    if options.structure:
        texts[names.STRUCTURE] = options.structure.data
    folder.replace(by_folder, texts)
    done = Transfer(
        written=True,
        rows=table.count,
        findings=findings,
        units=len(units),
        tables=sum(fonds.tables for fonds in counts),
        to_review=tuple(unit.signature for unit in units if unit.doubts),
        new=tuple(change.signature for change in changes if not change.before),
        changed=tuple(change.signature for change in changes if change.before and change.after),
        gone=tuple(change.signature for change in changes if not change.after),
        remarks=tuple(map(str, description.remarks)),
        not_carried=table.not_carried,
        run=register.run,
        updates={update.run: (folder.path / update.folder, update.rows) for update in updates},
    )
    return done, review


def _origins(folder: TransferFolder, plan: Source | None) -> Origins:
    """A plan from another transfer's folder names units as the review there showed them."""
    source = folder.origins
    if not source and not folder.register and plan and plan.location:
        beside = Path(plan.location).with_name(names.ORIGINS)
        source = Source(str(beside), beside.read_bytes()) if beside.is_file() else None
    return read_origins(source) if source else Origins()


def _earlier_runs(
    folder: TransferFolder, last: Register, now: Register, asked: int | None
) -> list[int]:
    """The runs that scopeArchiv may have, the latest first.

    A new export may follow an import, or only mend a slip before one, so no earlier run is dropped.
    """
    if asked is not None and not 1 <= asked <= last.run:
        raise FondsgraphError(f"{folder.path}: has had no run {asked}. Its last is {last.run}.")
    runs = {run for run in (*folder.since, asked) if run and run <= last.run}
    if last.run and (not runs or now.export != last.export):
        runs.add(last.run)
    return sorted(runs, reverse=True)


def _turtle(all_fonds: Iterable[Unit], minter: Minter) -> Iterator[str]:
    """A few units at a time, as the triples of a large fonds would take most of the memory."""
    yield HEADER
    nodes = ((iri, node) for fonds in all_fonds for iri, node, _ in nodes_of(fonds, minter))
    part = Graph()
    while some := dict(islice(nodes, _UNITS_AT_ONCE)):
        part.nodes = some
        yield turtle_body(part)
