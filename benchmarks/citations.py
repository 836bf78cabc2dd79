"""Is each unit that has a box at or above it cited with that box?

The boxes are read from the files with lxml alone, and the citations are those of the catalogue.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache, partial
from hashlib import sha256
from pathlib import Path

import click
from flask import Flask
from lxml import etree

from benchmarks.bench import Bench
from benchmarks.measurements import row
from fondsgraph.model.parallel import available_cores, map_in_order
from fondsgraph.model.terms import ResourcePath
from fondsgraph.server.context import ServerOptions, site
from fondsgraph.server.factory import create_app
from fondsgraph.server.portal.ordering import citation, shelfmarks
from fondsgraph.store.discovery.resources import Resource, resource_of

Element = etree._Element

_COMPONENT = re.compile("c(0[1-9]|1[0-2])?")
_UNITS = """
    SELECT resources.* FROM revisions JOIN documents ON public_revision = revisions.id
    JOIN resources ON resources.document = documents.id
    WHERE original = ? AND is_unit AND status = 'public'
"""
_PARSER = etree.XMLParser(load_dtd=False, resolve_entities=False, huge_tree=True)
_UNPUBLISHED = "files that the store has not published"
_OWN, _ABOVE = "units cited with their own box", "units cited with the box above, and saying so"


def check(store: Path, files: Sequence[Path], workers: int = 1) -> tuple[Counter[str], list[str]]:
    """How many units were tried of each kind, and a line for each fault."""
    tried, faults = Counter[str](), list[str]()
    sizes = [file.stat().st_size for file in files]
    for counted, found in map_in_order(partial(_check_file, store), files, sizes, workers):
        tried += counted
        faults += found
    return tried, faults


def report(store: Path, paths: Sequence[Path], workers: int) -> list[str]:
    """Print the rows of the result table, and give the faults."""
    files = [f for p in paths for f in (sorted(p.rglob("*.xml")) if p.is_dir() else [p])]
    tried, faults = check(store, files, workers)
    if not tried[_OWN]:
        raise click.UsageError("no unit of these files has a box")
    for kind in (_OWN, _ABOVE):
        wrong = sum(fault.startswith(kind) for fault in faults)
        row(kind, f"{tried[kind] - wrong:,} of {tried[kind]:,}", target="all", met=not wrong)
    row(_UNPUBLISHED, tried[_UNPUBLISHED])
    return faults


def job(bench: Bench) -> None:
    """The rows of `make bench`."""
    for fault in report(bench.whole.path, [bench.corpus], available_cores())[:20]:
        row("fault", fault)


@cache
def _app(store: Path) -> Flask:
    return create_app(store, ServerOptions())


def _check_file(store: Path, file: Path) -> tuple[Counter[str], list[str]]:
    data, app = file.read_bytes(), _app(store)
    tried, faults = Counter[str](), list[str]()
    with app.test_request_context(), site().repository.catalogue.reading() as db:
        units = [*map(resource_of, db.execute(_UNITS, (sha256(data).hexdigest(),)))]
        marks = shelfmarks(db, units)
        cited = {u.id: citation(u, m, None, None, "") for u, m in zip(units, marks, strict=True)}
    if not units:
        return Counter([_UNPUBLISHED]), []
    placed = {(unit.parent, unit.position if unit.parent else None): unit for unit in units}
    top = next(etree.fromstring(data, _PARSER).iter("{*}archdesc"), None)
    boxed = [*_boxed(top, placed.get((None, None)), placed, [])] if top is not None else []
    # The page of each file's last unit shows that this is the citation that readers get.
    if boxed and (last := boxed[-1][1]):
        cited[last.id] = (
            app.test_client().get(f"/id/{last.path}?format=json").get_json()["citation"]
        )
    for element, unit, boxes, is_own in boxed:
        tried[kind := _OWN if is_own else _ABOVE] += 1
        text = cited[unit.id] if unit else "no such unit is public"
        says_so = bool(re.search(r"\(from a higher level: [^;)]*container", text))
        if says_so == is_own or not all(_names(text, box) for box in boxes):
            faults.append(f"{kind}: {file.name}:{element.sourceline} {boxes[:3]} {text[:200]}")
    return tried, faults


def _boxed(
    element: Element,
    unit: Resource | None,
    placed: dict[tuple[ResourcePath | None, int | None], Resource],
    above: list[str],
) -> Iterator[tuple[Element, Resource | None, list[str], bool]]:
    """Each public unit that has boxes, with these and with whether they are its own."""
    if not _is_public(element):
        return
    own = []
    for container in filter(_is_public, element.iterfind("{*}did/{*}container")):
        kind = container.get("type") or container.get("localtype") or ""
        number = " ".join("".join(map(str, container.itertext())).split())
        if number and kind.casefold().startswith("box"):
            own.append(f"{kind} {number}")
    if own or above:
        yield element, unit, own or above, bool(own)
    for position, lower in enumerate(_components(element), 1):
        yield from _boxed(lower, unit and placed.get((unit.path, position)), placed, own or above)


def _components(element: Element) -> Iterator[Element]:
    for child in element.iterchildren("{*}*"):
        name = child.tag.rpartition("}")[2]
        if name == "dsc":
            yield from _components(child)
        elif _COMPONENT.fullmatch(name):
            yield child


def _is_public(element: Element) -> bool:
    return element.get("audience", "external") == "external"


def _names(text: str, box: str) -> bool:
    """Whether a citation has “box 7” as a whole, and not only “box 70” or “box 7-9”."""
    after = " ".join(text.casefold().split()).split(" ".join(box.casefold().rstrip(".").split()))
    return any(rest.startswith((",", ";", ".", " (")) for rest in after[1:])


@click.command()
@click.argument("store", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.argument("paths", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--workers", default=available_cores(), show_default=True)
def main(store: Path, paths: tuple[Path, ...], workers: int) -> None:
    """Check the finding aids at these PATHS, which the STORE has published."""
    print(*report(store, paths, workers), sep="\n")


if __name__ == "__main__":
    main()
