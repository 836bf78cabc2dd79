"""The file in which one run leaves its signatures to the next."""

import json
import re
from collections.abc import Iterator, Mapping

from fondsgraph.ingest.aris.signatures import Given, Register
from fondsgraph.model.document import Source
from fondsgraph.model.errors import InputError
from fondsgraph.schemas.aris import Level

_VERSION = 1
_FIELD_TYPES = [str] * (len(Given._fields) - 1) + [bool]
_STEP = re.compile("[/_][0-9]{3,9}")


def register_lines(given: Mapping[str, Given]) -> Iterator[str]:
    """JSON with one signature a line, so that two runs can be compared as text."""
    yield f'{{"version": {_VERSION}, "fields": {json.dumps(Given._fields)}, "signatures": {{'
    for number, signature in enumerate(sorted(given)):
        entry = json.dumps(given[signature], ensure_ascii=False)
        yield f'{"," if number else ""}\n"{signature}": {entry}'
    yield "\n}}\n"


def read_register(source: Source) -> Register:
    """Raises InputError if the file is damaged: going on without it would reuse signatures."""
    try:
        content = json.loads(source.data)
        if content["version"] != _VERSION:
            raise ValueError(f"its version is {content['version']}, not {_VERSION}")
        return Register({key: _given(key, entry) for key, entry in content["signatures"].items()})
    except (ValueError, LookupError, TypeError, AttributeError) as error:
        raise InputError(
            source.name,
            f"the signatures of the last run cannot be read ({error}). Restore the file from a "
            "backup. Deleting it numbers every unit afresh.",
        ) from error


def _given(signature: str, entry: list[str]) -> Given:
    if list(map(type, entry)) != _FIELD_TYPES:
        raise ValueError(f"the entry of {signature} is damaged")
    parent, level, key, title, period, boxes, quantity, content, gone = entry
    is_fonds = Level(level) is Level.FONDS
    if is_fonds == bool(parent) or not (
        is_fonds or _STEP.fullmatch(signature.removeprefix(parent))
    ):
        raise ValueError(f"{signature} does not fit its parent")
    return Given(parent, Level(level), key, title, period, boxes, quantity, content, bool(gone))
