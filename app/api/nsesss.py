"""The archive's reply to its own NSESSS decisions."""

from fondsgraph.api.inputs import Data, one_source
from fondsgraph.export.nsesss.confirmation import Confirmation, Heading, build_confirmation
from fondsgraph.export.trees import lower
from fondsgraph.ingest.reader import ReadOptions, read
from fondsgraph.ingest.tables.files import read_sheets
from fondsgraph.model.document import Document, Source
from fondsgraph.model.errors import FondsgraphError, InputError
from fondsgraph.model.findings import Finding, Severity
from fondsgraph.model.parallel import without_cycle_collection
from fondsgraph.schemas.nsesss import MAPPING
from fondsgraph.shapes.validator import CheckOptions, check

__all__ = ["Confirmation", "confirm"]


def confirm(
    decisions: Data,
    table: Data,
    *,
    list_id: str | None = None,
    transfer: str | None = None,
    source: str | None = None,
    created: str | None = None,
    encoding: str | None = None,
) -> Confirmation:
    """A valid confirmation list, in the version of `decisions`, for the entities that they select.

    `table` gives each entity its identifier in the digital archive, and `encoding` is the table's.
    `list_id`, `transfer` and `created` fill ID, identifikatorPrejimky and datumVytvoreni, and
    `source` is the zdroj of the new identifiers. Raises InputError for a file that cannot be used,
    and FondsgraphError for a value that the list may not hold.
    """
    with without_cycle_collection():
        document = _decision_list(one_source(decisions))
        identifiers = one_source(table)
        reply = build_confirmation(
            lower(document.graph, document.iri, MAPPING).root,
            read_sheets(identifiers, encoding),
            identifiers.name,
            Heading(list_id, transfer, source, created),
        )
        if fault := _first_obstacle(read(Source("", reply.data), ReadOptions())[0]):
            raise FondsgraphError(
                f"the confirmation would be invalid: {fault.message} {fault.mend}"
            )
    return reply


def _decision_list(source: Source) -> Document:
    documents = read(source, ReadOptions())
    if [document.format for document in documents] != ["nsesss"]:
        raise InputError(source.name, "this is not one NSESSS list of decisions")
    if fault := _first_obstacle(documents[0]):
        cause = f"{fault.message} Mend all that `fondsgraph validate` reports, then confirm."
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
