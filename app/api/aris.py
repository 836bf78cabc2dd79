"""The transfer from ARIS to scopeArchiv."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import islice
from os import PathLike
from pathlib import Path

from fondsgraph.api.inputs import FilePath, checked_language, one_source
from fondsgraph.api.outputs import protect_inputs, protect_stores
from fondsgraph.export.aris import folder as names
from fondsgraph.export.aris.folder import TransferFolder, read_register, register_lines
from fondsgraph.export.aris.plan import draft_plan, is_untouched_draft
from fondsgraph.export.aris.review import Review, review_lines
from fondsgraph.export.aris.tables import check_count, import_tables
from fondsgraph.export.turtle import HEADER, turtle_body
from fondsgraph.ingest.aris.description import describe
from fondsgraph.ingest.aris.plan import Plan, read_plan
from fondsgraph.ingest.aris.reader import document_iri, nodes_of
from fondsgraph.ingest.aris.rows import COLUMNS, ArisTable, read_rows
from fondsgraph.ingest.aris.signatures import Register
from fondsgraph.ingest.aris.units import Unit
from fondsgraph.ingest.tables.cells import tidy
from fondsgraph.ingest.tables.files import read_sheets
from fondsgraph.model.document import Document, Source
from fondsgraph.model.errors import InputError
from fondsgraph.model.findings import Finding, Severity, count
from fondsgraph.model.graph import Graph
from fondsgraph.model.parallel import without_cycle_collection
from fondsgraph.ontology.iris import DEFAULT_BASE, Minter, checked_base
from fondsgraph.schemas.aris import FORMAT
from fondsgraph.shapes.findings import Explainer
from fondsgraph.shapes.validator import in_line_order

_UNITS_AT_ONCE = 2000
_USUAL_COLUMNS = 8


@dataclass(frozen=True, slots=True, kw_only=True)
class Transfer:
    """What a transfer did. If one of the `findings` is a violation, nothing was `written`.

    `to_review`, `new`, `changed` and `gone` are signatures. A first run has only `to_review`.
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


def transfer_aris(
    table: FilePath | bytes,
    output: FilePath,
    *,
    plan: FilePath | None = None,
    creator_genitive: str | None = None,
    encoding: str | None = None,
    lang: str = "en",
    base_iri: str = DEFAULT_BASE,
) -> Transfer:
    """Turn an ARIS table into scopeArchiv's import tables, in the folder `output`.

    Without `plan`, the folder's own plan.toml is used if there is one. Raises FondsgraphError if
    an input cannot be read or would be overwritten, or the folder cannot be written; the folder is
    then as it was.
    """
    protect_stores(Path(output))
    folder, minter = TransferFolder(Path(output)), Minter(checked_base(base_iri))
    inputs = [Path(given) for given in (table, plan) if isinstance(given, str | PathLike)]
    protect_inputs(inputs, folder.replaced_files())
    plan_source = folder.plan if plan is None else one_source(plan)
    decided = read_plan(plan_source) if plan_source else Plan()
    with without_cycle_collection():
        file, read = _read_table(table, encoding, decided)
        findings = _findings(read, file, minter, checked_language(lang))
        if count(findings, Severity.VIOLATION):
            return Transfer(written=False, rows=read.count, findings=findings)
        decided = _with_creator(decided, creator_genitive or "", list(read.rows))
        named_plan = None if plan is None else plan_source
        return _transfer(read, file, decided, folder, minter, findings, named_plan)


def _read_table(table: FilePath | bytes, encoding: str | None, plan: Plan) -> tuple[str, ArisTable]:
    source = one_source(table)
    read = read_rows(read_sheets(source, encoding), source.name, plan.levels)
    if read is None:
        header = ", ".join(islice(COLUMNS, _USUAL_COLUMNS))
        raise InputError(source.name, f"is no ARIS table: no row names the columns {header}")
    return source.name, read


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
    file: str,
    plan: Plan,
    folder: TransferFolder,
    minter: Minter,
    findings: tuple[Finding, ...],
    named_plan: Source | None,
) -> Transfer:
    register = read_register(folder.register) if folder.register else Register()
    description = describe(table, plan, register)
    all_fonds = list(description.fonds.values())
    counts = check_count(table, all_fonds, file)
    given, changes = register.after(all_fonds)
    units = [unit for fonds in all_fonds for unit in fonds.walk()]
    may_draft = folder.plan is None or is_untouched_draft(folder.plan.data)
    if named_plan and folder.plan:
        if named_plan.location == str((folder.path / names.PLAN).resolve()):
            may_draft = False  # it was named as an input
        elif named_plan.data != folder.plan.data and not may_draft:
            description.remarks.append(f"{folder.path / names.PLAN} is edited, and was not used")
    review = Review(
        file=Path(file).name,
        rows=table.count,
        counts=counts,
        units=units,
        changes=changes if folder.register else None,
        remarks=[
            *description.remarks,
            *(f"not carried: {name} ({number})" for name, number in table.not_carried.items()),
            *(f"row {finding.line}: {finding.message}" for finding in findings),
        ],
    )
    texts: dict[str, Iterable[str]] = {
        names.REGISTER: register_lines(given),
        names.REVIEW: review_lines(review),
        names.DESCRIPTION: _turtle(all_fonds, minter),
    }
    if may_draft:
        texts[names.PLAN] = [draft_plan(plan, description)]
    folder.replace((table for fonds in all_fonds for table in import_tables(fonds)), texts)
    return Transfer(
        written=True,
        rows=table.count,
        findings=findings,
        units=len(units),
        tables=sum(fonds.tables for fonds in counts),
        to_review=tuple(unit.signature for unit in units if unit.doubts),
        new=tuple(change.signature for change in changes if not change.before),
        changed=tuple(change.signature for change in changes if change.before and change.after),
        gone=tuple(change.signature for change in changes if not change.after),
        remarks=tuple(description.remarks),
        not_carried=table.not_carried,
    )


def _turtle(all_fonds: Iterable[Unit], minter: Minter) -> Iterator[str]:
    """A few units at a time, as the triples of a large fonds would take most of the memory."""
    yield HEADER
    nodes = ((iri, node) for fonds in all_fonds for iri, node, _ in nodes_of(fonds, minter))
    part = Graph()
    while some := dict(islice(nodes, _UNITS_AT_ONCE)):
        part.nodes = some
        yield turtle_body(part)
