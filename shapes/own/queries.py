"""Makes the SPARQL in a steward's shapes stand alone, and refuses what cannot be run."""

import re
from collections.abc import Iterator

import pyoxigraph

from fondsgraph.model.graph import Graph, Triple, reached_from
from fondsgraph.model.terms import Iri, literal, plain
from fondsgraph.ontology.vocabulary import PREFIXES, TYPE, term
from fondsgraph.shapes.own.files import SHACL, Statements
from fondsgraph.shapes.own.syntax import SPARQL, sh

SELECT, ASK, _TARGET_TYPE = sh("select ask SPARQLTargetType")

_PREFIXES, _DECLARE, _PREFIX, _NAMESPACE = sh("prefixes declare prefix namespace")
_TOKEN = re.compile(
    r'"""(?:[^\\]|\\.)*?"""|"(?:[^"\\\n]|\\.)*"'
    r"|'''(?:[^\\]|\\.)*?'''|'(?:[^'\\\n]|\\.)*'"
    r"|(?P<iri><[^<>\"{}|^`\\\s]*>)|#[^\n\r]*|(?P<variable>[?$]\w+)|@[\w-]+"
    r"|(?P<prefix>[^\W\d_](?:[\w.-]*[\w-])?|):(?P<local>(?:[\w:%-]|\\.|\.(?=[\w:%-]))*)"
    r"|(?P<word>[^\W\d]\w*)",
    re.DOTALL,
)
_OWN_PREFIX = re.compile(r"PREFIX\s+([^\s:]*):\s*<([^>]*)>", re.IGNORECASE)


def complete_queries(statements: Statements) -> dict[Triple, list[Iri]]:
    """Give each query the prefixes that it uses. Returns the IRIs in each. Raises InputError."""
    graph, named = statements.graph, {}
    constraints, targets = graph.inverse(SPARQL), graph.inverse(term("sh:target"))
    for statement in [each for each in graph if each[1] in (SELECT, ASK)]:
        node, form, query = statement[0], statement[1], plain(statement[2])
        own = dict(_OWN_PREFIX.findall(query))
        prefixes = PREFIXES | {"sh": SHACL} | statements.places[statement][0].prefixes
        prefixes |= dict(_declared(graph, node)) | own
        tokens = list(_TOKEN.finditer(query))
        used = {token["prefix"] for token in tokens} & prefixes.keys() - own.keys()
        prologue = "".join(f"PREFIX {name}: <{prefixes[name]}> " for name in sorted(used))
        try:
            if unknown := {token["prefix"] for token in tokens} - {None, *prefixes}:
                raise ValueError(f"the prefix {min(map(str, unknown))}: is not declared")
            is_target = node in targets or _TARGET_TYPE in graph.values(node, TYPE)
            _try(prologue, query, tokens, is_target, selects_focus=is_target or node in constraints)
        except ValueError as error:
            raise statements.refusal(statement, f"the query cannot be run: {error}") from error
        graph.nodes[node][form] = [literal(prologue + query)]
        named[statement] = [
            Iri(token["iri"] or f"<{prefixes[token['prefix']]}{token['local']}>")
            for token in tokens
            if token["iri"] or token["local"]
        ]
    for described in graph.nodes.values():
        described.pop(_PREFIXES, None)
    return named


def _declared(graph: Graph, query: Iri) -> Iterator[tuple[str, str]]:
    named = graph.values(query, _PREFIXES)
    for holder in reached_from(named, lambda each: graph.values(each, term("owl:imports"))):
        for declaration in graph.values(holder, _DECLARE):
            if namespace := graph.text(declaration, _NAMESPACE):
                yield graph.text(declaration, _PREFIX) or "", namespace


def _try(
    prologue: str, query: str, tokens: list[re.Match[str]], is_target: bool, selects_focus: bool
) -> None:
    """Run a query on no data. Raises ValueError."""
    words = {token["word"].upper() for token in tokens if token["word"]}
    if outside := words & {"SERVICE", "FROM"}:
        raise ValueError(f"it has {min(outside)}, and nothing is ever fetched")
    if not is_target and (barred := words & {"MINUS", "VALUES"}):
        raise ValueError(f"SHACL allows no {min(barred)} in a constraint. Use FILTER")
    try:
        variables = _selected(f"{prologue}\n{query.replace('$PATH', '<p:p>')}")
    except SyntaxError as error:
        at = re.search(r"at (\d+):(\d+)", str(error))
        place = f" at its line {int(at[1]) - 1}, column {at[2]}" if at else f": {error}"
        raise ValueError(f"it is not valid SPARQL{place}") from error
    except RuntimeError as error:
        raise ValueError(str(error)) from error
    if selects_focus and pyoxigraph.Variable("this") not in variables:
        raise ValueError("it must be a SELECT that gives $this")


def _selected(query: str) -> list[pyoxigraph.Variable]:
    # An error's traceback must not keep the result, which only its own thread may free.
    result = pyoxigraph.Store().query(query)
    return result.variables if isinstance(result, pyoxigraph.QuerySolutions) else []


def with_values(query: str, values: dict[str, str]) -> str:
    """A query with terms in the place of some variables."""
    return _TOKEN.sub(lambda token: values.get((token["variable"] or "")[1:], token[0]), query)
