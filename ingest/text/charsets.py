"""Decodes a file: by its byte-order mark or its declaration, or else by a detector."""

import codecs
import re
from dataclasses import dataclass

from fondsgraph.model.document import Source
from fondsgraph.model.errors import InputError
from fondsgraph.model.findings import Fault, Place, Severity
from fondsgraph.model.notes import Note
from fondsgraph.model.translations import N_

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
# How a file begins without a mark, by appendix F of the XML specification.
_ZERO_BYTES = {"x000": "utf-32-le", "000x": "utf-32-be", "x0x0": "utf-16-le", "0x0x": "utf-16-be"}
DECLARED_ENCODING = re.compile(r"\s*<\?xml\s[^>]*?encoding\s*=\s*[\"']([^\"'>]+)[\"']")
_HEAD = 4096
_WINDOWS_NAME = re.compile(r"(?:x-)?(?:win|windows|cp|ansi)[ _-]?(125[0-8])", re.IGNORECASE)
_UTF16_NAMES = ("unicode", "ucs-2", "iso-10646-ucs-2")
# Python knows these as text encodings, but no file is saved in them.
_NO_CHARSETS = ("idna", "punycode", "raw-unicode-escape", "undefined", "unicode-escape", "utf-7")

# The detector's choices, each with what the bytes must have for it. From a single word it would
# take "građa" for Icelandic, and "Ključ" for Cyrillic.
_CODE_PAGES = {
    "windows-1250": rb"",
    "windows-1251": rb"[\xb2\xb3\xba\xbf-\xff]{2}(?![a-z])",  # a word of its letters
    "windows-1252": rb"\A[^\xc6\xd0\xd8\xe6\xf0\xf8]*\Z",  # no Ć, Đ or Ř
    "iso-8859-2": rb"[\xa9\xae\xb9\xbe]",  # Š or Ž
    "cp852": rb"[\x80-\x9f\xa1\xac\xe6\xe7]",  # most of its letters
}
_VALUE = re.compile(rb'[^\t\r\n;,"<>]+')
# Letters whose UTF-8 is no text in a code page. Not ů, which is ЕЇ in Windows-1251.
_UTF8_LETTER = re.compile(
    "|".join("čćđšžČĆĐŽřěáéí").encode() + rb"|(?:[\xd0\xd1][\x80-\xbf]){3}"  # or Cyrillic
)


@dataclass(frozen=True, slots=True)
class Decoded:
    """A file's text, and the encoding and byte-order mark that give its bytes back.

    `overruled` is the file's own declaration, if the text was not read by it.
    """

    text: str
    encoding: str
    mark: bytes = b""
    overruled: str | None = None


def decode(source: Source, encoding: str | None = None) -> Decoded:
    """Read a file as an XML parser does, or in `encoding`. Raises InputError.

    Unicode is read as such whatever `encoding` says, so that one option can serve a mixed folder.
    """
    mark = next((mark for mark in _BYTE_ORDER_MARKS if source.data.startswith(mark)), b"")
    data = source.data[len(mark) :]
    zeros = "".join("x" if byte else "0" for byte in data[:4])
    evident = _BYTE_ORDER_MARKS.get(mark) or _ZERO_BYTES.get(zeros)
    declaration = DECLARED_ENCODING.match(data[:_HEAD].decode(evident or "latin-1", "replace"))
    declared = declaration[1] if declaration else None
    named = codec_named(encoding) if encoding else None
    if encoding and not named:
        raise InputError(
            source.name,
            Note(N_("--encoding %(name)s is no known encoding"), {"name": repr(encoding)}),
        )
    if evident and (evident != "utf-8" or not named):
        chosen = evident
    elif named:
        says_utf8 = mark or codec_named(declared or "utf-8") == "utf-8"
        chosen = "utf-8" if says_utf8 and not data.isascii() and _is_utf8(data) else named
    else:
        chosen = _declared_codec(source, declared or "utf-8")
    try:
        text = data.decode(chosen)
    except UnicodeDecodeError as error:
        raise _undecodable(source.name, data, chosen, error) from error
    agrees = declared is None or _family(declared) == _family(chosen)
    return Decoded(text, chosen, mark if chosen == evident else b"", None if agrees else declared)


def decode_plain(source: Source, encoding: str | None) -> tuple[str, list[Fault]]:
    """Read a text that declares no encoding, and name a detected code page. Raises InputError."""
    data = source.data
    is_marked = data.startswith(tuple(_BYTE_ORDER_MARKS))
    if encoding or is_marked or (b"\0" not in data[:_HEAD] and _is_utf8(data)):
        return decode(source, encoding).text, []
    detected = _detect(data)
    if detected is None:
        raise InputError(source.name, Note(N_("unknown format: this is no text and no workbook.")))
    if detected.startswith("utf-"):
        return decode(source, detected).text, []
    if _UTF8_LETTER.search(data):
        return decode(source).text, []  # refused, at the first byte that is not UTF-8
    details = {"encoding": detected}
    taken = Fault("detected-encoding", Place(), "encoding", None, None, details, Severity.WARNING)
    return decode(source, detected).text, [taken]


def _detect(data: bytes) -> str | None:
    import chardet  # slow to load, and most files are UTF-8

    if b"\0" in data[:_HEAD]:
        sample, choices = data, ["utf-16-le", "utf-16-be", "utf-8", "windows-1250"]
    else:  # column names and markup would outweigh the few words that tell
        sample = b"".join(value + b" " for value in _VALUE.findall(data) if not value.isascii())
        choices = [name for name, needed in _CODE_PAGES.items() if re.search(needed, sample)]
    found = chardet.detect(sample, include_encodings=choices, no_match_encoding=None)["encoding"]
    return found and codec_named(found)


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def codec_named(name: str) -> str | None:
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
    return (codec_named(name) or name).removesuffix("-le").removesuffix("-be")


def _declared_codec(source: Source, declared: str) -> str:
    codec, data = codec_named(declared), source.data
    if codec is None:
        cause = N_("declares %(name)s, which is no known encoding. %(advice)s")
    elif "<".encode(codec) != b"<" or (
        codec != "utf-8" and _UTF8_LETTER.search(data) and _is_utf8(data)
    ):
        cause = N_("declares %(name)s, but is not saved in it. %(advice)s")
    elif codec == "iso-8859-1" and re.search(rb"[\x80-\x9f]", data):
        return "windows-1252"  # the same letters, and punctuation where Latin-1 has none
    else:
        return codec
    raise InputError(source.name, Note(cause, {"name": declared, "advice": _advice(data)}), 1)


def _undecodable(file: str, data: bytes, encoding: str, error: UnicodeDecodeError) -> InputError:
    before = data[: error.start].decode(encoding, "replace")
    near = before[-20:].rpartition("\n")[2].strip()
    if _family(encoding) in ("utf-16", "utf-32"):
        advice = Note(N_("The file is damaged or cut short, or --encoding is wrong."))
    elif encoding == "utf-8" and _UTF8_LETTER.search(data):
        advice = Note(N_("The file mixes UTF-8 with another encoding. Type that text again."))
    else:
        advice = _advice(data)
    cause = Note(
        N_("the bytes are not %(name)s (%(byte)s after “%(near)s”). %(advice)s"),
        {"name": encoding, "byte": f"0x{data[error.start]:02X}", "near": near, "advice": advice},
    )
    return InputError(file, cause, before.count("\n") + 1)


def _advice(data: bytes) -> Note:
    likely = "utf-8" if _is_utf8(data) else _detect(data)
    return Note(
        N_("Name the real encoding, most likely with --encoding %(name)s."),
        {"name": likely or "windows-1250"},
    )
