"""Counts the IRIs that survive corrections: `python -m benchmarks.corrections [FORMAT]...`.

The files do not tell which unit is which. A unit is found in the store by its place in the tree.
"""

import io
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import click
import pyoxigraph

import fondsgraph
from benchmarks import finding_aid_files as files
from benchmarks.finding_aids import HABITS, Archivist, Kind, Layout, Unit, parent_of

_EVERY_KIND: tuple[Kind, ...] = ("insert", "renumber", "move", "retitle")


@dataclass(frozen=True, slots=True)
class Format:
    """How to write a tree, which corrections apply, and which property shows a unit's `label`."""

    write: Callable[[Unit], str]
    layout: Layout = field(default_factory=Layout)
    kinds: tuple[Kind, ...] = _EVERY_KIND
    suffix: str = ".xml"
    labelled_by: str = "title"
    label: Callable[[Unit], str] = lambda unit: unit.title


FORMATS = {
    "arhinet": Format(files.arhinet, Layout(facts=("years", "text"))),
    "ead-ids": Format(partial(files.ead, keys="id"), Layout(numbered=False)),
    "ead-unitids": Format(partial(files.ead, keys="unitid")),
    "ead-bare": Format(files.ead, Layout(numbered=False)),
    "hkb": Format(files.hkb, Layout(facts=("years", "text"))),
    "aes": Format(
        files.aes, Layout(flat=True, facts=("sheets",)), ("insert", "renumber", "retitle")
    ),
    "nsesss": Format(
        files.nsesss,
        Layout(flat=True, facts=("entity",)),
        ("insert", "move"),
        labelled_by="entityIdentifier",
        label=lambda unit: f"SP-{unit.entity:08}",
    ),
    "aris": Format(
        files.aris, Layout(numbered=False, merges=True), suffix=".csv", labelled_by="arisTitle"
    ),
}
ROWS: list[tuple[str, Kind]] = [
    (name, kind) for name, format_ in FORMATS.items() for kind in (*format_.kinds, "mixed")
]


@dataclass(slots=True)
class Tally:
    """What became of the units. The survivors of a correction that is `refused` keep nothing.

    `wrong` survivors and `reused` new units got the IRI of another. `twins` are those among
    them that the file cannot tell from that other but by number and place.
    """

    survivors: int = 0
    kept: int = 0
    wrong: int = 0
    reused: int = 0
    twins: int = 0
    refused: int = 0
    failures: list[str] = field(default_factory=list)


def _iris(store: fondsgraph.Store, top: Unit, format_: Format) -> dict[Unit, str]:
    """The public IRI at the place of each unit. Fails if that has another unit's label."""
    store.dump(turtle := io.BytesIO())
    values: dict[str, dict[str, str]] = defaultdict(dict)
    for quad in pyoxigraph.parse(turtle.getvalue(), pyoxigraph.RdfFormat.TURTLE):
        if not isinstance(quad.object, pyoxigraph.Triple):
            name = quad.predicate.value.rpartition("#")[2]
            values[name][str(quad.subject)[1:-1]] = quad.object.value
    parents, below = values["listedIn"] or values["isDirectlyIncludedIn"], defaultdict(list)
    in_file = values["position"] | values["sourcePosition"]
    for iri in sorted(parents, key=lambda iri: int(in_file.get(iri, 0))):
        below[parents[iri]].append(iri)
    described = values["describedIn"]
    (root,) = (iri for iri in below if iri in described and parents.get(iri) not in described)
    iris = {top: root}
    for unit in top.walk():
        iris.update(zip(unit.children, below[iris[unit]], strict=True))
        assert unit is top or values[format_.labelled_by][iris[unit]] == format_.label(unit)
    return iris


def _said(unit: Unit, format_: Format) -> str:
    """All that a file says of a unit and those below it, but for its number and place."""
    alone = Unit("", children=[unit.successor()])
    alone.children[0].number = 1
    return format_.write(alone)


def _among_siblings(top: Unit, unit: Unit, format_: Format) -> str:
    parent, facts = parent_of(top, unit), format_.layout.facts
    at = parent.children.index(unit) if unit is not top else 0
    lines = (
        f"    {'>' if each is unit else ' '} {each.number} {format_.label(each)!r}"
        + "".join(f", {name} {value}" for name in facts if (value := getattr(each, name)))
        + (f", {len(each.children)} below" if each.children else "")
        for each in parent.children[max(at - 1, 0) : at + 2]
    )
    return "\n".join((f"below {parent.number} {parent.title!r}", *lines))


def _correct(folder: Path, format_: Format, kind: Kind, seed: int, size: int, tally: Tally) -> None:
    archivist, store = Archivist(seed, format_.layout), fondsgraph.Store(folder / "store")
    old = archivist.describe(size)
    new = archivist.correct(old, kind, format_.kinds)
    tally.survivors += sum(unit.was is not None for unit in new.walk())
    editions = []
    # The two files have different names, so that the store gets no hint.
    for name, top, outcome in (("first", old, "added"), ("second", new, "replaced")):
        file = folder / f"{name}{format_.suffix}"
        file.write_text(format_.write(top), encoding="utf-8")
        result = store.import_(file)
        assert not result.errors, result.errors
        (imported,) = result.imported
        if imported.outcome != outcome:
            tally.refused += 1
            tally.failures.append(f"seed {seed}: {imported.outcome}. {' '.join(imported.notes)}")
            return
        assert imported.document.state == "published", imported.findings
        editions.append(_iris(store, top, format_))
    owners = {iri: unit for unit, iri in editions[0].items()}
    for unit, iri in editions[1].items():
        owner = owners.get(iri)
        if owner is unit.was:
            tally.kept += owner is not None
            continue
        what = "lost its IRI"
        if owner:
            is_twin = _said(owner, format_) == _said(unit, format_)
            what = "got the IRI of its twin" if is_twin else "got the IRI of another"
            tally.wrong += unit.was is not None
            tally.reused += unit.was is None
            tally.twins += is_twin
        places = (("is", new, unit), ("was", old, unit.was), ("the other was", old, owner))
        tally.failures.append(
            f"seed {seed}: a {'surviving' if unit.was else 'new'} unit {what}"
            + "".join(f"\n  {verb} {_among_siblings(t, u, format_)}" for verb, t, u in places if u)
        )


def measure(name: str, kind: Kind, seeds: Iterable[int], units: int) -> Tally:
    """Import a finding aid and its correction for each seed, each time into an empty store."""
    tally = Tally()
    for seed in seeds:
        with TemporaryDirectory() as scratch:
            _correct(Path(scratch), FORMATS[name], kind, seed, units, tally)
    return tally


@click.command()
@click.argument("formats", nargs=-1, type=click.Choice(list(FORMATS)))
@click.option("--seeds", default=4 * len(HABITS), show_default=True, help="Corrections a row.")
@click.option("--units", default=300, show_default=True, type=click.IntRange(20, 50_000))
@click.option("--examples", default=0, help="Show so many failures of each row.")
def main(formats: tuple[str, ...], seeds: int, units: int, examples: int) -> None:
    """Print a row for each kind of correction in these FORMATS, or in all."""
    print(
        "| format | correction | surviving units | kept their IRI | got another's "
        "| new, with a used IRI | twins among both | not replaced |\n" + "|---" * 8 + "|"
    )
    shown = []
    for name, kind in ROWS:
        if name in (formats or FORMATS):
            t = measure(name, kind, range(seeds), units)
            share = f"{t.kept / max(t.survivors, 1):.2%}"
            cells = (name, kind, t.survivors, share, t.wrong, t.reused, t.twins, t.refused)
            print("|", " | ".join(map(str, cells)), "|", flush=True)
            shown += [f"\n{name}, {kind}, {failure}" for failure in t.failures[:examples]]
    print(*shown, sep="\n")


if __name__ == "__main__":
    main()
