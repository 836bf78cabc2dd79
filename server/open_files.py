"""Fits the number of connections to the number of files that the process may have open."""

import logging
import sys
from contextlib import suppress

from fondsgraph.model.errors import FondsgraphError
from fondsgraph.sparql.workers import WORKERS

CONNECTIONS = 400

# Its socket, a large body's temporary file, and the catalogue with its log.
_FILES_A_CONNECTION = 4
# The pipes to the query processes, locks, templates, and an index that is being written.
_SET_ASIDE = 2 * WORKERS + 64
_FEWEST_CONNECTIONS = 8

_log = logging.getLogger(__name__)


def connections_allowed() -> int:
    """Raise the limit as far as is needed and allowed. Raises FondsgraphError if it is too low."""
    needed = _files_for(CONNECTIONS)
    limit = _raised_limit(needed)
    if limit < (least := _files_for(_FEWEST_CONNECTIONS)):
        raise FondsgraphError(
            f"the limit on open files is {limit}, and the server needs at least {least}. "
            f"Raise it to {needed} with ulimit -n."
        )
    allowed = (limit - _SET_ASIDE) // _FILES_A_CONNECTION
    if limit < needed:
        _log.warning(
            "The limit on open files is %d, so %d connections are served at once and others wait. "
            "A limit of %d allows all %d.",
            *(limit, allowed, needed, CONNECTIONS),
        )
    return allowed


def _files_for(connections: int) -> int:
    return _SET_ASIDE + _FILES_A_CONNECTION * connections


def _raised_limit(needed: int) -> int:
    """How many of the needed files may be open."""
    if sys.platform == "win32":
        return needed
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if soft == resource.RLIM_INFINITY or soft >= needed:
        return needed
    wanted = needed if hard == resource.RLIM_INFINITY else min(needed, hard)
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))
        return wanted
    return soft
