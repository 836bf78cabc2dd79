"""Turns the paths that a user names into inputs: files, the files of folders, and zip members."""

import os
import struct
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import BinaryIO, Protocol

from fondsgraph.model import limits
from fondsgraph.model.document import Source
from fondsgraph.model.errors import InputError
from fondsgraph.model.notes import Note
from fondsgraph.model.translations import N_

# Only these are picked up from a folder or a zip. A file that is named is read whatever it is.
READABLE_SUFFIXES = frozenset(
    {".xml", ".ttl", ".nt", ".rdf", ".jsonld", ".csv", ".tsv", ".xlsx", ".ods", ".zip"}
)

_HIDDEN = (".", "~$", "__MACOSX")
_LOCAL_HEADER = struct.Struct("<4s22xHH")
_ENCRYPTED = 0x1
# Python unpacks the other methods without any bound on memory.
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, struct.error, EOFError, ValueError, RuntimeError)


@dataclass(frozen=True, slots=True)
class FileInput:
    """A file or a zip member that is not read yet, so that a worker process can read it."""

    path: Path
    size: int
    member: str | None = None
    entry: zipfile.ZipInfo | None = field(default=None, compare=False)

    @property
    def name(self) -> str:
        """What messages call it."""
        return _printable(str(self.path) if self.member is None else f"{self.path}/{self.member}")

    def load(self) -> Source:
        """Read the bytes. Raises InputError."""
        check_size(self.name, self.size)
        try:
            with self.path.open("rb") as file:
                if self.entry:
                    data = _read_member(file, self.entry, self.name)
                else:  # a pipe states no size
                    data = file.read((self.size or limits.FILE_BYTES) + 1)
                    if 0 < self.size < len(data):
                        data += file.read(limits.FILE_BYTES - self.size)
        except OSError as error:
            raise InputError(self.name, _cause(error)) from error
        check_size(self.name, len(data))
        return Source(self.name, data, _printable(str(self.path.resolve() / (self.member or ""))))


class LazyInput(Protocol):
    """Bytes that are not read yet. It can be pickled, so that a worker process can read them."""

    @property
    def name(self) -> str:
        """What messages call it, and the name of the Source that it loads."""

    @property
    def size(self) -> int:
        """Its size in bytes."""

    def load(self) -> Source:
        """Read the bytes. Raises InputError."""


Input = LazyInput | Source


def load(item: Input) -> Source:
    """The bytes of an input. Raises InputError."""
    return item if isinstance(item, Source) else item.load()


def size_of(item: Input) -> int:
    """An input's size in bytes."""
    return len(item.data) if isinstance(item, Source) else item.size


def find_inputs(paths: Iterable[Path]) -> tuple[list[Input], list[InputError]]:
    """The inputs at these paths, each once, and an error for each path that gives none."""
    inputs: dict[Input, None] = {}
    errors: list[InputError] = []
    for path in paths:
        files, unlisted = _files_in(path) if path.is_dir() else ([path], [])
        errors += unlisted
        if not files and not unlisted:
            errors.append(
                InputError(str(path), Note(N_("the folder holds no XML, RDF or table file")))
            )
        for file in files:
            try:
                inputs.update(dict.fromkeys(_inputs_of(file)))
            except InputError as error:
                errors.append(error)
            except OSError as error:
                errors.append(InputError(_printable(str(file)), _cause(error)))
    return list(inputs), errors


def _files_in(folder: Path) -> tuple[list[Path], list[InputError]]:
    """The files to read, and an error for each folder that cannot be listed."""
    files, failures = list[Path](), list[OSError]()
    for above, folders, names in os.walk(folder, onerror=failures.append):
        folders[:] = sorted(name for name in folders if not name.startswith(_HIDDEN))
        files += (Path(above, name) for name in names if _is_readable(PurePosixPath(name)))
    return sorted(files), [InputError(_printable(str(e.filename)), _cause(e)) for e in failures]


def _is_readable(path: PurePosixPath) -> bool:
    hidden = any(part.startswith(_HIDDEN) for part in path.parts)
    return path.suffix.lower() in READABLE_SUFFIXES and not hidden


def _inputs_of(file: Path) -> Iterator[FileInput]:
    name, size = _printable(str(file)), file.stat().st_size
    if not file.is_file() or not zipfile.is_zipfile(file):
        if file.suffix.lower() == ".zip" and _begins_as_zip(file):
            raise InputError(
                name, Note(N_("the zip is damaged: its end is missing. It may be cut short."))
            )
        yield FileInput(file, size)
        return
    members = _members_of(file, name)
    if any(member.filename in ("[Content_Types].xml", "mimetype") for member in members):
        yield FileInput(file, size)  # a workbook
        return
    check_zip_expansion(name, size, members)
    readable = [member for member in members if _is_readable_member(member.filename)]
    if not readable:
        raise InputError(name, Note(N_("the zip holds no XML, RDF or table file")))
    for member, times in Counter(member.filename for member in readable).most_common(1):
        if times > 1:
            raise InputError(
                name,
                Note(
                    N_("the zip holds %(times)s files called %(name)s. Keep one."),
                    {"times": times, "name": member},
                ),
            )
    for entry in sorted(readable, key=lambda member: member.filename):
        yield FileInput(file, entry.file_size, entry.filename, entry)


def _begins_as_zip(file: Path) -> bool:
    with file.open("rb") as opened:
        return opened.read(2) == b"PK"


def _is_readable_member(name: str) -> bool:
    return not name.endswith("/") and _is_readable(PurePosixPath(name.replace("\\", "/")))


def check_size(name: str, size: int) -> None:
    """Refuse a file of more bytes than the limit."""
    if size > limits.FILE_BYTES:
        most = limits.FILE_BYTES // limits.MEBIBYTE
        raise InputError(
            name, Note(N_("is larger than the limit of %(most)s MiB. Split it."), {"most": most})
        )


def check_zip_expansion(name: str, size: int, members: list[zipfile.ZipInfo]) -> None:
    """Refuse a zip that would unpack past the limits. No member is read past its stated size."""
    expanded = sum(member.file_size for member in members)
    most = min(limits.ZIP_EXPANDED_BYTES, max(size * limits.ZIP_EXPANSION_RATIO, limits.MEBIBYTE))
    if expanded > most:
        raise InputError(
            name,
            Note(
                N_("would unpack to %(size)s bytes, over the limit of %(most)s for this zip"),
                {"size": f"{expanded:,}", "most": f"{most:,}"},
            ),
        )


def _members_of(file: Path, name: str) -> list[zipfile.ZipInfo]:
    """The zip's table of contents. Raises InputError."""
    try:
        with zipfile.ZipFile(file) as archive:
            return archive.infolist()
    except ZIP_ERRORS as error:
        raise InputError(
            name, Note(N_("the zip is damaged: %(cause)s"), {"cause": str(error)})
        ) from error


def _read_member(archive: BinaryIO, member: zipfile.ZipInfo, name: str) -> bytes:
    """The bytes of one member, never more than its stated size. Raises InputError.

    ZipFile would read the whole table of contents again for each of thousands of members.
    """
    if member.flag_bits & _ENCRYPTED:
        raise InputError(name, Note(N_("is encrypted. Unpack the zip with its password first.")))
    if member.compress_type not in _METHODS:
        raise InputError(
            name, Note(N_("is packed by a method other than Deflate. Unpack the zip first."))
        )
    try:
        archive.seek(member.header_offset)
        mark, name_length, extra_length = _LOCAL_HEADER.unpack(archive.read(_LOCAL_HEADER.size))
        if mark != b"PK\x03\x04":
            raise zipfile.BadZipFile("its header is damaged")
        archive.seek(name_length + extra_length, 1)
        with zipfile.ZipExtFile(archive, "r", member) as opened:
            return opened.read(member.file_size + 1)
    except ZIP_ERRORS as error:
        raise InputError(
            name,
            Note(
                N_("cannot be unpacked: %(cause)s"),
                {"cause": str(error) or Note(N_("it is cut short"))},
            ),
        ) from error


def _cause(error: OSError) -> Note:
    if isinstance(error, FileNotFoundError):
        return Note(N_("no such file or folder"))
    return Note(N_("cannot be read: %(cause)s"), {"cause": error.strerror or str(error)})


def _printable(name: str) -> str:
    """A path whose bytes are no UTF-8 cannot be printed or stored as it is."""
    return name.encode(errors="replace").decode()
