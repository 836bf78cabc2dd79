"""Importing this loads what each fork would load again: modules, mappings and shapes."""

from importlib import import_module

import fondsgraph
from benchmarks.arhinet_corpus import fonds_xml

for _module in (
    "fondsgraph.api.store",
    "fondsgraph.store.sparql.queries",
    "benchmarks.forks",
    "fondsgraph.store.sparql.columnar.loader",
    "fondsgraph.store.sparql.columnar.reader",
):
    import_module(_module)
fondsgraph.validate(fonds_xml(1, 5, 1).encode())
