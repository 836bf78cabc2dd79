"""The query page. The query is in its address, so that the address is the link to share."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from flask import Response, abort, jsonify, render_template, request
from pyoxigraph import QueryBoolean, QueryResultsFormat, RdfFormat, parse, parse_query_results

from fondsgraph.model.errors import QueryError, StoreError
from fondsgraph.model.terms import Iri, LiteralTerm, Term, datatype_of, is_iri, plain
from fondsgraph.ontology import iris
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.turtle import prefixed_name
from fondsgraph.server.context import site
from fondsgraph.server.error_pages import words_of
from fondsgraph.server.portal.examples import fitted_examples, with_answers
from fondsgraph.server.portal.labels import code_label, name_of, term_label
from fondsgraph.server.portal.links import Paging, address_of
from fondsgraph.server.portal.query_terms import unbound_variables, unused_terms, used_terms
from fondsgraph.server.sparql import run_for_request
from fondsgraph.server.sparql.service import status_of
from fondsgraph.store.catalogue.database import base_iri
from fondsgraph.store.discovery.navigation import public_resources_at

_ROWS_A_PAGE = 100
_NUMERIC = ("integer", "decimal", "double", "float")

_Terms = Sequence[Term | None]


@dataclass(frozen=True, slots=True)
class _Cell:
    """A value. For an IRI that has a label, `text` is that label and `detail` the IRI's end."""

    text: str = ""
    address: str | None = None
    detail: str | None = None
    is_number: bool = False


@dataclass(frozen=True, slots=True)
class _Table:
    """One page of an answer."""

    columns: Sequence[str]
    rows: list[list[_Cell]]
    total: int
    is_graph: bool


def query() -> tuple[str, int]:
    """The form and the examples, with the answer to `query` or to the `example` of that name."""
    examples = {example.name: example for example in fitted_examples()}
    text = request.args.get("query", "")
    if name := request.args.get("example"):
        text = examples[name].text if name in examples else abort(404)
    paging = Paging.asked(_ROWS_A_PAGE, anchor="answer")
    answer, unused, unbound, failure, status = None, [], {}, None, 200
    try:
        if text.strip():
            answer = _answer(text, paging)
            is_empty = not (answer.total if isinstance(answer, _Table) else answer)
            unused = [term for term in unused_terms(text) if is_empty or not term.is_defined]
            unbound = unbound_variables(text)
    except (QueryError, StoreError) as error:
        failure, status = words_of(error), status_of(error)
    page = render_template(
        "portal/query.html",
        examples=with_answers([*examples.values()]),
        unused=unused,
        unbound=unbound,
        text=text,
        answer=answer,
        failure=failure,
        paging=paging,
    )
    return page, status


def terms() -> Response:
    """The classes and properties that the page offers to complete."""
    try:
        used = used_terms()
    except (QueryError, StoreError) as error:
        abort(status_of(error), words_of(error))
    listed = [
        {"name": prefixed_name(term), "kind": kind, "label": term_label(term)}
        for term, kind in sorted(used.items(), key=lambda pair: prefixed_name(pair[0]))
    ]
    return jsonify(terms=listed)


def _answer(text: str, paging: Paging) -> _Table | bool:
    body, media_type = run_for_request(text, QueryResultsFormat.JSON.media_type)
    is_graph = media_type == RdfFormat.TURTLE.media_type
    found: Iterator[object]
    if is_graph:
        columns, found = ["subject", "predicate", "object"], parse(body, RdfFormat.TURTLE)
    else:
        results = parse_query_results(body, QueryResultsFormat.JSON)
        if isinstance(results, QueryBoolean):
            return bool(results)
        columns, found = [variable.value for variable in results.variables], results
    rows, total, wanted = [], 0, range(paging.rows.start, paging.rows.stop)
    for row in found:
        if total in wanted:
            terms = (row[column] for column in range(len(columns)))
            rows.append([None if term is None else _as_term(term) for term in terms])
        total += 1
    return _Table(columns, _cells(rows), total, is_graph)


def _as_term(value: object) -> Term:
    text = str(value)
    return LiteralTerm(text) if text.startswith('"') else Iri(text)


def _cells(rows: Sequence[_Terms]) -> list[list[_Cell]]:
    with site().repository.catalogue.reading() as db:
        minter = Minter(base_iri(db))
        ours = {
            Iri(term) for row in rows for term in row if term and term.startswith(minter.prefix)
        }
        public = public_resources_at(db, (minter.path_of(iris.whole(term)) for term in ours))

    def cell(term: Term | None) -> _Cell:
        if term is None:
            return _Cell()
        if not is_iri(term):
            return _Cell(plain(term), is_number=datatype_of(term) in _NUMERIC)
        if term in ours and (resource := public.get(minter.path_of(iris.whole(term)))):
            return _Cell(name_of(resource), address_of(resource.path), minter.path_of(term))
        return _Cell(code_label(term) or prefixed_name(term))

    return [[cell(term) for term in row] for row in rows]
