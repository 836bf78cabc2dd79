"""Measures nesting in Turtle and JSON-LD, as their parsers would end the process on too much."""

import json
import re
from collections.abc import Iterator
from functools import partial

from fondsgraph.model import limits
from fondsgraph.model.errors import InputError

_STRING = r'"(?:[^"\\]++|\\.)*+"?'
_LONG_STRINGS = r'"""(?:[^"\\]++|\\.|"(?!""))*+(?:""")?' + r"|'''(?:[^'\\]++|\\.|'(?!''))*+(?:''')?"
_TURTLE = re.compile(
    rf"(?:[^\"'<>#\\\[\](){{}}]++|<(?!<)[^<>\s]*+>?|{_LONG_STRINGS}|{_STRING}"
    r"|'(?:[^'\\]++|\\.)*+'?|#[^\r\n]*+|\\.?|>(?!>))*+"
    r"(?:(?P<open><<\(?|[\[({])|(?P<close>\)?>>|[\])}])|\Z)",
    re.DOTALL,
)
_JSON = re.compile(
    rf'(?:[^"\[\]{{}}]++|{_STRING})*+(?:(?P<open>[\[{{])|(?P<close>[\]}}])|\Z)', re.DOTALL
)


def check_turtle(text: str, file: str) -> None:
    """Raises InputError where brackets nest past the limit."""
    _check_brackets(text, _TURTLE, file)


def check_json_ld(text: str, file: str) -> None:
    """Raises InputError for bad JSON, and where brackets or a context's terms nest too deep."""
    _check_brackets(text, _JSON, file)
    try:
        json.loads(text, object_hook=partial(_check_terms, file), parse_int=str)
    except json.JSONDecodeError as error:
        cause = f"not valid JSON at column {error.colno}: {error.msg}"
        raise InputError(file, cause, error.lineno) from error


def _check_terms(file: str, members: dict[str, object]) -> dict[str, object]:
    """The parser defines a term that another term uses by calling itself."""
    if len(members) > limits.NESTING_DEPTH:
        uses = {term: set(_words_of(term, value)) - {term} for term, value in members.items()}
        reached = set(members)
        for _ in range(limits.NESTING_DEPTH):
            reached = {used for term in reached for used in uses[term] if used in members}
        if reached:
            most = limits.NESTING_DEPTH
            raise InputError(file, f"terms define one another deeper than the limit of {most}")
    return members


def _words_of(term: str, definition: object) -> Iterator[str]:
    texts = definition.values() if isinstance(definition, dict) else [definition]
    for text in (term, *texts):
        if isinstance(text, str):
            yield from (text, text.partition(":")[0])


def _check_brackets(text: str, brackets: re.Pattern[str], file: str) -> None:
    if sum(map(text.count, ("[", "{", "(", "<<"))) <= limits.NESTING_DEPTH:
        return
    depth = 0
    for bracket in brackets.finditer(text):
        depth = depth + 1 if bracket["open"] else max(depth - 1, 0)
        if depth > limits.NESTING_DEPTH:
            raise InputError(
                file,
                f"brackets nest deeper than the limit of {limits.NESTING_DEPTH}",
                text.count("\n", 0, bracket.end()) + 1,
            )
