"""Keeps an extension's request hooks off the routes that have no need of them."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from flask import Flask


@contextmanager
def hooks_confined_to(app: Flask, *blueprints: str) -> Iterator[None]:
    """Hooks that are added to the application within the block run only for these blueprints.

    Extensions hook into every request, which would make a cached query take half as long again.
    """
    tables: tuple[dict[str | None, list[Any]], ...] = (
        app.before_request_funcs,
        app.after_request_funcs,
        app.teardown_request_funcs,
    )
    before = [len(table[None]) for table in tables]
    yield
    for table, count in zip(tables, before, strict=True):
        for blueprint in blueprints:
            table[blueprint] += table[None][count:]
        del table[None][count:]
