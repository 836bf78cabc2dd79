"""Counts the IRIs that survive real corrections, with each component's `id` as the truth.

`python -m benchmarks.real_corrections FOLDER` takes a folder whose `before` and `after` have EAD
files under the same names.
"""

import os
import tarfile
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory

import click
from lxml import etree

import fondsgraph
from benchmarks.bench import Bench
from benchmarks.measurements import row

_COMPONENTS = ("{*}c", *(f"{{*}}c{depth:02}" for depth in range(1, 13)))
_PLACES = "SELECT ?unit ?parent ?at { ?unit rico:isDirectlyIncludedIn ?parent ; fg:position ?at }"
_TOPS = "SELECT ?top ?document { ?top fg:describedIn ?document }"

Component = tuple[str, str]
"""A file's name within its edition, and an `id` in that file."""


@dataclass(slots=True)
class Tally:
    """What became of the components that both editions have. Those of a held file are `lost`.

    The `wrong` ones got another's IRI, and the `reused` are new ones that did.
    """

    survivors: int = 0
    lost: list[Component] = field(default_factory=list)
    wrong: list[Component] = field(default_factory=list)
    reused: int = 0
    held: list[str] = field(default_factory=list)

    @property
    def kept(self) -> int:
        return self.survivors - len(self.lost) - len(self.wrong)

    def __str__(self) -> str:
        return (
            f"{self.kept:,} of {self.survivors:,} keep their IRI "
            f"({self.kept / self.survivors:.2%}), {len(self.wrong)} get another's, "
            f"{self.reused} new units get a used one, {len(self.held)} files are held"
        )


def _copy(edition: Path, to: Path, with_ids: bool) -> dict[str, list[str | None]]:
    """Copy an edition, and give the `id`s of each file's components in their order."""
    ids = {}
    for file in sorted(edition.rglob("*.xml")):
        name, tree = str(file.relative_to(edition)), etree.parse(file)
        components = [*tree.iter(*_COMPONENTS)]
        ids[name] = [each.get("id") for each in components]
        for each in () if with_ids else components:
            each.attrib.pop("id", "")
        (to / name).parent.mkdir(parents=True, exist_ok=True)
        tree.write(to / name, encoding="utf-8")
    return ids


def _rows(store: fondsgraph.Store, query: str) -> list[list[str]]:
    result = store.query(query)
    return [[str(found[name]) for name in result.vars or ()] for found in result.bindings]


def _sync(store: fondsgraph.Store, folder: Path) -> fondsgraph.ImportResult:
    providers = store.providers
    (providers.change if providers.list() else providers.add)("archive", folder)
    (report,) = store.sync(publish_anyway=True, workers=2)
    assert report.imported and not (report.error or report.passed_over), report.error
    return report.imported


def _import(
    store: fondsgraph.Store, edition: Path, to: Path, with_ids: bool, by_sync: bool, tally: Tally
) -> dict[Component, str | None]:
    """Import an edition, and find the public IRI of each component by its place in the tree."""
    ids = _copy(edition, to, with_ids)
    result = _sync(store, to) if by_sync else store.import_(to, publish_anyway=True, workers=2)
    assert not result.errors, result.errors
    below = defaultdict(list)
    for unit, parent, _ in sorted(_rows(store, _PLACES), key=lambda found: int(found[2])):
        below[parent].append(unit)
    tops = {document.partition("/document/")[2]: top for top, document in _rows(store, _TOPS)}

    def units_below(parent: str) -> list[str]:
        return [each for unit in below[parent] for each in (unit, *units_below(unit))]

    iris: dict[Component, str | None] = {}
    for imported in result.imported:
        name = str(Path(imported.file).relative_to(to))
        if imported.outcome == "held":
            tally.held.append(f"{name}: {imported.document.held}")
            iris |= {(name, key): None for key in ids[name] if key}
        else:
            units = units_below(tops[imported.document.name])
            iris |= {(name, key): iri for key, iri in zip(ids[name], units, strict=True) if key}
    return iris


def measure(folder: Path, with_ids: bool, by_sync: bool = False) -> Tally:
    """Import or sync `before` into an empty store and then `after`, from another folder."""
    tally = Tally()
    with TemporaryDirectory() as scratch:
        store = fondsgraph.Store(Path(scratch, "store"))
        before, after = (
            _import(store, folder / edition, Path(scratch, edition), with_ids, by_sync, tally)
            for edition in ("before", "after")
        )
    used = {*filter(None, before.values())}
    for component, iri in after.items():
        if component not in before:
            tally.reused += iri in used
            continue
        tally.survivors += 1
        if iri is None or iri != before[component]:
            (tally.wrong if iri in used else tally.lost).append(component)
    return tally


def unpacked(bench: Bench) -> Path | None:
    """The folder with `before` and `after`. If there is none, a row says so."""
    archive = Path(os.environ.get("FONDSGRAPH_REFERENCE", ""), "real/corrections.tar.xz")
    if not archive.is_file():
        row("real corrections", "not run: FONDSGRAPH_REFERENCE has no real/corrections.tar.xz")
        return None
    with tarfile.open(archive) as packed:
        packed.extractall(bench.folder / "real", filter="data")
    return next((bench.folder / "real").rglob("before")).parent


def job(bench: Bench) -> None:
    """The rows of `make bench`, for real/corrections.tar.xz in FONDSGRAPH_REFERENCE."""
    if not (folder := unpacked(bench)):
        return
    keyed, bare = (measure(folder, with_ids) for with_ids in (True, False))
    met = keyed.survivors - keyed.kept <= 10 and len(keyed.held) <= 3
    row("real corrections", keyed, target="all but 10; 3 held", met=met)
    met = bare.kept >= 0.993 * bare.survivors and len(bare.wrong) <= 50 and len(bare.held) <= 3
    row("the same without `id`s", bare, target="99.3%; 50 get another's; 3 held", met=met)


@click.command()
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--ids/--no-ids", default=True, help="Leave the `id`s in the files or take them out.")
@click.option("--sync", is_flag=True, help="Take the files from a provider.")
def main(folder: Path, ids: bool, sync: bool) -> None:
    """Print the count, the held files and each survivor that did not keep its IRI."""
    tally = measure(folder, ids, sync)
    print(tally, *tally.held, sep="\n")
    for what, components in (("lost", tally.lost), ("another's", tally.wrong)):
        for name, key in components:
            print(what, name, key)


if __name__ == "__main__":
    main()
