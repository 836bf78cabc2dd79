"""The Python API. Import its names from `fondsgraph`."""

from fondsgraph.api.files import convert, read, validate
from fondsgraph.api.store import Store
from fondsgraph.export.converting import Written
from fondsgraph.model.errors import (
    ConflictError,
    FondsgraphError,
    InputError,
    NotFoundError,
    QueryError,
    StoreError,
)
from fondsgraph.model.findings import Finding, Severity
from fondsgraph.shapes.reports import Report
from fondsgraph.store.importing import Imported, ImportResult
from fondsgraph.store.revisions import DocumentInfo, Event

__all__ = [
    "ConflictError",
    "DocumentInfo",
    "Event",
    "Finding",
    "FondsgraphError",
    "ImportResult",
    "Imported",
    "InputError",
    "NotFoundError",
    "QueryError",
    "Report",
    "Severity",
    "Store",
    "StoreError",
    "Written",
    "convert",
    "read",
    "validate",
]
