"""Options that several commands share."""

import os
from pathlib import Path
from pkgutil import resolve_name
from typing import TYPE_CHECKING

import click

from fondsgraph.model.findings import LANGUAGES

if TYPE_CHECKING:
    from fondsgraph.api.store import Store

STORE_HELP = "The store's folder. Default: $FONDSGRAPH_STORE, else ./fondsgraph-store."
PATH = click.Path(path_type=Path, readable=False)


class _LateChoice(click.Choice[str]):
    """Choices that are worked out when a command needs them, as the formats take time to load."""

    def __init__(self, function: str) -> None:
        self._function = function
        self.case_sensitive = True

    def __getattr__(self, name: str) -> tuple[str, ...]:
        if name != "choices":
            raise AttributeError(name)
        return tuple(resolve_name(self._function)())


TARGET = _LateChoice("fondsgraph.export.conversion:targets")
WORKBOOK_FORMAT = _LateChoice("fondsgraph.schemas.formats:workbook_formats")


def _store_folder(context: click.Context, parameter: click.Parameter, given: Path | None) -> Path:
    return given or context.obj or Path(os.environ.get("FONDSGRAPH_STORE") or "fondsgraph-store")


store_option = click.option(
    "--store", "folder", type=PATH, metavar="DIR", callback=_store_folder, help=STORE_HELP
)
public_option = click.option("--public", is_flag=True, help="Leave out all that is withheld.")
isil_option = click.option(
    "--isil", metavar="ISIL", help="For Archives Portal Europe: the code of the institution."
)
country_option = click.option(
    "--country", metavar="CODE", help="Such as DE, for an ISIL that begins with no country."
)
output_option = click.option(
    "-o", "--output", type=PATH, metavar="OUT", help="Write to this file, not to standard output."
)
encoding_option = click.option(
    "--encoding", metavar="NAME", help="The real encoding, if another is declared or found."
)
dry_run_option = click.option(
    "--dry-run", is_flag=True, help="Tell what would happen, and store nothing."
)
table_option = click.option(
    "--format",
    "format_",
    type=click.Choice(["table", "json", "csv"]),
    default="table",
    help="How to print.",
)
lang_option = click.option(
    "--lang", type=click.Choice(LANGUAGES), default="en", help="The language of findings."
)


def open_store(folder: Path) -> "Store":
    """The store in a folder."""
    from fondsgraph.api.store import Store

    return Store(folder)
