"""Answers a query from a remote store as the embedded index would.

The store is asked only SELECT and ASK. What DESCRIBE means is each store's own choice, and
Virtuoso cuts a CONSTRUCT short without a sign, so graphs are put together here.
"""

import json
from collections import defaultdict
from collections.abc import Iterator
from functools import partial

import pyoxigraph
from pyoxigraph import (
    BlankNode,
    NamedNode,
    QueryBoolean,
    QueryResultsFormat,
    QuerySolutions,
    QueryTriples,
    Triple,
)

from fondsgraph.model.notes import Note
from fondsgraph.model.terms import Iri, local_name
from fondsgraph.model.translations import N_
from fondsgraph.sparql.compiler.parser import parsed
from fondsgraph.sparql.compiler.syntax import columns_of
from fondsgraph.sparql.datasets import closing
from fondsgraph.sparql.errors import RemoteRefusalError, SourceLostError, TooLargeError
from fondsgraph.sparql.inference.rewriting import rewritten
from fondsgraph.sparql.jobs import CheckedQuery, Job, RemoteGraph, text_of
from fondsgraph.sparql.remote import virtuoso
from fondsgraph.sparql.remote.client import RemoteClient, Reply, Row
from fondsgraph.sparql.remote.marks import read_marks
from fondsgraph.sparql.remote.row_caps import cap_up_to
from fondsgraph.sparql.remote.spelling import RemoteSpelling, VirtuosoSpelling

_DESCRIBED_A_REQUEST = 25
_FEW_IRIS = 500
_DIGITS = "fondsgraph_digits_of_"
_PLACEHOLDER = "urn:fondsgraph:variable:"


class RemoteReader:
    """Queries the store at an address. For one thread."""

    def __init__(self, address: str) -> None:
        self.address = address
        self._client = RemoteClient(address)
        self._has_met_store = False
        self._known: dict[tuple[RemoteGraph, Iri], bool] = {}

    def in_stated_terms(self, job: Job) -> tuple[CheckedQuery, list[str]]:
        """As `rewritten`, for this store."""
        return rewritten(job.query, partial(self._present, job), self._spelling)

    def _spelling(self) -> RemoteSpelling:
        return VirtuosoSpelling() if self._client.is_virtuoso else RemoteSpelling()

    def _present(self, job: Job, terms: set[Iri]) -> set[Iri]:
        """Asks once in each state, as a look at every triple would take too long."""
        source = job.source
        assert isinstance(source, RemoteGraph)
        known = {key: is_there for key, is_there in self._known.items() if key[0] == source}
        if unknown := [term for term in terms if (source, term) not in known]:
            for term in unknown:
                is_class = local_name(term)[0].isupper()
                ask = f"ASK {{ ?s a {term} }}" if is_class else f"ASK {{ ?s {term} ?o }}"
                reply = self._client.query(ask, source.graph, job.seconds)
                known[source, term] = bool(reply.boolean)
            self._check_mark(source)
            self._known = known
        return {term for term in terms if known[source, term]}

    def result(self, job: Job, sent: CheckedQuery) -> QuerySolutions | QueryBoolean | list[Triple]:
        """The result of a valid query, which is `sent` in its stated terms."""
        assert isinstance(job.source, RemoteGraph)
        if not self._has_met_store:
            self._check_mark(job.source)
            self._has_met_store = True
        requests = _Requests(self._client, job._replace(query=sent), job.source.graph)
        tree = parsed(job.query.tokens)
        try:
            if tree.form == "ASK":
                return requests.ask()
            if tree.form == "SELECT":
                return requests.select([variable[1:] for variable in columns_of(tree.select)])
            triples = requests.construct() if tree.form == "CONSTRUCT" else requests.describe()
            return list(dict.fromkeys(triples))
        except SyntaxError as error:
            raise RemoteRefusalError(
                Note(N_("the SPARQL store's reply is not valid: %(cause)s"), {"cause": str(error)})
            ) from error
        finally:
            self._check_mark(job.source)

    def _check_mark(self, source: RemoteGraph) -> None:
        if read_marks(self._client, source.graph).get(source.graph) != source.state:
            raise SourceLostError("the SPARQL store changed during the query")


class _Requests:
    """The requests for one query."""

    def __init__(self, client: RemoteClient, job: Job, graph: str) -> None:
        self._client, self._graph, self._seconds = client, graph, job.seconds
        self._prologue = f"BASE <{job.query.base}> " if job.query.base else ""
        self._tokens = list(job.query.tokens)
        self._booleans: set[str] = set()
        if client.is_virtuoso:
            self._booleans = virtuoso.boolean_variables(job.query.tokens)
            self._tokens = virtuoso.mended_query(self._tokens, self._few_iris)
        self._limit = next(
            (
                int(self._tokens[index + 1].text)
                for index, token in enumerate(self._tokens)
                if token.text == "LIMIT" and token.depth == 0
            ),
            None,
        )
        self._slice = ""
        if client.is_virtuoso and self._tokens[0].text != "ASK":
            self._tokens, self._slice = virtuoso.without_deep_slice(self._tokens)

    def ask(self) -> QuerySolutions | QueryBoolean:
        query = self._prologue + text_of(self._tokens)
        boolean = self._client.query(query, self._graph, self._seconds).boolean
        return _parsed({"head": {}, "boolean": boolean})

    def select(self, names: list[str]) -> QuerySolutions:
        return self._sliced(text_of(self._tokens), names)

    def construct(self) -> Iterator[Triple]:
        tokens = self._tokens
        start = 2 if tokens[1].text == "WHERE" else 1
        end = closing(tokens, start) + 1
        template = tokens[start:end]
        names = sorted({token.text[1:] for token in template if token.kind == "variable"})
        pattern = tokens[1:] if start == 2 else tokens[end:]
        stand_ins = {f"?{name}": f"<{_PLACEHOLDER}{index}>" for index, name in enumerate(names)}
        spelt = " ".join(stand_ins.get(token.text, token.text) for token in template)
        triples = pyoxigraph.Store().query(f"CONSTRUCT {spelt} WHERE {{}}")
        assert isinstance(triples, QueryTriples)
        shapes = [tuple(triple) for triple in triples]
        placeholders = [NamedNode(iri[1:-1]) for iri in stand_ins.values()]
        for solution in self._sliced(f"SELECT * {text_of(pattern)}", names):
            values = dict(zip(placeholders, solution, strict=True))
            fresh: dict[BlankNode, BlankNode] = defaultdict(BlankNode)
            for shape in shapes:
                s, p, o = (fresh[t] if type(t) is BlankNode else values.get(t, t) for t in shape)
                if isinstance(s, NamedNode | BlankNode) and isinstance(p, NamedNode) and o:
                    yield Triple(s, p, o)

    def describe(self) -> Iterator[Triple]:
        tokens = self._tokens
        end = 1
        while end < len(tokens) and tokens[end].kind != "word" and tokens[end].text != "{":
            end += 1
        targets, rest = tokens[1:end], tokens[end:]
        named = tokens if targets[0].text == "*" else targets
        names = sorted({token.text[1:] for token in named if token.kind == "variable"})
        iris = {token.text for token in targets if token.kind == "iri"}
        if rest:
            pattern = "" if rest[0].text in ("WHERE", "{") else "{}"
            found = [*self._sliced(f"SELECT * {pattern} {text_of(rest)}", names)]
            values = {str(term) for row in found for term in row if isinstance(term, NamedNode)}
            iris = values | iris if found else set()
        ordered = sorted(iris)
        for start in range(0, len(ordered), _DESCRIBED_A_REQUEST):
            batch = " ".join(ordered[start : start + _DESCRIBED_A_REQUEST])
            query = f"SELECT ?s ?p ?o WHERE {{ VALUES ?s {{ {batch} }} ?s ?p ?o }}"
            yield from (Triple(*row) for row in self._solutions(query, ["s", "p", "o"], None))

    def _few_iris(self, select: str) -> list[str] | None:
        query = f"{self._prologue}{select} LIMIT {_FEW_IRIS + 1}"
        reply = self._client.query(query, self._graph, self._seconds)
        terms = [term for row in reply.rows for term in row.values()]
        if len(terms) > _FEW_IRIS or any(term["type"] != "uri" for term in terms):
            return None
        return None if self._cut_at(reply) else [str(NamedNode(term["value"])) for term in terms]

    def _cut_at(self, reply: Reply) -> int | None:
        return cap_up_to(
            len(reply.rows),
            lambda query: self._client.query(query, self._graph, self._seconds).rows,
        )

    def _sliced(self, query: str, names: list[str]) -> QuerySolutions:
        whole = f"SELECT * {{ {{ {query} }} }} {self._slice}" if self._slice else query
        return self._solutions(whole, names, self._limit)

    def _solutions(self, query: str, names: list[str], limit: int | None) -> QuerySolutions:
        reply = self._client.query(self._prologue + query, self._graph, self._seconds)
        if self._client.is_virtuoso and (rounded := virtuoso.rounded_variables(reply.rows)):
            reply = self._with_all_digits(query, names, rounded)
        if len(reply.rows) != limit and (cap := self._cut_at(reply)):
            raise TooLargeError(
                Note(
                    N_(
                        "the SPARQL store gives at most %(most)s rows, and the result may have "
                        "more. Ask for it in parts, with ORDER BY, LIMIT and OFFSET."
                    ),
                    {"most": str(cap)},
                )
            )
        rows: list[Row] = [{name: row[name] for name in names if name in row} for row in reply.rows]
        if self._client.is_virtuoso:
            for row in rows:
                for name, term in row.items():
                    virtuoso.mend_term(term, name in self._booleans)
            virtuoso.respell_values(term for row in rows for term in row.values())
        solutions = _parsed({"head": {"vars": names}, "results": {"bindings": rows}})
        assert isinstance(solutions, QuerySolutions)
        return solutions

    def _with_all_digits(self, query: str, names: list[str], rounded: list[str]) -> Reply:
        """Ask again, with the text of each number beside it."""
        selected = [f"?{name}" for name in names]
        selected += (f"(STR(?{name}) AS ?{_DIGITS}{name})" for name in rounded)
        whole = f"{self._prologue}SELECT {' '.join(selected)} {{ {{ {query} }} }}"
        reply = self._client.query(whole, self._graph, self._seconds)
        for row in reply.rows:
            for name in set(rounded).intersection(virtuoso.rounded_variables([row])):
                row[name]["value"] = row[_DIGITS + name]["value"]
        return reply


def _parsed(result: dict[str, object]) -> QuerySolutions | QueryBoolean:
    return pyoxigraph.parse_query_results(json.dumps(result), QueryResultsFormat.JSON)
