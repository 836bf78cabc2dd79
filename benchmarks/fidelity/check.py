"""Puts each finding aid through the product, and adds up what the comparisons find."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

import click
from lxml import etree

from benchmarks.bench import Bench
from benchmarks.fidelity.values import compare_values
from benchmarks.fidelity.words import Element, Losses, compare_words
from benchmarks.measurements import row
from fondsgraph.export.conversion import write
from fondsgraph.ingest.reader import ReadOptions, read
from fondsgraph.model.document import Document, Source
from fondsgraph.model.errors import FondsgraphError
from fondsgraph.model.parallel import available_cores, map_in_order

_YEAR = re.compile("[0-9]{4}")
_UNREAD = ("date-unread", "date-partly-read")
_MOST_UNREAD = 150
_SHOWN = {
    "files": "finding aids that were read and written",
    "units": "units in their places",
    "words": "words in the written EAD",
    "attributes": "attributes in the written EAD",
    "values": "values that are the same when it is read again",
}


def check(paths: Sequence[Path], workers: int = 1) -> Losses:
    """Each finding aid in these files and folders. Files of other kinds are passed over."""
    files, total = files_in(paths), Losses()
    for losses in map_in_order(_check_file, files, [f.stat().st_size for f in files], workers):
        total.add(losses)
    return total


def files_in(paths: Sequence[Path]) -> list[Path]:
    """These files, and the XML files in these folders."""
    return [f for path in paths for f in (sorted(path.rglob("*.xml")) if path.is_dir() else [path])]


def report(losses: Losses, most_unread: int | None = None) -> None:
    """Print the figures as rows of the result table."""
    if not losses.seen["files"]:
        raise click.UsageError("there is no finding aid in EAD to check")
    for what, job in _SHOWN.items():
        seen, lost = losses.seen[what], losses.total(what)
        share = f"{1 - lost / seen:.4%}" if seen else ""
        row(job, f"{seen - lost:,} of {seen:,}", ratio=share, target="all", met=not lost)
    unread, job = losses.total("dates"), "dates with a year that are unread or partly read"
    if most_unread is None:
        row(job, unread)
    else:
        row(job, unread, target=str(most_unread), met=unread <= most_unread)


def job(bench: Bench) -> None:
    """The rows of `make bench`, with the commonest losses."""
    losses = check([bench.corpus], available_cores())
    report(losses, None if bench.finding_aids else _MOST_UNREAD)
    for (what, where), count in losses.lost.most_common(40):
        row(f"lost {what}: `{where}`", f"{count:,}")


def _check_file(file: Path) -> Losses:
    losses = Losses()
    try:
        for source, data in finding_aids_in(file.read_bytes()):
            losses.seen["files"] += 1
            first = read_one(file, data)
            written = write([first], "ead").data
            compare_words(source, next(parsed(written).iter("{*}archdesc")), losses)
            compare_values(first.graph.nodes, read_one(file, written).graph.nodes, losses)
            for fault in first.faults:
                if fault.kind in _UNREAD and _YEAR.search(fault.value or ""):
                    losses.lose("dates", fault.kind, fault.value or "")
    except (FondsgraphError, etree.XMLSyntaxError) as error:
        losses.lose("files", type(error).__name__, str(error))
    losses.examples = {key: f"{file.name}: {text}" for key, text in losses.examples.items()}
    return losses


def finding_aids_in(data: bytes) -> Iterator[tuple[Element, bytes]]:
    """Each `archdesc`, with a file that holds only its finding aid."""
    root = parsed(data)
    for ead in root.iter("{*}ead"):
        for archdesc in ead.findall("{*}archdesc")[:1]:
            yield archdesc, data if ead is root else etree.tostring(ead, with_tail=False)


def parsed(data: bytes) -> Element:
    """The root of a file, however deep or untidy."""
    parser = etree.XMLParser(huge_tree=True, remove_comments=True, remove_pis=True, recover=True)
    root = etree.fromstring(data, parser)
    etree.strip_tags(root, etree.Entity)
    return root


def read_one(file: Path, data: bytes) -> Document:
    """The document of a file that has one."""
    return read(Source(str(file), data), ReadOptions())[0]
