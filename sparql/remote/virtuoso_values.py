"""Spells VALUES so that Virtuoso gets it right inside UNION, OPTIONAL, EXISTS and MINUS.

It is right there beside a triple pattern that has one of its variables. Without one, it may drop a
whole UNION, or ignore the VALUES.
"""

from collections.abc import Iterator, Sequence

from fondsgraph.model.translations import N_
from fondsgraph.sparql.jobs import Token
from fondsgraph.sparql.remote.virtuoso_paths import refusal

_TESTS = ("EXISTS", "MINUS")
_SUBQUERY = ("{", "SELECT", "*", "{", "}", "}")


def with_exact_values(tokens: Sequence[Token]) -> list[Token]:
    """The same query, with some VALUES in subqueries. Raises QueryError."""
    # By their texts, since the VALUES of a word search has no depths of its own.
    ends, opened, around = dict[int, int](), list[int](), dict[int, list[int]]()
    for index, token in enumerate(tokens):
        if token.text == "{":
            opened.append(index)
        elif token.text == "}":
            ends[opened.pop()] = index
        elif token.text == "VALUES" and opened:
            around[index] = [*opened]
    kept = list(tokens)
    for start, braces in reversed(around.items()):
        end = ends[_next_brace(tokens, start)] + 1
        if _needs_subquery(tokens, start, end, {brace: ends[brace] for brace in braces}):
            added = [tokens[start]._replace(kind="mark", text=text) for text in _SUBQUERY]
            kept[start:end] = [*added[:4], *tokens[start:end], *added[4:]]
    return kept


def _needs_subquery(tokens: Sequence[Token], start: int, end: int, groups: dict[int, int]) -> bool:
    """`groups` has the braces around the VALUES, from the outermost. Raises QueryError."""
    variables, inner = _variables(tokens[start:end]), max(groups)
    is_trailing = tokens[inner + 1].text == "SELECT"
    if not is_trailing and not variables.isdisjoint(_in_triples(tokens, inner)):
        return False
    before = {tokens[brace - 1].text for brace in groups}
    after = {token.text for last in groups.values() for token in tokens[last + 1 : last + 2]}
    in_union = "UNION" in before | after
    test = next((brace for brace in groups if tokens[brace - 1].text in _TESTS), None)
    outside = _variables([*tokens[:test], *tokens[groups[test] :]]) if test else set()
    has_gaps = any(token.text == "UNDEF" for token in tokens[start:end])
    if (
        not variables.isdisjoint(outside)
        or (is_trailing and in_union)
        or (has_gaps and (in_union or "OPTIONAL" in before))
    ):
        mend = N_("Put it in one group with a triple pattern that has its variables")
        raise refusal(N_("this VALUES or word search"), mend)
    return in_union and not test


def _next_brace(tokens: Sequence[Token], start: int) -> int:
    return next(index for index in range(start, len(tokens)) if tokens[index].text == "{")


def _variables(tokens: Sequence[Token]) -> set[str]:
    return {token.text for token in tokens if token.kind == "variable"}


def _in_triples(tokens: Sequence[Token], brace: int) -> Iterator[str]:
    """The variables of a group's own triple patterns."""
    depth = tokens[brace].depth + 1
    for index in range(brace + 1, len(tokens)):
        token = tokens[index]
        if token.depth < depth:
            return
        if token.kind == "variable" and token.depth == depth and tokens[index - 1].text != "VALUES":
            yield token.text
