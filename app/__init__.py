"""fondsgraph: archival descriptions as one RDF graph.

The names in `__all__` are the public interface. The subpackages are internal, and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

# Each name is loaded on first use, so that `--help` and worker processes start fast.
_NAMES_BY_MODULE = {
    "api.agents": ("Agents",),
    "api.aris": ("Transfer", "transfer_aris"),
    "api.nsesss": ("confirm",),
    "api.files": ("convert", "mend", "read", "template", "validate"),
    "api.server": ("create_app",),
    "api.store": ("Store",),
    "export.nsesss.confirmation": ("Confirmation",),
    "export.conversion": ("Written",),
    "model.errors": (
        "ConflictError",
        "FondsgraphError",
        "InputError",
        "NotFoundError",
        "QueryError",
        "StoreError",
    ),
    "model.findings": ("Finding", "Severity"),
    "shapes.mends": ("Mended",),
    "shapes.reports": ("Report",),
    "ingest.text.open_lists": ("TermList",),
    "store.agents.directory": ("Agent",),
    "store.agents.history": ("AgentChange",),
    "store.agents.twins": ("Twins",),
    "store.documents.effects": ("Affected", "Draft", "Effects"),
    "store.documents.intake.results": ("Imported", "ImportResult"),
    "store.catalogue.events": ("Event",),
    "store.catalogue.revisions": ("DocumentInfo",),
}

if TYPE_CHECKING:
    from fondsgraph.api.agents import Agents as Agents
    from fondsgraph.api.aris import Transfer as Transfer
    from fondsgraph.api.aris import transfer_aris as transfer_aris
    from fondsgraph.api.files import convert as convert
    from fondsgraph.api.files import mend as mend
    from fondsgraph.api.files import read as read
    from fondsgraph.api.files import template as template
    from fondsgraph.api.files import validate as validate
    from fondsgraph.api.nsesss import confirm as confirm
    from fondsgraph.api.server import create_app as create_app
    from fondsgraph.api.store import Store as Store
    from fondsgraph.export.conversion import Written as Written
    from fondsgraph.export.nsesss.confirmation import Confirmation as Confirmation
    from fondsgraph.ingest.text.open_lists import TermList as TermList
    from fondsgraph.model.errors import ConflictError as ConflictError
    from fondsgraph.model.errors import FondsgraphError as FondsgraphError
    from fondsgraph.model.errors import InputError as InputError
    from fondsgraph.model.errors import NotFoundError as NotFoundError
    from fondsgraph.model.errors import QueryError as QueryError
    from fondsgraph.model.errors import StoreError as StoreError
    from fondsgraph.model.findings import Finding as Finding
    from fondsgraph.model.findings import Severity as Severity
    from fondsgraph.shapes.mends import Mended as Mended
    from fondsgraph.shapes.reports import Report as Report
    from fondsgraph.store.agents.directory import Agent as Agent
    from fondsgraph.store.agents.history import AgentChange as AgentChange
    from fondsgraph.store.agents.twins import Twins as Twins
    from fondsgraph.store.catalogue.events import Event as Event
    from fondsgraph.store.catalogue.revisions import DocumentInfo as DocumentInfo
    from fondsgraph.store.documents.effects import Affected as Affected
    from fondsgraph.store.documents.effects import Draft as Draft
    from fondsgraph.store.documents.effects import Effects as Effects
    from fondsgraph.store.documents.intake.results import Imported as Imported
    from fondsgraph.store.documents.intake.results import ImportResult as ImportResult
else:
    __all__ = sorted(name for names in _NAMES_BY_MODULE.values() for name in names)

    def __getattr__(name: str) -> object:
        for module, names in _NAMES_BY_MODULE.items():
            if name in names:
                return getattr(import_module(f"fondsgraph.{module}"), name)
        raise AttributeError(f"module 'fondsgraph' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
