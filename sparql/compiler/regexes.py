r"""Translates XPath's regular expressions for DuckDB's RE2 and for Python's `regex`.

It also takes what people bring from other dialects, such as `\b`, `(?i)` and lookahead.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from fondsgraph.model.errors import QueryError
from fondsgraph.model.notes import Note
from fondsgraph.model.translations import N_

_FLAGS = "ismxq"
_SPACE = " \t\r\n"
# As members of a set. Both engines have other meanings for these escapes than XPath has.
_CLASSES = {
    r"\d": r"\p{Nd}",
    r"\D": r"\P{Nd}",
    r"\s": r" \t\r\n",
    r"\S": "\\x00-\\x08\\x0b\\x0c\\x0e-\\x1f!-\U0010ffff",
    r"\w": r"\p{L}\p{M}\p{N}\p{S}",
    r"\W": r"\p{P}\p{Z}\p{C}",
}
# What Unicode counts as part of a word, and so does `\b` in Python's `regex`.
_NOT_IN_WORD = (
    r"(?-i:[^\p{L}\p{M}\p{Nd}\p{Nl}\p{Pc}\x{200C}\x{200D}\x{24B6}-\x{24E9}"
    r"\x{1F130}-\x{1F149}\x{1F150}-\x{1F169}\x{1F170}-\x{1F189}])"
)
_ESCAPE = r"\\(?:[pPxuU]\{[^}]*\}|[pP][A-Z]|x[0-9A-Fa-f]{2}|u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8}|.)"
_TOKEN = re.compile(
    rf"(?P<reference>\\[1-9][0-9]*)|(?P<escape>{_ESCAPE})"
    r"|(?P<repeat>(?:[*+?]|\{[0-9]+(?:,[0-9]*)?\})\??)"
    r"|(?P<flags>\(\?(?P<on>[imsxu]*)(?:-(?P<off>[imsx]+))?[:)])"
    r"|(?P<lookaround>\(\?<?[=!])|(?P<group>\((?:\?P?<\w+>)?)|.",
    re.DOTALL,
)
_MEMBER = re.compile(rf"{_ESCAPE}|\[:\^?[a-z]+:\]|\[\^?\]?|.", re.DOTALL)
_ONLY_IN_XPATH = re.compile(r"\\[iIcC]|\\[pP]\{Is.*")
_WORD_CLASS = re.compile(r"\\d|\\p\{(L[a-z]?|Nd)\}|\[([0-9A-Za-z]|0-9|a-z|A-Z|\\d|\\p\{L.?\})+\]")


class Translation(NamedTuple):
    """A pattern with its flags inside it."""

    python: str
    groups: int
    re2: str | None
    r"""None if RE2 cannot read it. With a `\b`, it is right only for ASCII text."""
    without_boundaries: str | None = None
    r"""For RE2, if there is a `\b`: it matches wherever the pattern does, and maybe elsewhere."""
    with_neighbours: str | None = None
    r"""For RE2, if each `\b` is at an end: it also takes in the character beside the match."""


class _Piece(NamedTuple):
    python: str
    re2: str | None
    shape: str = "x"
    r"""`w` always matches a part of a word, `b` is `\b`, and `x` is anything else.

    The rest are `|`, the brackets of a plain group, and `[` and `]` for those of a repeated one.
    """


def invalid_pattern(pattern: str, cause: Note | str) -> QueryError:
    """The error that names a pattern."""
    return QueryError(
        Note(
            N_('the regular expression "%(pattern)s" is not valid: %(cause)s'),
            {"pattern": pattern[:200], "cause": cause},
        )
    )


@lru_cache(maxsize=256)
def translated(pattern: str, flags: str) -> Translation:
    """Raises QueryError for some faults. The engine that compiles it finds the others."""
    if unknown := flags.strip(_FLAGS):
        raise invalid_pattern(
            pattern,
            Note(N_('"%(flag)s" is none of the flags i, s, m, x and q'), {"flag": unknown[0]}),
        )
    reader = _Reader(pattern, flags)
    pieces = [*map(_character, pattern)] if "q" in flags else reader.pieces()
    case = "(?i)" * ("i" in flags)
    python = case + "".join(piece.python for piece in pieces)
    if any(piece.re2 is None for piece in pieces):
        return Translation(python, reader.groups, None)
    texts, shape = [str(piece.re2) for piece in pieces], "".join(piece.shape for piece in pieces)
    plain = Translation(python, reader.groups, case + "".join(texts))
    if "b" not in shape and not any(text.startswith(r"\B") for text in texts):
        return plain
    loose = ["" if text[:2] in (r"\b", r"\B") else text for text in texts]
    ends = [_neighbour(shape, at) if shape[at] == "b" else text for at, text in enumerate(texts)]
    is_exact = not any(text[:2] in (r"\b", r"\B") for text in ends)
    return plain._replace(
        without_boundaries=case + "".join(loose),
        with_neighbours=case + "".join(ends) if is_exact else None,
    )


@lru_cache(maxsize=256)
def replacement_parts(replacement: str, groups: int, flags: str) -> tuple[str | int, ...]:
    """Texts, and the numbers of groups. Raises QueryError."""
    if "q" in flags:
        return (replacement,)
    parts: list[str | int] = []
    for found in re.finditer(r"\$([0-9]+)|\$\{([0-9]{1,9})\}|\\([$\\])|([^$\\]+)|.", replacement):
        if digits := found[1] or found[2]:
            number, rest = _group_number(digits, groups) if found[1] else (int(digits), "")
            parts += [number, rest] if number <= groups else [rest]
        elif text := found[3] or found[4]:
            parts.append(text)
        else:
            cause = N_(
                'the replacement "%(text)s" is not valid: '
                r"write $1 for a group, \$ for a dollar sign and \\ for a backslash"
            )
            raise QueryError(Note(cause, {"text": replacement[:200]}))
    return tuple(parts)


def _group_number(digits: str, groups: int) -> tuple[int, str]:
    """With one group, `$10` is that group and a zero."""
    length = min(len(digits), len(str(groups)))
    length -= length > 1 and int(digits[:length]) > groups
    return int(digits[:length]), digits[length:]


class _Reader:
    """Reads one pattern into pieces."""

    def __init__(self, pattern: str, flags: str) -> None:
        self._pattern, self._flags, self._offset = pattern, set(flags), 0
        self._pieces: list[_Piece] = []
        self._open: list[tuple[int, set[str]]] = []
        self._last_group = 0
        self.groups = 0

    def pieces(self) -> list[_Piece]:
        while token := _TOKEN.match(self._pattern, self._offset):
            self._offset = token.end()
            if token["repeat"]:
                self._repeat(token[0])
            elif token[0] not in _SPACE or "x" not in self._flags:
                self._pieces.append(self._piece(token))
        if self._open:
            raise invalid_pattern(self._pattern, Note(N_("a ( is not closed")))
        return self._pieces

    def _piece(self, token: re.Match[str]) -> _Piece:
        text = token[0]
        if text[0] == "(":
            return self._opening(token)
        if token["reference"]:
            number, rest = _group_number(text[1:], self.groups)
            self._offset -= len(rest)
            # In XPath, a group that took no part in the match stands for no text.
            return _Piece(rf"(?({number})\g<{number}>)", None)
        if token["escape"]:
            return self._escape(text)
        match text:
            case "[":
                return self._set(token.start())
            case ")" if self._open:
                self._last_group, self._flags = self._open.pop()
                return _Piece(text, text, text)
            case "|":
                return _Piece(text, text, text)
            case ".":
                return _alike("(?s:.)" if "s" in self._flags else r"[^\r\n]")
            case "^" | "$" if "m" in self._flags:
                return _alike(f"(?m:{text})")
            case "^" | "$":
                return _Piece(text.replace("$", r"\Z"), text)
            case ")" | "{" | "\\":
                raise invalid_pattern(
                    self._pattern,
                    Note(N_("write \\%(text)s for the character %(text)s"), {"text": text}),
                )
        return _character(text)

    def _opening(self, token: re.Match[str]) -> _Piece:
        if token[0][-1] != ")":
            self._open.append((len(self._pieces), self._flags))
        if token["lookaround"]:
            return _Piece(token[0], None, "(")
        if token["group"]:
            self.groups += 1
            return _Piece("(", "(", "(")
        on, off = token["on"], token["off"] or ""
        self._flags = (self._flags | {*on}) - {*off}
        case = "-i" if "i" in off else "i" * ("i" in on)
        if token[0][-1] == ":":
            return _Piece(f"(?{case}:", f"(?{case}:", "(")
        return _Piece(text := f"(?{case})" * bool(case), text, "f")

    def _repeat(self, repeat: str) -> None:
        if not self._pieces or self._pieces[-1].shape in "(|f":
            raise invalid_pattern(
                self._pattern,
                Note(N_("there is nothing before %(text)s to repeat"), {"text": repeat}),
            )
        python, re2, shape = self._pieces.pop()
        if shape == ")":
            self._pieces[self._last_group] = self._pieces[self._last_group]._replace(shape="[")
        may_be_absent = re.match(r"[*?]|\{0+[,}]", repeat)
        shape = "]" if shape in ")]" else "w" if shape == "w" and not may_be_absent else "x"
        self._pieces.append(_Piece(python + repeat, re2 and re2 + repeat, shape))

    def _escape(self, text: str) -> _Piece:
        shape = "w" if _WORD_CLASS.fullmatch(text) else "x"
        if text in _CLASSES:
            return _alike(f"[{_CLASSES[text]}]", shape)
        if text[1] in "pPiIcC":
            # The flag i does not apply to these.
            python, re2, _ = self._expanded(text) if _ONLY_IN_XPATH.match(text) else _alike(text)
            return _Piece(f"(?-i:{python})", re2 and f"(?-i:{re2})", shape)
        if text in (r"\z", r"\Z"):
            return _Piece(r"\Z", r"\z")
        if text[1] in "AbBafnrtv":
            return _alike(text, "b" if text == r"\b" else "x")
        return _character(self._escaped_character(text))

    def _escaped_character(self, escape: str) -> str:
        if not escape[1].isalnum():
            return escape[1]
        try:
            return chr(int(escape[2:].strip("{}"), 16)).encode().decode()
        except (ValueError, OverflowError):
            raise invalid_pattern(
                self._pattern, Note(N_("%(text)s is no escape"), {"text": escape})
            ) from None

    def _set(self, start: int) -> _Piece:
        members, depth = list[str](), 0
        for found in _MEMBER.finditer(self._pattern, start):
            members.append(member := found[0])
            is_named = member.startswith("[:") and found.start() > start
            depth += (member[0] == "[" and not is_named) - (member == "]")
            if not depth:
                break
        else:
            raise invalid_pattern(self._pattern, Note(N_("a [ is not closed")))
        self._offset = found.end()
        text = "".join(members)
        nested = [at for at, each in enumerate(members) if at and each in ("[", "[^")]
        subtracts = any(members[at - 1] == "-" != members[at - 2] for at in nested)
        if subtracts or any(map(_ONLY_IN_XPATH.match, members)):
            return self._expanded(text)
        for at, member in enumerate(members):
            if member == "-" and (members[at - 1] in _CLASSES or members[at + 1] in _CLASSES):
                members[at] = r"\-"  # or it would make a range with the end of that class
        own = "".join(map(self._member, members))
        has_operators = nested or re.search("&&|--|~~", own)
        shape = "w" if _WORD_CLASS.fullmatch(text) else "x"
        return _Piece(own, None if has_operators else own, shape)

    def _member(self, member: str) -> str:
        if member in _CLASSES:
            return _CLASSES[member]
        if member[0] == "\\" and member[1] not in "pPafnrtv":
            return _character(self._escaped_character(member)).python
        return r"\|" if member == "|" else member

    def _expanded(self, characters: str) -> _Piece:
        """A set that only XPath can write, as ranges."""
        from elementpath.regex import RegexError, translate_pattern

        try:
            ranges = translate_pattern(characters).replace("\0", r"\x00")
        except RegexError as error:
            raise invalid_pattern(self._pattern, str(error)) from error
        return _Piece(ranges, None if re.search("[\ud800-\udfff]", ranges) else ranges)


def _alike(text: str, shape: str = "x") -> _Piece:
    return _Piece(text, text, shape)


def _character(character: str) -> _Piece:
    if character.isalpha() or character.isdecimal():
        return _alike(character, "w")
    return _alike(rf"\x{ord(character):02x}" if character.isascii() else character)


def _neighbour(shape: str, at: int) -> str:
    r"""What can stand for a `\b` that opens or closes the match, beside a part of a word."""
    shape, at = shape.replace("f", ""), at - shape.count("f", 0, at)
    mirrored = shape[::-1].translate(str.maketrans("()[]", ")(]["))
    if _opens_word(shape, at):
        return f"(?:^|{_NOT_IN_WORD})"
    return f"(?:$|{_NOT_IN_WORD})" if _opens_word(mirrored, len(shape) - 1 - at) else r"\b"


def _opens_word(shape: str, at: int) -> bool:
    before, count = shape[:at], 1
    while count:
        before, count = re.subn(r"[(\[][^()\[\]]*[)\]]", "x", before)
    is_first = not re.sub(r"[^(\[|]*\|", "", before).strip("(")
    return is_first and bool(re.match(r"w|\(w[wxb]*(\|w[wxb]*)*\)", shape[at + 1 :]))
