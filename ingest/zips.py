"""Reads the members of a zip."""

import struct
import zipfile
import zlib
from pathlib import Path
from typing import BinaryIO

from fondsgraph.model.errors import InputError

_LOCAL_HEADER = struct.Struct("<4s22xHH")
_ENCRYPTED = 0x1
# Python unpacks the other methods without any bound on memory.
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_DAMAGE = (zipfile.BadZipFile, zlib.error, struct.error, EOFError, ValueError, NotImplementedError)


def members_of(file: Path, name: str) -> list[zipfile.ZipInfo]:
    """The zip's table of contents. Raises InputError."""
    try:
        with zipfile.ZipFile(file) as archive:
            return archive.infolist()
    except _DAMAGE as error:
        raise InputError(name, f"the zip is damaged: {error}") from error


def read_member(archive: BinaryIO, member: zipfile.ZipInfo, name: str) -> bytes:
    """The bytes of one member, never more than its stated size. Raises InputError.

    ZipFile would read the whole table of contents again for each of thousands of members.
    """
    if member.flag_bits & _ENCRYPTED:
        raise InputError(name, "is encrypted. Unpack the zip with its password first.")
    if member.compress_type not in _METHODS:
        raise InputError(name, "is packed by a method other than Deflate. Unpack the zip first.")
    try:
        archive.seek(member.header_offset)
        mark, name_length, extra_length = _LOCAL_HEADER.unpack(archive.read(_LOCAL_HEADER.size))
        if mark != b"PK\x03\x04":
            raise zipfile.BadZipFile("its header is damaged")
        archive.seek(name_length + extra_length, 1)
        with zipfile.ZipExtFile(archive, "r", member) as opened:
            return opened.read(member.file_size + 1)
    except _DAMAGE as error:
        raise InputError(name, f"cannot be unpacked: {str(error) or 'it is cut short'}") from error
