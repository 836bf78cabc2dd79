"""Puts names in the order of a language, and codes in the order of their numbers.

The collations are ICU's, as DuckDB has them built in. Each call is a query, so ask for many keys.
"""

import atexit
import json
import re
import threading
from collections.abc import Iterable
from functools import cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

BY_CODE = "root"
"""Stands for a language. Codes sort alike for every reader: 2, 2а, 3, 10."""

# Titles begin with quotes and brackets, which nobody looks under.
_PASSED_OVER = " \t\r\n\"'„“”‘’«»(["
_NUMBER = re.compile(r"\d{1,99}")
_TEXTS_A_QUERY = 20_000
# One JSON text goes in many times faster than a Python list.
_KEYS = """SELECT string_agg(icu_sort_key(nfc_normalize(text), $language), ' ' ORDER BY place)
    FROM unnest(from_json($texts, '["VARCHAR"]')) WITH ORDINALITY AS texts (text, place)"""

_in_use = threading.RLock()


def collation_keys(texts: Iterable[str], language: str) -> dict[str, bytes]:
    """A key to sort each text by, as readers of a language expect them. 2 comes before 10."""
    distinct, keys = [*dict.fromkeys(texts)], dict[str, bytes]()
    for start in range(0, len(distinct), _TEXTS_A_QUERY):
        batch = distinct[start : start + _TEXTS_A_QUERY]
        spelt = [_NUMBER.sub(_with_length, text.lstrip(_PASSED_OVER) or text) for text in batch]
        given = {"language": language, "texts": json.dumps(spelt)}
        with _in_use:
            ((found,),) = _connection().execute(_KEYS, given).fetchall()
        keys.update(zip(batch, map(bytes.fromhex, found.split(" ")), strict=True))
    return keys


def _with_length(number: re.Match[str]) -> str:
    """DuckDB compares digit by digit. With its length in front, a longer number comes later."""
    digits = str(int(number[0]))
    return f"{len(digits):02}{digits}"


@cache
def _connection() -> "DuckDBPyConnection":
    import duckdb  # most commands sort nothing

    # Python would abort if it exited while a thread of the server was inside DuckDB.
    atexit.register(_in_use.acquire)
    return duckdb.connect(config={"threads": 1, "enable_external_access": False})
