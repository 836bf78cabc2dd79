"""Runs the product beside its baselines, and prints a Markdown table: `make bench`."""

from pathlib import Path
from tempfile import TemporaryDirectory

import click

from benchmarks import (
    apeead,
    citations,
    commands,
    imports,
    pages,
    providers,
    real_corrections,
    sparql,
)
from benchmarks.arhinet_corpus import KOPER_UNITS
from benchmarks.bench import Bench
from benchmarks.fidelity import check

HEADLINE_JOBS = {
    "import": imports.first,
    "again": imports.again,
    "size": imports.size,
    "queries": sparql.beside_virtuoso,
    "pages": pages.pages,
    "one-file": commands.one_file,
}
JOBS = HEADLINE_JOBS | {
    "fidelity": check.job,
    "apeead": apeead.job,
    "citations": citations.job,
    "triples": imports.triples,
    "remote": sparql.remote,
    "corrections": real_corrections.job,
    "providers": providers.job,
    "validate": commands.validate,
    "replace": commands.replace,
    "formats": commands.formats,
    "long-page": pages.long_finding_aid,
}


@click.command()
@click.argument("jobs", nargs=-1, type=click.Choice([*JOBS, "all"]))
@click.option(
    "--corpus",
    type=click.Path(exists=True, file_okay=False, resolve_path=True, path_type=Path),
    help="A folder of finding aids, in place of the reference corpus.",
)
@click.option(
    "--keep",
    type=click.Path(file_okay=False, resolve_path=True, path_type=Path),
    help="Work in this folder, and use the stores that an earlier run left there.",
)
@click.option(
    "--measure-release",
    type=click.Choice(["tenth", "whole"]),
    multiple=True,
    help=f"For `size` and `triples`, import this much with {imports.RELEASE}, from git.",
)
@click.option("--units", default=KOPER_UNITS, show_default=True, help="Of the generated corpus.")
def main(
    jobs: tuple[str, ...],
    corpus: Path | None,
    keep: Path | None,
    measure_release: tuple[str, ...],
    units: int,
) -> None:
    """Run these JOBS. The default is those from `import` to `one-file`."""
    with TemporaryDirectory(prefix="fondsgraph-bench-") as scratch:
        (folder := keep or Path(scratch)).mkdir(parents=True, exist_ok=True)
        bench = Bench(folder, units, corpus, measure_release)
        print("| job | fondsgraph | baseline | ratio | target | |\n|---|---|---|---|---|---|")
        for name in JOBS if "all" in jobs else jobs or HEADLINE_JOBS:
            JOBS[name](bench)


if __name__ == "__main__":
    main()
