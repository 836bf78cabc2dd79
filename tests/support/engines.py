"""Any graph in the engine and in Oxigraph, the oracle, and their answers in one form."""

from fractions import Fraction
from functools import partial

import pyoxigraph
from pyoxigraph import (
    BlankNode,
    CanonicalizationAlgorithm,
    Literal,
    NamedNode,
    QueryResultsFormat,
    RdfFormat,
)

from fondsgraph.model.terms import XSD
from fondsgraph.sparql.columnar.loader import ColumnLoader
from fondsgraph.sparql.engine import Engine
from fondsgraph.sparql.guard import checked
from fondsgraph.sparql.jobs import COLUMN_FILE, JSON, N_TRIPLES, Job, Snapshot

EXACT = {"*": NamedNode("urn:exact:times"), "/": NamedNode("urn:exact:over")}
SAME = NamedNode("urn:same")
_NOTHING = pyoxigraph.Store()


class Engines:
    """A snapshot of some triples in a folder."""

    def __init__(self, triples, folder):
        lines = "".join(f"{triple} .\n" for triple in triples).encode()
        folder.mkdir(exist_ok=True)
        loader = ColumnLoader(folder / COLUMN_FILE)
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
        functions = {iri: partial(_exact, operator) for operator, iri in EXACT.items()}
        return comparable(self.oracle.query(text, custom_functions=functions | {SAME: _same}))


def _same(term):
    return term


def _exact(operator, *operands):
    """Oxigraph fails on many products and quotients of decimals, so the oracle gets its own."""
    if not all(isinstance(each, Literal) for each in operands):
        return None
    names = {each.datatype.value.removeprefix(XSD) for each in operands}
    query = "SELECT ({0} {2} {1} AS ?own) ({0} + {1} AS ?sum) {{}}".format(*operands, operator)
    own, are_numbers = next(_NOTHING.query(query))
    if not are_numbers or "decimal" not in names or not names <= {"integer", "decimal"}:
        return own
    one, other = (Fraction(each.value) for each in operands)
    if operator == "/" and not other:
        return None
    scaled = int((one * other if operator == "*" else one / other) * 10**18)
    whole, places = divmod(abs(scaled), 10**18)
    text = f"{'-' * (scaled < 0)}{whole}.{places:018}"
    return Literal(text, datatype=NamedNode(f"{XSD}decimal"))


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
    """The engines label a blank node differently."""
    return "_:" if isinstance(term, BlankNode) else str(term)
