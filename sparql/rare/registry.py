"""Gives a connection the SQL function `in_python(name, operands)`, once a row needs it."""

import hashlib
from collections.abc import Callable

import duckdb
from duckdb.func import FunctionNullHandling

from fondsgraph.sparql.rare import calculator, matching

NOT_REGISTERED = "the Python functions are not registered"
STAND_IN = f"CREATE TEMP MACRO in_python(name, operands) AS error('{NOT_REGISTERED}')::VARCHAR"
"""Registering a function imports NumPy, so this macro takes its place until it is called."""

_FUNCTIONS: dict[str, Callable[..., str | None]] = {
    "calculate": calculator.payload,
    "sort key": calculator.sort_key,
    "scaled": calculator.scaled,
    "matches": matching.matches,
    "replaced": matching.replaced,
    "upper": str.upper,
    "sha384": lambda text: hashlib.sha384(text.encode()).hexdigest(),
    "sha512": lambda text: hashlib.sha512(text.encode()).hexdigest(),
}


def register(db: duckdb.DuckDBPyConnection) -> None:
    """Replace the STAND_IN with the function itself."""
    db.execute("DROP MACRO temp.in_python")
    special = FunctionNullHandling.SPECIAL  # lets it return NULL
    db.create_function(
        "in_python", _call, ["VARCHAR", "VARCHAR[]"], "VARCHAR", null_handling=special
    )


def _call(name: str, operands: list[str | None]) -> str | None:
    return None if None in operands else _FUNCTIONS[name](*operands)
