"""Any graph in the engine and in Oxigraph, the oracle, and their answers in one form."""

import re
from contextlib import contextmanager
from unittest.mock import patch

import pyoxigraph
from pyoxigraph import (
    CanonicalizationAlgorithm,
    QueryResultsFormat,
    RdfFormat,
)

from fondsgraph.sparql.columnar.loader import ColumnLoader
from fondsgraph.sparql.compiler import probes, sql
from fondsgraph.sparql.engine import Engine
from fondsgraph.sparql.guard import checked
from fondsgraph.sparql.jobs import COLUMN_FILE, JSON, N_TRIPLES, Job, Snapshot

_NEGATIVE_ZERO = re.compile(r'^"-0"(?=\^\^.*#(float|double)>)')


@contextmanager
def as_if_large(few):
    """Probe a small graph too, and give up past `few` nodes. None leaves all as it is."""
    if few is None:
        yield
        return
    with (
        patch.multiple(probes, FEW=few, SMALL_GRAPH=0),
        patch.multiple(sql, _SPARE=2, _SPARE_EACH=1),
    ):
        yield


class Engines:
    """A snapshot of some triples in a folder."""

    def __init__(self, triples, folder):
        lines = "".join(f"{triple} .\n" for triple in triples).encode()
        folder.mkdir(exist_ok=True)
        loader = ColumnLoader(folder / COLUMN_FILE, is_small=len(triples) < 1000)
        loader.add(lines)
        loader.finish()
        quads = list(pyoxigraph.parse(lines, RdfFormat.N_TRIPLES, lenient=True))
        self.oracle = pyoxigraph.Store()
        self.oracle.extend(quads)
        self.source = Snapshot(folder.name, str(folder))
        self.engine = Engine()

    def outcome(self, text, source=None):
        """What the product makes of a query, and its answer."""
        query = checked(text)
        media_type = JSON if JSON in query.media_types else N_TRIPLES
        outcome = self.engine.run(Job(query, media_type, source or self.source, None, False))
        if media_type == N_TRIPLES:
            return outcome, comparable(pyoxigraph.parse(outcome.body, RdfFormat.N_TRIPLES))
        result = pyoxigraph.parse_query_results(outcome.body, QueryResultsFormat.JSON)
        return outcome, comparable(result)

    def texts(self, select, prologue=""):
        """The rows of what follows SELECT, as the texts of their terms. None is unbound."""
        job = Job(checked(f"{prologue} SELECT {select}"), JSON, self.source, None, False)
        rows = pyoxigraph.parse_query_results(self.engine.run(job).body, QueryResultsFormat.JSON)
        return [tuple(term and term.value for term in row) for row in rows]

    def expected(self, text):
        """Oxigraph's answer."""
        return comparable(self.oracle.query(text))


def comparable(result):
    """A truth value, a list of rows, or a set of triples with canonical blank nodes."""
    if isinstance(result, pyoxigraph.QueryBoolean):
        return bool(result)
    if isinstance(result, pyoxigraph.QuerySolutions):
        names = sorted(result.variables, key=str)
        return [
            tuple((n.value, shown(row[n])) for n in names if row[n] is not None) for row in result
        ]
    graph = pyoxigraph.Dataset(pyoxigraph.Quad(t.subject, t.predicate, t.object) for t in result)
    graph.canonicalize(CanonicalizationAlgorithm.UNSTABLE)
    return set(map(str, graph))


def shown(term):
    """The engines label a blank node differently, and either zero may stand for both."""
    text = str(term)
    return "_:" if text[0] == "_" else _NEGATIVE_ZERO.sub('"0"', text)
