"""Rewrites `sh:pattern` for pySHACL, which takes it as one of Python's regular expressions."""

import re
import sys
import unicodedata
from functools import cache
from itertools import groupby

_TOKEN = re.compile(r"\\[pP](?:\{[^}]*\}|.)|\\.|\[\^?\]?|.", re.DOTALL)


def for_python(pattern: str, flags: str) -> str:
    """The same pattern, with its flags within it. Raises ValueError if there is none."""
    if "q" in flags:
        return f"(?i){re.escape(pattern)}" if "i" in flags else re.escape(pattern)
    parts = [f"(?{flag})" for flag in "ims" if flag in flags]
    in_class = False
    for token in _TOKEN.findall(pattern):
        if token[:2] in (r"\p", r"\P"):
            ranges = _category(token[2:].strip("{}"), token[1] == "p")
            token = ranges if in_class else f"[{ranges}]"
        elif token[0] == "[" or token == "]":
            if in_class and token != "]":
                raise ValueError("brackets within brackets are not supported")
            in_class = token != "]"
        elif token == "$" and not in_class and "m" not in flags:
            token = r"\Z"  # Python's $ passes over a last line break
        elif token.isspace() and not in_class and "x" in flags:
            token = ""
        parts.append(token)
    try:
        return re.compile("".join(parts)).pattern
    except re.error as error:
        raise ValueError(error.msg) from error


@cache
def _runs() -> list[tuple[str, int, int]]:
    runs, start = [], 0
    for category, run in groupby(map(unicodedata.category, map(chr, range(sys.maxunicode + 1)))):
        end = start + len(list(run))
        runs.append((category, start, end - 1))
        start = end
    return runs


def _category(name: str, within: bool) -> str:
    """The characters in a general category of Unicode, or all the others, as ranges."""
    if not name or not any(category.startswith(name) for category, _, _ in _runs()):
        raise ValueError(f"{name} is not a general category of Unicode, such as L or Lu")
    return "".join(
        rf"\U{first:08X}-\U{last:08X}"
        for category, first, last in _runs()
        if category.startswith(name) == within
    )
