"""Importing this loads what each fork would load again: modules, mappings and shapes."""

from importlib import import_module

import fondsgraph
from benchmarks.arhinet_corpus import fonds_xml

for _module in (
    "fondsgraph.api.store",
    "fondsgraph.store.discovery.sparql.queries",
    "benchmarks.forks",
    "fondsgraph.sparql.columnar.loader",
    "fondsgraph.sparql.columnar.reader",
):
    import_module(_module)
fondsgraph.validate(fonds_xml(1, 5, 1).encode())
