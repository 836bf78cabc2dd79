"""Rewrites a regular expression for DuckDB's RE2, where that reads it just as Oxigraph does."""

import re

from fondsgraph.sparql.errors import DeclinedError

# RE2 takes these for ASCII classes.
_CLASSES = {
    "d": r"\p{Nd}",
    "s": r"\t-\r\x{85}\p{Z}",
    "w": r"\p{L}\p{M}\p{Nd}\p{Nl}\p{Pc}\x{200C}\x{200D}\x{24B6}-\x{24E9}"
    r"\x{1F130}-\x{1F149}\x{1F150}-\x{1F169}\x{1F170}-\x{1F189}",
}
_ESCAPE = r"\\(?:[nrt!-/:;=?@\[-`{-~]|[pP]\{[LMNPSZ][a-z]?\})"
_REPEAT = r"(?:[*+?]|\{[0-9]{1,3}(?:,[0-9]{0,3})?\})\??(?![*+?{])"
_MEMBER = rf"(?:[^\\\[\]&~-]|{_ESCAPE})"
_PIECE = re.compile(
    rf"\\(?P<name>[dswDSW])|(?P<set>\[\^?-?(?:\\[dsw]|{_MEMBER}(?:-{_MEMBER})?)+-?\])"
    rf"|{_ESCAPE}|{_REPEAT}|\(\?:|\((?!\?)|[^\\\[({{}}*+?]"
)
_REPLACEMENT = re.compile(r"\$([0-9])(?![0-9A-Za-z_])|[$\\]")


def pattern_for_re2(pattern: str, flags: str) -> str:
    """A pattern that Oxigraph accepts, with its flags inside it. Raises DeclinedError."""
    if not set(flags) <= set("ism"):
        raise DeclinedError("a regular expression has a flag other than i, s and m")
    pieces, offset = [f"(?{flags})" * bool(flags)], 0
    while offset < len(pattern):
        if not (piece := _PIECE.match(pattern, offset)):
            raise DeclinedError(f"a regular expression has {pattern[offset : offset + 2]}")
        if name := piece["name"]:
            pieces.append(f"[{'^' * name.isupper()}{_CLASSES[name.lower()]}]")
        else:
            pieces.append(re.sub(r"\\(.)", lambda e: _CLASSES.get(e[1], e[0]), piece[0]))
        offset = piece.end()
    return "".join(pieces)


def replacement_for_re2(replacement: str, pattern: str) -> str:
    """The replacement for a pattern that was rewritten here. Raises DeclinedError."""
    groups = sum(piece[0] == "(" for piece in _PIECE.finditer(pattern))

    def group(found: re.Match[str]) -> str:
        if not found[1] or int(found[1]) > groups:
            raise DeclinedError("a replacement has a backslash, or a $ that names no group")
        return f"\\{found[1]}"

    return _REPLACEMENT.sub(group, replacement)
