"""Puts names in the order of a language, and codes in the order of their numbers.

The collations are ICU's, as DuckDB has them built in. Each call is a query, so ask for many keys.
"""

import atexit
import json
import re
import threading
from collections.abc import Iterable, Sequence
from functools import cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

BY_CODE = "root"
"""Stands for a language. Codes sort alike for every reader: 2, 2а, 3, 10."""

NO_TEXT = b"\xff\xff\xff"
"""The key of what has no text. It sorts last, since no ICU key begins so."""

# Titles begin with quotes and brackets, which nobody looks under.
_PASSED_OVER = " \t\r\n\"'„“”‘’«»(["
_NUMBER = re.compile(r"\d{1,99}")
_TEXTS_A_QUERY = 20_000
# One JSON text goes in many times faster than a Python list.
_KEYS = """SELECT string_agg(icu_sort_key(nfc_normalize(text), $language), ' ' ORDER BY place)
    FROM unnest(from_json($texts, '["VARCHAR"]')) WITH ORDINALITY AS texts (text, place)"""
_BEGINNING = """
    string_agg(rpad(icu_sort_key(text, '{}'), $digits::INTEGER, '0'), '' ORDER BY place)"""
_BEGINNINGS = """SELECT {} FROM (SELECT nfc_normalize(text) AS text, place
    FROM unnest(from_json($texts, '["VARCHAR"]')) WITH ORDINALITY AS texts (text, place))"""

_in_use = threading.RLock()


def collation_keys(texts: Iterable[str], language: str) -> dict[str, bytes]:
    """A key to sort each text by, as readers of a language expect them. 2 comes before 10."""
    distinct, keys = [*dict.fromkeys(texts)], dict[str, bytes]()
    for start in range(0, len(distinct), _TEXTS_A_QUERY):
        batch = distinct[start : start + _TEXTS_A_QUERY]
        spelt = [_with_lengths(_trimmed(text)) for text in batch]
        given = {"language": language, "texts": json.dumps(spelt)}
        with _in_use:
            ((found,),) = _connection().execute(_KEYS, given).fetchall()
        keys.update(zip(batch, map(bytes.fromhex, found.split(" ")), strict=True))
    return keys


def key_beginnings(texts: Sequence[str | None], languages: Sequence[str], size: int) -> list[bytes]:
    """For each language, the first `size` bytes of every text's key, padded with zeros and joined.

    They hold only for the same `collation_version`.
    """
    import numpy as np

    # Each letter takes a byte or more, and the last one may be half of a pair such as "ch".
    start = re.compile(rf"(?:\W*\w){{{size + 4}}}\d*|.*", re.DOTALL).match
    starts = {text: (start(_trimmed(text)) or [""])[0] for text in {*filter(None, texts)}}
    places = {each: place for place, each in enumerate({*starts.values()}, 1)}
    order = np.array([places[starts[text]] if text else 0 for text in texts], np.intp)
    given = {"texts": json.dumps([*map(_with_lengths, places)]), "digits": 2 * size}
    with _in_use:
        query = _BEGINNINGS.format(", ".join(map(_BEGINNING.format, languages)))
        found = (
            _connection().execute(query, given).fetchall()[0] if places else [""] * len(languages)
        )
    last = NO_TEXT.ljust(size, b"\0")
    return [
        np.frombuffer(last + bytes.fromhex(keys), f"V{size}")[order].tobytes() for keys in found
    ]


def collation_version() -> str:
    """Changes when the keys may."""
    import duckdb

    return duckdb.__version__


def _trimmed(text: str) -> str:
    return text.lstrip(_PASSED_OVER) or text


def _with_lengths(text: str) -> str:
    """DuckDB compares digit by digit. With its length in front, a longer number comes later."""
    return _NUMBER.sub(_with_length, text)


def _with_length(number: re.Match[str]) -> str:
    digits = str(int(number[0]))
    return f"{len(digits):02}{digits}"


@cache
def _connection() -> "DuckDBPyConnection":
    import duckdb  # most commands sort nothing

    # Python would abort if it exited while a thread of the server was inside DuckDB.
    atexit.register(_in_use.acquire)
    return duckdb.connect(config={"threads": 1, "enable_external_access": False})
