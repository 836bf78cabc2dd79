"""The command line. Commands import what they need when they run, so that `--help` is quick."""

import io
import os
import sys
from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules

import click

from fondsgraph.cli.options import STORE_HELP
from fondsgraph.cli.output import FAILED, complain
from fondsgraph.model.errors import FondsgraphError


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(package_name="fondsgraph")
@click.option("--store", type=click.Path(path_type=Path), metavar="DIR", help=STORE_HELP)
@click.pass_context
def fondsgraph(context: click.Context, store: Path | None) -> None:
    """Archival descriptions as one RDF graph: validate, store, query and publish them.

    Exit 0 means done, 1 that there are violations or held files, and 2 that something could not
    be done.
    """
    context.obj = store


for _module in iter_modules(__path__):
    for _command in getattr(import_module(f"{__name__}.{_module.name}"), "COMMANDS", ()):
        fondsgraph.add_command(_command)


def main() -> None:
    """Run the command line, and turn every expected failure into one message and exit 2."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        sys.exit(fondsgraph.main(prog_name="fondsgraph", standalone_mode=False))
    except click.ClickException as error:
        error.show()
    except click.Abort:
        complain("interrupted")
    except FondsgraphError as error:
        complain(str(error))
    except MemoryError:
        complain("out of memory")
    except OSError as error:
        complain(f"{error.filename}: {error.strerror}" if error.filename else str(error))
        # What could not be written would fail again as Python exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.exit(FAILED)
