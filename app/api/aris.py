"""The transfer from ARIS to scopeArchiv."""

from os import PathLike
from pathlib import Path

from fondsgraph.api.inputs import FilePath, checked_language, one_source
from fondsgraph.api.outputs import protect_inputs, protect_stores
from fondsgraph.export.aris.folder import TransferFolder
from fondsgraph.ontology.iris import DEFAULT_BASE, checked_base
from fondsgraph.transfers.aris import Transfer, TransferOptions, run_transfer


def transfer_aris(
    table: FilePath | bytes,
    output: FilePath,
    *,
    plan: FilePath | None = None,
    structure: FilePath | bytes | None = None,
    since: int | None = None,
    creator_genitive: str | None = None,
    encoding: str | None = None,
    lang: str = "en",
    base_iri: str = DEFAULT_BASE,
) -> Transfer:
    """Turn an ARIS table into scopeArchiv's import tables, in the folder `output`.

    Without `plan` or `structure`, the folder's own are used if it has any. `since` is an earlier
    run, for which tables of only the new and changed rows are wanted too. With `lang` sl, the plan
    and the review are in Slovene. Raises FondsgraphError if an input cannot be read or would be
    overwritten, or the folder cannot be written; the folder is then as it was.
    """
    protect_stores(Path(output))
    folder = TransferFolder(Path(output))
    inputs = [
        Path(given) for given in (table, plan, structure) if isinstance(given, str | PathLike)
    ]
    protect_inputs(inputs, folder.replaced_files())
    options = TransferOptions(
        plan=None if plan is None else one_source(plan),
        structure=None if structure is None else one_source(structure),
        since=since,
        creator_genitive=creator_genitive or "",
        encoding=encoding,
        lang=checked_language(lang),
        base_iri=checked_base(base_iri),
    )
    return run_transfer(one_source(table), folder, options)[0]
