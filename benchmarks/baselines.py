"""What the libraries do on their own: `python -m benchmarks.baselines JOB FROM TO`."""

import sys
from pathlib import Path


def validate(triples: str, shapes: str) -> None:
    """rdflib parse and pySHACL."""
    import pyshacl
    import rdflib

    conforms, _, text = pyshacl.validate(rdflib.Graph().parse(triples), shacl_graph=shapes)
    assert conforms, text


def load(triples: str, folder: str) -> None:
    """Bulk load and optimize."""
    import pyoxigraph

    store = pyoxigraph.Store(folder)
    store.bulk_load(path=triples)
    store.optimize()


def dump(folder: str, out: str) -> None:
    """Write all of a store as Turtle."""
    import pyoxigraph

    pyoxigraph.Store.read_only(folder).dump(Path(out), from_graph=pyoxigraph.DefaultGraph())


if __name__ == "__main__":
    {"validate": validate, "load": load, "dump": dump}[sys.argv[1]](*sys.argv[2:])
