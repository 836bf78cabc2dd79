"""Runs the product beside its baselines, and prints a Markdown table: `make bench`."""

from pathlib import Path
from tempfile import TemporaryDirectory

import click

from benchmarks import commands, portal, real_corrections, server
from benchmarks.arhinet_corpus import KOPER_UNITS

JOBS = {
    "validate": commands.validate,
    "import": commands.import_,
    "queries": server.queries,
    "portal": portal.beside_virtuoso,
    "remote": portal.remote,
    "search": server.search,
    "pages": server.pages,
    "replace": commands.replace,
    "corrections": real_corrections.job,
    "dump": commands.dump,
    "formats": commands.formats,
    "one-file": commands.one_file,
    "scale": commands.scale,
    "portal-tenfold": portal.tenfold,
}


@click.command()
@click.argument("jobs", nargs=-1, type=click.Choice(list(JOBS)))
@click.option("--units", default=KOPER_UNITS, show_default=True, help="The size of the corpus.")
def main(jobs: tuple[str, ...], units: int) -> None:
    """Run these JOBS, or all."""
    print("| job | fondsgraph | baseline | ratio | target | |\n|---|---|---|---|---|---|")
    with TemporaryDirectory(prefix="fondsgraph-bench-") as scratch:
        bench = commands.Bench(Path(scratch), units)
        for name in jobs or JOBS:
            JOBS[name](bench)


if __name__ == "__main__":
    main()
