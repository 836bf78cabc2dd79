"""FROM, FROM NAMED and GRAPH. There is one graph, so they are rewritten before an engine runs."""

from collections.abc import Iterator, Sequence

from fondsgraph.model.errors import QueryError
from fondsgraph.model.notes import Note
from fondsgraph.model.translations import N_
from fondsgraph.sparql.jobs import CheckedQuery, Token

_NO_SOLUTION = (("word", "FILTER"), ("mark", "("), ("number", "1"), ("mark", "="), ("number", "0"))


def names_under(address: str) -> tuple[str, ...]:
    """The IRIs that name the public graph of a site: its address, and those of its dataset."""
    root = address.removesuffix("/")
    return f"{root}/", root, f"{root}/.well-known/void#dataset", f"{root}/dataset"


def mentions_graphs(query: CheckedQuery) -> bool:
    """Whether the query or its request names a graph, or asks for one."""
    return any(query.dataset) or any(token.text in ("FROM", "GRAPH") for token in query.tokens)


def on_default_graph(query: CheckedQuery) -> CheckedQuery:
    """A valid query, rewritten so that it reads only the default graph.

    Raises QueryError if it names another graph than the public one.
    """
    if not mentions_graphs(query):
        return query
    names = query.graph_names
    tokens, default, named = _without_from(query.tokens)
    if any(query.dataset):  # the protocol's parameters take the place of FROM
        default, named = map(list, query.dataset)
    graphs = [tokens[place + 1] for place, token in enumerate(tokens) if token.text == "GRAPH"]
    for iri in (*default, *named, *(each.text[1:-1] for each in graphs if each.kind == "iri")):
        if iri not in names:
            cause = Note(N_("there is no graph <%(iri)s>"), {"iri": iri[:500]})
            if names:
                advice = N_("%(cause)s. The public graph is the default graph, or <%(iri)s>")
                cause = Note(advice, {"cause": cause, "iri": names[0]})
            raise QueryError(cause)
    # Without FROM NAMED, the public graph is a named graph only for a query that uses its name.
    used = {token.text for token in tokens}
    offered = [f"<{iri}>" for iri in names if iri in named or (not named and f"<{iri}>" in used)]
    rewritten = _rewritten(tokens, offered, default_is_empty=bool(named) and not default)
    return query._replace(tokens=tuple(rewritten))


def without_graphs(tokens: Sequence[Token]) -> list[Token]:
    """Tokens with the same variables in scope, which the compiler's parser can read."""
    return _rewritten(_without_from(tokens)[0], [], default_is_empty=False)


def _without_from(tokens: Sequence[Token]) -> tuple[list[Token], list[str], list[str]]:
    """The other tokens, the IRIs after FROM, and those after FROM NAMED."""
    kept, default, named = list[Token](), list[str](), list[str]()
    rest = iter(tokens)
    for token in rest:
        if token.text != "FROM":
            kept.append(token)
        elif (graph := next(rest)).text == "NAMED":
            named.append(next(rest).text[1:-1])
        else:
            default.append(graph.text[1:-1])
    return kept, default, named


def _rewritten(tokens: Sequence[Token], offered: list[str], default_is_empty: bool) -> list[Token]:
    result: list[Token] = []
    place = 0
    while place < len(tokens):
        token = tokens[place]
        if token.text == "GRAPH":
            end = closing(tokens, place + 2)
            group = _rewritten(tokens[place + 2 : end + 1], offered, default_is_empty=False)
            result += _in_graph(tokens[place + 1], group, offered)
            place = end + 1
        elif token.text == "VALUES" or (token.text == "CONSTRUCT" and tokens[1].text == "{"):
            # These braces hold no pattern.
            start = next(n for n in range(place, len(tokens)) if tokens[n].text == "{")
            end = closing(tokens, start)
            result += tokens[place : end + 1]
            place = end + 1
        elif token.text == "CONSTRUCT" and default_is_empty:
            # The short form has no room for a filter, so spell its template out.
            start = next(n for n in range(place, len(tokens)) if tokens[n].text == "{")
            result += [token, *tokens[start : closing(tokens, start) + 1]]
            place += 1
        else:
            result.append(token)
            if default_is_empty and token.text == "{" and _has_triples(tokens, place):
                result += _no_solution(token)
            place += 1
    return result


def _in_graph(name: Token, group: list[Token], offered: list[str]) -> Iterator[Token]:
    """The group by itself, or beside the names that the variable of GRAPH takes."""
    if name.kind == "iri":
        yield from group
        return
    opening, end = group[0], group[-1]
    inner = [token._replace(depth=token.depth + 1) for token in (name, *group)]
    variable, brace = inner[:2]
    yield opening
    if offered:
        yield from (variable._replace(kind="word", text="VALUES"), variable, brace)
        yield from (brace._replace(kind="iri", text=iri, depth=brace.depth + 1) for iri in offered)
        yield inner[-1]
    else:
        # An outside store may refuse an empty VALUES, or a selected variable that no pattern has.
        yield from (variable, variable._replace(kind="word", text="a"), variable)
        yield from _no_solution(opening)
    yield from (*inner[1:], end)


def _no_solution(opening: Token) -> Iterator[Token]:
    """A filter that nothing passes, for the group that a brace opens."""
    for kind, text in (*_NO_SOLUTION, ("mark", ")")):
        depth = opening.depth + (2 if text in "1=0" else 1)
        yield Token(kind, text, opening.offset, depth, text != "FILTER")


def _has_triples(tokens: Sequence[Token], opening: int) -> bool:
    """Whether a group has triple patterns of its own, outside the groups within it."""
    in_clause = False
    for token in tokens[opening + 1 : closing(tokens, opening)]:
        if token.depth > tokens[opening].depth + 1:
            continue
        if token.text == "SELECT":
            return False
        if token.text in ("FILTER", "BIND", "VALUES", "GRAPH"):
            in_clause = True
        elif token.text == "}" or (token.text == ")" and token.in_expression):
            in_clause = False
        elif not in_clause and token.kind != "word" and token.text not in ("{", "."):
            return True
    return False


def closing(tokens: Sequence[Token], opening: int) -> int:
    """The place of the bracket that closes the one at a place."""
    depth = tokens[opening].depth
    return next(n for n in range(opening + 1, len(tokens)) if tokens[n].depth == depth)
