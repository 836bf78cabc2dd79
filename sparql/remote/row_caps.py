"""Finds out whether a store has cut a result short. Many do so without a sign."""

from collections.abc import Callable, Mapping, Sequence

# No store is set to give fewer, and most look-ups are thus spared a request.
_LEAST_CAP = 10
_DIGITS = " ".join(f"<urn:fondsgraph:{digit}>" for digit in range(10))


def cap_up_to(count: int, rows_of: Callable[[str], Sequence[Mapping[str, object]]]) -> int | None:
    """The most rows that a store gives, unless it will give more than `count`.

    It is asked for one row more, from VALUES, so that the first query need not run again.
    """
    if count < _LEAST_CAP:
        return None
    tables = " ".join(f"VALUES ?d{place} {{ {_DIGITS} }}" for place in range(len(str(count))))
    rows = rows_of(f"SELECT ?d0 {{ {tables} }} LIMIT {count + 1}")
    return len(rows) if rows and "d0" in rows[0] and len(rows) <= count else None
