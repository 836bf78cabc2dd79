"""fondsgraph: archival descriptions as one RDF graph.

The names in `__all__` are the public interface. The subpackages are internal, and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fondsgraph.api import *  # noqa: F403

__all__ = [  # noqa: F405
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

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Load the API on first use, so that `--help` and worker processes start fast."""
        if name not in __all__:
            raise AttributeError(f"module 'fondsgraph' has no attribute {name!r}")
        return getattr(import_module("fondsgraph.api"), name)
