"""Writes the confirmation of a list of decisions, and checks both."""

from fondsgraph.export.nsesss.confirmation import (
    Confirmation,
    Heading,
    blank_table,
    build_confirmation,
)
from fondsgraph.export.trees import lower
from fondsgraph.ingest.reader import ReadOptions, read
from fondsgraph.ingest.tables.files import read_sheets
from fondsgraph.model.document import Document, Source
from fondsgraph.model.errors import FondsgraphError, InputError
from fondsgraph.model.findings import Finding, Severity
from fondsgraph.model.notes import Note
from fondsgraph.model.parallel import without_cycle_collection
from fondsgraph.model.translations import N_
from fondsgraph.schemas.nsesss import MAPPING
from fondsgraph.shapes.validator import CheckOptions, check


def confirmation_of(
    decisions: Source, table: Source, heading: Heading, encoding: str | None
) -> Confirmation:
    """Raises InputError for a file that cannot be used, and FondsgraphError for a bad heading."""
    with without_cycle_collection():
        document = _decision_list(decisions)
        root = lower(document.graph, document.iri, MAPPING).root
        reply = build_confirmation(root, read_sheets(table, encoding), table.name, heading)
        if fault := _first_obstacle(read(Source("", reply.data), ReadOptions())[0]):
            raise FondsgraphError(
                f"the confirmation would be invalid: {fault.message} {fault.mend}"
            )
    return reply


def table_to_fill(decisions: Source) -> bytes:
    """A workbook with a row for each selected entity. Raises InputError if there is none."""
    document = _decision_list(decisions)
    return blank_table(lower(document.graph, document.iri, MAPPING).root, decisions.name)


def _decision_list(source: Source) -> Document:
    documents = read(source, ReadOptions())
    if [document.format for document in documents] != ["nsesss"]:
        raise InputError(source.name, Note(N_("this is not one NSESSS list of decisions")))
    if fault := _first_obstacle(documents[0]):
        cause = Note(
            N_("%(fault)s Mend all of the list's violations, then confirm."),
            {"fault": fault.message},
        )
        raise InputError(source.name, cause, fault.line)
    return documents[0]


def _first_obstacle(document: Document) -> Finding | None:
    """A violation, or two decisions on one entity, of which the reply must not pick one."""
    return next(
        (
            finding
            for finding in check(document, CheckOptions())
            if finding.severity is Severity.VIOLATION or finding.rule == "nsesss.two-decisions"
        ),
        None,
    )
