"""REGEX and REPLACE, for a pattern that RE2 cannot read or that differs from row to row."""

from functools import lru_cache
from typing import TYPE_CHECKING

from fondsgraph.model.errors import QueryError
from fondsgraph.sparql.compiler.regexes import invalid_pattern, replacement_parts, translated

if TYPE_CHECKING:
    import regex


def compiled_pattern(pattern: str, flags: str) -> "regex.Pattern[str]":
    """Raises QueryError if the pattern or a flag is not valid."""
    import regex

    try:
        # Version 1 has nested sets. It would also take "ß" for "ss", which XPath does not.
        return regex.compile(f"(?V1)(?-f){translated(pattern, flags).python}")
    except (regex.error, OverflowError) as error:
        raise invalid_pattern(pattern, getattr(error, "msg", str(error))) from error


def matches(text: str, pattern: str, flags: str) -> str | None:
    """`true` or `false`, or None if the pattern is not valid."""
    valid = _if_valid(pattern, flags)
    return valid and ("true" if valid.search(text) else "false")


def replaced(text: str, pattern: str, flags: str, replacement: str) -> str | None:
    """The text with each match replaced, or None if the pattern or the replacement is not valid."""
    if not (valid := _if_valid(pattern, flags)):
        return None
    try:
        parts = replacement_parts(replacement, valid.groups, flags)
    except QueryError:
        return None
    pieces: list[str] = []
    end = 0
    for found in valid.finditer(text):
        if pieces and found.end() == end:
            continue  # RE2 also skips an empty match that touches the match before it
        pieces.append(text[end : found.start()])
        pieces += (part if isinstance(part, str) else found[part] or "" for part in parts)
        end = found.end()
    return "".join(pieces) + text[end:]


@lru_cache(maxsize=1024)
def _if_valid(pattern: str, flags: str) -> "regex.Pattern[str] | None":
    try:
        return compiled_pattern(pattern, flags)
    except QueryError:
        return None
