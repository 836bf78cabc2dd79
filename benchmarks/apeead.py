"""Writes each finding aid as apeEAD, validates it, and counts the words and units that survive."""

import os
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

import click
from lxml import etree

from benchmarks.bench import Bench
from benchmarks.fidelity.check import files_in, finding_aids_in, parsed, read_one
from benchmarks.fidelity.words import Losses, compare_public_words
from benchmarks.measurements import row
from fondsgraph.api.conversion import convert_documents
from fondsgraph.export.conversion import portal_delivery
from fondsgraph.model.document import Document
from fondsgraph.model.errors import FondsgraphError
from fondsgraph.model.parallel import available_cores, map_in_order, without_cycle_collection
from fondsgraph.schemas.marks import IN_PROCESS

_SCHEMA = Path("official", "ape", "apeEAD.xsd")
_INVENTED_ISIL = "NL-Test"
_SHOWN = {
    "files": "finding aids that give valid apeEAD, once their messages are followed",
    "units": "public units in their places in the apeEAD",
    "words": "public words in the apeEAD",
}
_MESSAGES = {
    "no ISIL": "with a message that asks for an ISIL",
    "drafts": "with a message that they are marked as drafts",
    "internal": "not written, with a message that all is marked as internal",
}


def check(paths: Sequence[Path], reference: Path, workers: int = 1) -> Losses:
    """Each finding aid in these files and folders."""
    files, total = files_in(paths), Losses()
    sizes = [file.stat().st_size for file in files]
    for losses in map_in_order(partial(_check_file, reference), files, sizes, workers):
        total.add(losses)
    return total


def job(bench: Bench) -> None:
    """The rows of `make bench`, with the commonest losses."""
    reference = Path(os.environ.get("FONDSGRAPH_REFERENCE", ""))
    if not (reference / _SCHEMA).is_file():
        raise click.UsageError(f"give a FONDSGRAPH_REFERENCE with {_SCHEMA}")
    losses = check([bench.corpus], reference, available_cores())
    for what, name in _SHOWN.items():
        seen, lost = losses.seen[what], losses.total(what)
        figures = f"{seen - lost:,} of {seen:,}", "", f"{1 - lost / seen:.4%}" if seen else ""
        if what == "words":
            row(name, *figures)
        else:
            row(name, *figures, target="all", met=not lost)
    for what, name in _MESSAGES.items():
        row(name, f"{losses.seen[what]:,}")
    for (what, where), count in losses.lost.most_common(15):
        row(f"lost {what}: `{where}`", f"{count:,}", losses.examples[what, where][:200])


@cache
def official_schema(reference: Path) -> etree.XMLSchema:
    """That of Archives Portal Europe."""
    return etree.XMLSchema(etree.parse(reference / _SCHEMA))


def _check_file(reference: Path, file: Path) -> Losses:
    losses, schema = Losses(), official_schema(reference)
    try:
        for source, data in finding_aids_in(file.read_bytes()):
            losses.seen["files"] += 1
            with without_cycle_collection():
                written = _written(read_one(file, data), losses)
            if written is None:
                losses.seen["files"] -= 1
                continue
            root = parsed(written)
            if not schema.validate(root):
                losses.lose("files", "invalid", str(schema.error_log))
            compare_public_words(source, root[1], losses)
    except (FondsgraphError, etree.XMLSyntaxError) as error:
        losses.lose("files", type(error).__name__, str(error))
    losses.examples = {key: f"{file.name}: {text}" for key, text in losses.examples.items()}
    return losses


def _written(document: Document, losses: Losses) -> bytes | None:
    """As a steward would get it who follows the messages. None if it is marked as internal."""
    isil = None
    while True:
        try:
            delivery = portal_delivery("apeead", isil, None)
            return convert_documents([document], "apeead", False, delivery).data
        except FondsgraphError as error:
            if "--isil" in str(error) and not isil:
                losses.seen["no ISIL"] += 1
                isil = _INVENTED_ISIL
            elif "take that mark out" not in str(error):
                raise
            elif any(fault.kind == IN_PROCESS for fault in document.faults):
                losses.seen["drafts"] += 1
                document = replace(document, faults=[])
            else:
                losses.seen["internal"] += 1
                return None
