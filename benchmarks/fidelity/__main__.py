"""Prints the figures for some files or folders, and each kind of loss with an example."""

from pathlib import Path

import click

from benchmarks.fidelity.check import check, report
from fondsgraph.model.parallel import available_cores


@click.command()
@click.argument("paths", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--workers", default=available_cores(), show_default=True)
def main(paths: tuple[Path, ...], workers: int) -> None:
    """Check the finding aids at these PATHS."""
    losses = check(paths, workers)
    report(losses)
    for (what, where), count in sorted(losses.lost.items(), key=lambda x: (x[0][0], -x[1])):
        print(f"{count:>8} {what} {where}\t{losses.examples[what, where]}")


if __name__ == "__main__":
    main()
