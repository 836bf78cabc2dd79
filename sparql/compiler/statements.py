"""Compiles a whole query into one statement."""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from fondsgraph.model.errors import QueryError
from fondsgraph.model.notes import Note
from fondsgraph.model.translations import N_
from fondsgraph.ontology.vocabulary import TYPE, term
from fondsgraph.sparql.compiler import probes
from fondsgraph.sparql.compiler.context import Context, Vocabulary
from fondsgraph.sparql.compiler.narrowing import Seeds
from fondsgraph.sparql.compiler.parser import parsed
from fondsgraph.sparql.compiler.patterns import solutions
from fondsgraph.sparql.compiler.relations import Relation, order_by
from fondsgraph.sparql.compiler.scans import scan
from fondsgraph.sparql.compiler.syntax import Query, Triple, columns_of, triples_in, variables_in
from fondsgraph.sparql.jobs import CheckedQuery
from fondsgraph.sparql.literals import Kind

_UNWRITTEN = (TYPE, term("rdf:nil"))
_DESCRIPTION = Triple("?s", "?p", "?o")


class Statement(NamedTuple):
    """Each row has the `variables` as `Value.written` gives them.

    A graph is made of the rows by the `template`. ASK gives one row or none.
    """

    sql: str
    parameters: dict[str, str]
    variables: list[str]
    template: list[Triple]


def compiled(query: CheckedQuery, vocabulary: Vocabulary) -> Statement:
    """The statement for a valid query. Raises QueryError."""
    iris = {
        i for token in query.tokens if token.kind in ("iri", "hits") for i in token.text.split()
    }
    context = Context(vocabulary, iris.union(_UNWRITTEN), query.base)
    try:
        tree = parsed(query.tokens)
        uses = Counter(v for triple in triples_in(tree.select) for v in variables_in(triple))
        context.joined.update(variable for variable, count in uses.items() if count > 1)
        select = tree.select
        if tree.form == "ASK" and select.limit is None:
            select = replace(select, limit=1)
        rows, template = solutions(context, select, Seeds()), tree.template
    except RecursionError:
        raise QueryError(Note(N_("the query is nested too deeply"))) from None
    if tree.form == "ASK":
        return Statement(*context.statement(f"SELECT '' FROM {rows.source} LIMIT 1"), [], [])
    if tree.form == "DESCRIBE":
        rows, template = _described(rows, tree), [_DESCRIPTION]
    if tree.form == "SELECT":
        variables = columns_of(tree.select)
    else:
        named = (variable for triple in template for variable in variables_in(triple))
        variables = [variable for variable in dict.fromkeys(named) if variable[0] == "?"]
    terms = ", ".join(rows[variable].written for variable in variables) or "''"
    sql = f"SELECT {terms} FROM {rows.source} {order_by(rows.order)}"
    return Statement(*context.statement(sql), variables, template)


def _described(rows: Relation, tree: Query) -> Relation:
    """The triples of the resources that a query names, and of the blank nodes below them."""
    context = rows.context
    terms = [*rows.values] if tree.described is None else tree.described
    values = [context.constant(each) if each[0] == "<" else rows[each] for each in terms]
    nodes = ", ".join(["0", *filter(None, (value[Kind.NODE] for value in values))])
    name = context.name()
    context.table(
        f"""SELECT DISTINCT unnest([{nodes}]) AS reached FROM {rows.source}
        UNION SELECT node FROM {name} JOIN triples ON subject = reached WHERE node < 0""",
        name,
    )
    name, _ = context.stored(f"FROM {name}")
    few = probes.nodes_in(context, name, "reached")
    triples = scan(context, _DESCRIPTION, {} if few is None else {"?s": few})
    subject = str(triples["?s"][Kind.NODE])
    found = triples.where(f"{subject} IN (FROM {name})")
    found.order = ((subject, "ASC"),)
    return found
