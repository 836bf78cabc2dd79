"""The mended copies of `validate --fix`, with each change put into words.

No file that exists is ever changed.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from fondsgraph.ingest.mends import mend_source
from fondsgraph.ingest.sources import FileInput, Input, find_inputs
from fondsgraph.model.document import Source
from fondsgraph.model.errors import InputError
from fondsgraph.model.findings import Fault, Finding
from fondsgraph.model.parallel import Progress, available_cores, map_in_order, unreported
from fondsgraph.shapes.field_messages import shortened
from fondsgraph.shapes.messages import message_and_mend


@dataclass(frozen=True, slots=True)
class Mended:
    """The bytes of the copy, and each change as an `info` finding at its line in the original."""

    data: bytes
    changes: tuple[Finding, ...]


def mended(source: Source, encoding: str | None, lang: str) -> Mended:
    """The source with every certain mend. Raises InputError."""
    data, changes = mend_source(source, encoding)
    findings = [_finding(change, source.name, lang) for change in changes]
    return Mended(data, tuple(sorted(findings, key=lambda finding: finding.line or 0)))


def _finding(change: Fault, file: str, lang: str) -> Finding:
    details = {name: shortened(text) for name, text in change.details.items()}
    message, _ = message_and_mend(change.kind, lang, {"field": change.field, **details})
    return Finding(
        severity=change.severity,
        file=file,
        line=change.place.line,
        field=change.field,
        value=change.value,
        rule=change.kind,
        message=message,
    )


@dataclass(slots=True)
class Copies:
    """What was written. `inputs` are the copies, and the originals that have none."""

    changes: list[Finding] = field(default_factory=list)
    places: list[tuple[Path, int]] = field(default_factory=list)
    inputs: list[Input] = field(default_factory=list)
    errors: list[InputError] = field(default_factory=list)


def write_copies(
    paths: Sequence[Path],
    output: Path | None,
    encoding: str | None,
    lang: str,
    progress: Progress = unreported,
) -> Copies:
    """Copy each path that needs a mend to its side, or else every path to `output`."""
    copies = Copies()
    found: dict[Path, list[FileInput]] = {}
    for path in dict.fromkeys(paths):
        inputs, errors = find_inputs([path])
        copies.errors += errors
        found[path] = [item for item in inputs if isinstance(item, FileInput)]
    every = [item for items in found.values() for item in items]
    work, sizes = partial(_mend, encoding, lang), [item.size for item in every]
    outcomes = map_in_order(work, every, sizes, available_cores(), progress)
    results = dict(zip(every, outcomes, strict=True))
    for path, items in found.items():
        if items and (output or any(results[item] for item in items)):
            is_file = not path.is_dir() and items[0].member is None
            place = _place_of(path, is_file, output, alone=len(paths) == 1)
            targets = {i: place if is_file else place / _inner_path(i, path) for i in items}
            _write_all(targets, results, place, copies)
        else:
            copies.inputs += items
    return copies


def _mend(encoding: str | None, lang: str, item: FileInput) -> Mended | None:
    """None if there is nothing to change. Validation will say why a file cannot be read."""
    try:
        result = mended(item.load(), encoding, lang)
    except InputError:
        return None
    return result if result.changes else None


def _place_of(path: Path, is_file: bool, output: Path | None, alone: bool) -> Path:
    named = path.resolve() if path.name in ("", "..") else path
    if output is None:
        stem = named.name if path.is_dir() else named.stem
        return named.parent / f"{stem}.mended{named.suffix if is_file else ''}"
    return output if alone and not (is_file and output.is_dir()) else output / named.name


def _inner_path(item: FileInput, top: Path) -> Path:
    """A member's name is the zip's word, and must not lead out of the folder."""
    steps = (item.member or "").replace("\\", "/").replace(":", "_").split("/")
    return item.path.relative_to(top).joinpath(*(step for step in steps if step.strip(". ")))


def _write_all(
    targets: dict[FileInput, Path],
    results: dict[FileInput, Mended | None],
    place: Path,
    copies: Copies,
) -> None:
    before = len(copies.changes), len(copies.errors)
    for item, target in targets.items():
        outcome = results[item]
        try:
            data = outcome.data if outcome else item.load().data
            _write_new(target, data)
        except InputError as error:
            copies.errors.append(error)
        else:
            copies.changes += outcome.changes if outcome else ()
            copies.inputs.append(FileInput(target, len(data)))
    if len(copies.errors) - before[1] < len(targets):
        copies.places.append((place, len(copies.changes) - before[0]))


def _write_new(target: Path, data: bytes) -> None:
    try:
        if target.is_file() and target.read_bytes() == data:
            return
        target.parent.mkdir(parents=True, exist_ok=True)
        file = target.open("xb")
    except FileExistsError as error:
        cause = "exists already, and is not overwritten. Move it, or name another place with -o."
        raise InputError(str(error.filename), cause) from error
    except OSError as error:
        raise InputError(str(target), f"cannot be written: {error.strerror}") from error
    try:
        with file:
            file.write(data)
    except OSError as error:
        target.unlink()
        raise InputError(str(target), f"cannot be written: {error.strerror}") from error
