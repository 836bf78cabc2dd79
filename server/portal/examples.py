"""The example queries that find something in the served store, with its own titles and years."""

import json
import re
from dataclasses import replace
from threading import Lock
from weakref import WeakKeyDictionary

import numpy as np

from fondsgraph.examples import ExampleQuery, example_queries
from fondsgraph.model.errors import QueryError, StoreError
from fondsgraph.model.terms import literal
from fondsgraph.schemas.formats import format_names
from fondsgraph.server.context import site
from fondsgraph.server.languages import language
from fondsgraph.server.sparql import run_for_request
from fondsgraph.sparql.jobs import JSON
from fondsgraph.store.catalogue.database import Database, current_state
from fondsgraph.store.discovery.arrangement import arrangement
from fondsgraph.store.discovery.columns import columns
from fondsgraph.store.discovery.lookups import has_title
from fondsgraph.store.discovery.navigation import resources_with_ids
from fondsgraph.store.repository import Repository

# What the example files take from the invented records.
_FONDS, _FILE, _YEAR, _DECADE = "Ogledni vodovod Đakovo", "Vodotoranj", "1960", "195"

_lock = Lock()
_answered: WeakKeyDictionary[Repository, dict[str, tuple[bool, str]]] = WeakKeyDictionary()
"""By the text of a query, whether it found something, and in which state."""


def fitted_examples() -> list[ExampleQuery]:
    """Every example in the reader's language, with this store's values for the invented ones."""
    examples = [example.translated(language()) for example in example_queries()]
    with site().repository.catalogue.reading() as db:
        values = _own_values(db)
    if not values:
        return examples
    invented = re.compile("|".join(map(re.escape, values)))
    texts = ((e, invented.sub(lambda old: values[old[0]], e.text)) for e in examples)
    return [replace(example, text=text) for example, text in texts]


def with_answers(examples: list[ExampleQuery]) -> list[ExampleQuery]:
    """Those that find something. All do, as far as is known, while the endpoint fails.

    Asking them all takes a second, so one that had an answer is not asked again after a change.
    """
    repository = site().repository
    with repository.catalogue.reading() as db:
        table, state = columns(db), current_state(db)[1]
    present = {table.names[number] for number in np.flatnonzero(np.bincount(table["format"]))}
    absent = set(format_names()) - present
    examples = [e for e in examples if e.name.partition("-")[0] not in absent]
    with _lock:
        before, now = _answered.get(repository, {}), {}
        for text in (example.code for example in examples):
            has_answer, when = before.get(text, (False, ""))
            try:
                now[text] = (has_answer or (when != state and _finds_something(text)), state)
            except (QueryError, StoreError):
                return examples
        _answered[repository] = now if present - {""} else {}
    return [example for example in examples if now[example.code][0]]


def _finds_something(query: str) -> bool:
    """Asks for its pattern alone, as sorting and counting the rows would take far longer."""
    prologue, _, rest = f"\n{query}".partition("\nSELECT ")
    pattern = rest[rest.index("{") : rest.rindex("}") + 1]
    return bool(json.loads(run_for_request(f"{prologue}\nASK {pattern}", JSON).body)["boolean"])


def _own_values(db: Database) -> dict[str, str]:
    table, arranged = columns(db), arrangement(db)
    if not table["unit"].any() or has_title(db, _FONDS):
        return {}
    largest = int(np.argmax(arranged.sizes * table["unit"]))
    hierarchy = arranged.hierarchy(largest)
    deepest = int(hierarchy[np.argmax(arranged.depths[hierarchy])])
    fonds, file = resources_with_ids(db, [largest, deepest])
    values = {
        literal(_FONDS): literal(fonds.label or ""),
        literal(_FILE): literal(file.label or ""),
    }
    own = {str(old): str(new) for old, new in values.items()}
    dated = (unit.start_year for unit in (fonds, file) if unit.start_year)
    if 1000 <= (year := next(dated, 0)) <= 9999:
        own |= {_YEAR: str(year)} | {_DECADE + end: f"{year // 10}{end}" for end in "09"}
    return own
