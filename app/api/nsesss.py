"""The archive's reply to its own NSESSS decisions."""

from fondsgraph.api.inputs import Data, one_source
from fondsgraph.export.nsesss.confirmation import Confirmation, Heading
from fondsgraph.transfers.nsesss import confirmation_of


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
    heading = Heading(list_id, transfer, source, created)
    return confirmation_of(one_source(decisions), one_source(table), heading, encoding)
