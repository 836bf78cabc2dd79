"""Decodes a text file by what it says of itself, and stops where its bytes say otherwise."""

import codecs
import re
from dataclasses import dataclass

from fondsgraph.ingest.text.code_pages import (
    first_difference,
    is_really_utf8,
    likeliest_code_page,
    rival_code_page,
)
from fondsgraph.model.document import Source
from fondsgraph.model.errors import InputError
from fondsgraph.model.findings import Fault, Place, Severity

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_ZERO_BYTES = {"x000": "utf-32-le", "000x": "utf-32-be", "x0x0": "utf-16-le", "0x0x": "utf-16-be"}
DECLARED_ENCODING = re.compile(r"\s*<\?xml\s[^>]*?encoding\s*=\s*[\"']([^\"'>]+)[\"']")
_WINDOWS_PUNCTUATION = re.compile(rb"[\x80-\x9f]")
_HEAD = 4096
_WINDOWS_NAME = re.compile(r"(?:x-)?(?:win|windows|cp|ansi)[ _-]?(125[0-8])", re.IGNORECASE)
_UTF16_NAMES = ("unicode", "ucs-2", "iso-10646-ucs-2")
# Python knows these as text encodings, but no file is saved in them.
_NO_CHARSETS = ("idna", "punycode", "raw-unicode-escape", "undefined", "unicode-escape", "utf-7")


@dataclass(frozen=True, slots=True)
class Decoded:
    """A file's text, and the encoding and byte-order mark that give its bytes back.

    `overruled` is the file's own declaration, if the text was not read by it.
    """

    text: str
    encoding: str
    mark: bytes = b""
    overruled: str | None = None


def decode(source: Source, encoding: str | None = None) -> str:
    """The text of a file. `encoding` overrides what it declares. Raises InputError."""
    return decoded(source, encoding).text


def decoded(source: Source, encoding: str | None = None) -> Decoded:
    """The text of a file and how it was read. Raises InputError.

    A file that is plainly Unicode is read so whatever `encoding` says, so that one `encoding` can
    serve a folder in which only some files need it.
    """
    mark = next((mark for mark in _BYTE_ORDER_MARKS if source.data.startswith(mark)), b"")
    data = source.data[len(mark) :]
    zeros = "".join("x" if byte else "0" for byte in data[:4])
    evident = _BYTE_ORDER_MARKS.get(mark) or _ZERO_BYTES.get(zeros)
    declaration = DECLARED_ENCODING.match(data[:_HEAD].decode(evident or "latin-1", "replace"))
    declared = declaration[1] if declaration else None
    if encoding and _codec(encoding) is None:
        raise InputError(source.name, f"--encoding {encoding!r} is no known encoding")
    if evident and (evident != "utf-8" or not encoding):
        chosen = evident
    elif encoding:
        says_utf8 = mark or _codec(declared or "utf-8") == "utf-8"
        chosen = "utf-8" if says_utf8 and _outweighs(data, encoding) else encoding
    else:
        chosen = _declared_if_borne_out(source, declared)
    try:
        text = data.decode(_codec(chosen) or chosen)
    except UnicodeDecodeError as error:
        raise _undecodable(source.name, data, chosen, error) from error
    agrees = declared is None or _family(declared) == _family(chosen)
    kept_mark = mark if chosen == evident else b""
    return Decoded(text, _codec(chosen) or chosen, kept_mark, None if agrees else declared)


def _codec(name: str) -> str | None:
    """Python's name for an encoding, if it is one."""
    name = _WINDOWS_NAME.sub(r"windows-\1", name.strip())
    try:
        codec = codecs.lookup("utf-16" if name.lower() in _UTF16_NAMES else name).name
        "".encode(codec)
    except (LookupError, ValueError):
        return None
    usual = codec.replace("cp125", "windows-125").replace("iso8859", "iso-8859")
    return None if codec in _NO_CHARSETS else usual.removesuffix("-sig")


def _family(name: str) -> str:
    return (_codec(name) or name).removesuffix("-le").removesuffix("-be")


def _outweighs(data: bytes, encoding: str) -> bool:
    codec = _codec(encoding) or encoding
    return codec != "utf-8" and is_really_utf8(data, codec)


def _declared_if_borne_out(source: Source, declared: str | None) -> str:
    codec, data = _codec(declared or "utf-8"), source.data
    if codec == "utf-8":
        return codec
    if codec is None or "<".encode(codec) != b"<":
        fault = "which is no known encoding" if codec is None else "but is not saved in it"
        likely = (
            "utf-8" if data.isascii() or _outweighs(data, "latin-1") else likeliest_code_page(data)
        )
        raise InputError(source.name, f"declares {declared}, {fault}. {_advice(likely)}", 1)
    if data.isascii():
        return codec
    if is_really_utf8(data, codec):
        raise _contradiction(source, codec, "utf-8", declared)
    if codec == "iso-8859-1" and _WINDOWS_PUNCTUATION.search(data):
        codec = "windows-1252"  # the same letters, and punctuation where Latin-1 has none
    rival = rival_code_page(data, codec)
    if rival and rival.clear:
        raise _contradiction(source, codec, rival.name, declared)
    return codec


def encoding_warnings(source: Source, read_as: Decoded, language: str | None) -> list[Fault]:
    """Doubts about a file that was read by its own word. Raises InputError if they are grave.

    `language` is that of the file's format, which is known only once the file is parsed.
    """
    faults = []
    if read_as.overruled:
        details = {"encoding": read_as.encoding}
        faults.append(_warning("declared-encoding", 1, read_as.overruled, details))
    if rival := rival_code_page(source.data, read_as.encoding, language):
        if rival.clear:
            raise _contradiction(source, read_as.encoding, rival.name, read_as.overruled)
        line, word, likely = first_difference(source.data, read_as.encoding, rival.name)
        details = {"encoding": rival.name, "likely": likely}
        faults.append(_warning("doubtful-encoding", line, word, details))
    return faults


def _warning(kind: str, line: int, value: str, details: dict[str, str]) -> Fault:
    return Fault(kind, Place(line), "encoding", None, value, details, Severity.WARNING)


def _contradiction(source: Source, codec: str, rival: str, declared: str | None) -> InputError:
    line, wrong, right = first_difference(source.data, codec, rival)
    return InputError(
        source.name,
        f"declares {declared or codec}, but the bytes look like {rival}: “{right}” would be read "
        f"as “{wrong}”. Give --encoding {rival}, or --encoding {codec} if that is right.",
        line,
    )


def _undecodable(file: str, data: bytes, encoding: str, error: UnicodeDecodeError) -> InputError:
    before = data[: error.start].decode(_codec(encoding) or encoding, "replace")
    cause = (
        f"the bytes are not {encoding} (0x{data[error.start]:02X} after “{before[-20:].strip()}”)."
    )
    if _family(encoding) in ("utf-16", "utf-32"):
        advice = "The file is damaged or cut short, or --encoding is wrong."
    elif _family(encoding) == "utf-8" and _mostly_utf8(data):
        advice = "The rest is UTF-8, so no --encoding fits: type that character again."
    else:
        advice = _advice("utf-8" if _outweighs(data, encoding) else likeliest_code_page(data))
    return InputError(file, f"{cause} {advice}", before.count("\n") + 1)


def _mostly_utf8(data: bytes) -> bool:
    text = data.decode(errors="replace")
    broken = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) > 2 * broken


def _advice(likely: str) -> str:
    return f"Name the real encoding, most likely with --encoding {likely}."
