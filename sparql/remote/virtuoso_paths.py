"""Spells a property path with `+`, `*` or `?` so that Virtuoso gives each pair of ends once.

Left to itself it gives a node once for each route to it. Its own option TRANSITIVE does not, but
never comes back to the start of a cycle. So `+` becomes one step and then a `*`.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import count, pairwise

from fondsgraph.model.errors import QueryError
from fondsgraph.model.notes import Note
from fondsgraph.model.translations import N_
from fondsgraph.ontology.vocabulary import PARENT, term
from fondsgraph.sparql.compiler.cursor import Cursor
from fondsgraph.sparql.compiler.paths import is_repeated
from fondsgraph.sparql.compiler.syntax import Path
from fondsgraph.sparql.jobs import Token

FewIris = Callable[[str], list[str] | None]
"""Asks the store a SELECT of one variable. None unless the answer is a few IRIs."""

MOST_ROWS = 2**31 - 1
"""The largest LIMIT and OFFSET that it adds up."""

# These have no cycles and one route between two units, so the option alone is exact.
_TREES = (PARENT, term("rico:directlyIncludes"))
_AFTER_STATEMENT = (".", "{", "FILTER", "BIND", "VALUES", "OPTIONAL", "MINUS", "LATERAL")


def with_exact_paths(tokens: Sequence[Token], few_iris: FewIris) -> list[Token]:
    """The same query, with one token for each statement that it respells. Raises QueryError."""
    kept, done, opened = list[Token](), 0, list[int]()
    variables = (f"?fondsgraph_stop_{number}" for number in count())
    for index, token in enumerate(tokens):
        if token.text == "{":
            opened.append(index)
        elif token.text == "}":
            opened.pop()
        elif _is_repeat(tokens, index):
            within = {tokens[brace - 1].text for brace in opened}
            if token.text != "?" and "OPTIONAL" in within:
                mend = N_("Write a UNION of the path and of FILTER NOT EXISTS with it")
                raise refusal(N_("a + or * path inside OPTIONAL"), mend)
            start, end = _statement_at(tokens, opened[-1], index)
            if any(each.kind == "blank" or each.text == "[" for each in tokens[start:end]):
                if tokens[index - 1].text not in _TREES:
                    raise refusal(
                        N_("a +, * or ? path beside a blank node"), N_("Use a variable for it")
                    )
            elif index >= done:
                # It gets VALUES wrong within UNION, EXISTS and MINUS.
                writer = _Writer(variables, None if opened[1:] else few_iris)
                is_test = not within.isdisjoint(("EXISTS", "MINUS"))
                text = " ".join(writer.statement(tokens[start:end], is_test))
                kept += [*tokens[done:start], tokens[start]._replace(kind="mark", text=text)]
                done = end + (tokens[end].text == ".")
    return [*kept, *tokens[done:]]


def refusal(what: str, mend: str) -> QueryError:
    """The error for what Virtuoso gets wrong in any spelling."""
    text = N_("the SPARQL store, Virtuoso, can lose or repeat rows of %(what)s. %(mend)s.")
    return QueryError(Note(text, {"what": Note(what), "mend": Note(mend)}))


def _is_repeat(tokens: Sequence[Token], index: int) -> bool:
    token, before = tokens[index], tokens[index - 1]
    is_after_path = before.kind == "iri" or before.text in (")", "a")
    return token.text in ("+", "*", "?") and not token.in_expression and is_after_path


def _statement_at(tokens: Sequence[Token], brace: int, index: int) -> tuple[int, int]:
    """Where a subject with its properties starts and ends, in the group that a brace opens."""
    depth, start, in_clause = tokens[brace].depth + 1, brace + 1, False
    for place in range(brace + 1, len(tokens)):
        token = tokens[place]
        if token.depth > depth:
            continue
        if place > index and (token.depth < depth or token.text in _AFTER_STATEMENT):
            break
        if token.text in (".", "}") or (in_clause and token.text == ")"):
            start, in_clause = place + 1, False
        in_clause = in_clause or token.text in ("FILTER", "BIND")
    return start, place


class _Writer:
    """Writes the patterns of one statement."""

    def __init__(self, new_variables: Iterator[str], few_iris: FewIris | None) -> None:
        self._variables, self._few_iris = new_variables, few_iris

    def statement(self, tokens: Sequence[Token], is_test: bool) -> Iterator[str]:
        """A pattern for each property and object. `is_test` is true within EXISTS and MINUS."""
        cursor = Cursor(tokens)

        def node() -> str:
            if cursor.next.text == "(":
                raise refusal(N_("a +, * or ? path beside a list"), N_("Use a variable for it"))
            return cursor.term()

        start = node()
        while cursor.next.kind != "end":
            path = cursor.take() if cursor.next.kind == "variable" else cursor.path()
            for end in cursor.listed(node, ","):
                _check(start, path, end, is_test)
                yield self._pattern(start, path, end)
            while cursor.accept(";"):
                pass

    def _pattern(self, start: str, path: Path | str, end: str) -> str:
        if isinstance(path, str) or not is_repeated(path):
            return f"{start} {_written(path)} {end} ."
        step = path.steps[0]
        if path.operator == "^":
            return self._pattern(end, step, start)
        if path.operator == "/":
            stops = pairwise([start, *(next(self._variables) for _ in path.steps[1:]), end])
            steps = (self._pattern(a, p, b) for p, (a, b) in zip(path.steps, stops, strict=True))
            return f"{{ SELECT {self._shown(start, end)} {{ {' '.join(steps)} }} }}"
        if path.operator == "|" or is_repeated(step):
            raise refusal(
                N_("a +, * or ? within another of them, or within |"),
                N_("Write a UNION of simpler paths"),
            )
        if isinstance(step, Path) and step.operator == "^":
            return self._pattern(end, Path(path.operator, step.steps), start)
        return self._repeated(start, step, path.operator, end)

    def _repeated(self, start: str, step: Path | str, operator: str, end: str) -> str:
        variables = [each for each in (start, end) if each[0] == "?"]
        if operator == "+" and step not in _TREES:
            stop = next(self._variables)
            onward = transitive(stop, step, "*", end, self._variables)
            pattern = f"{start} {_written(step)} {stop} . {onward}"
        elif isinstance(step, str):
            pattern = transitive(start, step, operator, end, self._variables)
            # In a subquery it would not find the start between two variables.
            if step in _TREES or variables[1:]:
                return pattern
        else:
            raise refusal(
                N_("a * or ? after more than one property"),
                N_("Write a UNION of simpler paths, or use +"),
            )
        select = f"SELECT DISTINCT {self._shown(start, end)} {{ {pattern} }}"
        # It can lose rows when it tests such a path once for each solution of the other patterns.
        if len(variables) == 1 and self._few_iris and (iris := self._few_iris(select)):
            return f"VALUES {variables[0]} {{ {' '.join(iris)} }}"
        # With a LIMIT it works the path out by itself, before it joins it.
        return f"{{ {select} LIMIT {MOST_ROWS} }}" if len(variables) == 1 else f"{{ {select} }}"

    def _shown(self, *ends: str) -> str:
        """What a subquery selects, so that its stops on the way are not seen."""
        variables = dict.fromkeys(end for end in ends if end[0] == "?")
        return " ".join(variables) or f"( 1 AS {next(self._variables)} )"


def transitive(start: str, step: Path | str, operator: str, end: str, spare: Iterator[str]) -> str:
    """A repeated step in its own syntax. It may need a `spare` variable."""
    options = f"TRANSITIVE , T_DISTINCT , T_MIN ( {int(operator == '+')} )"
    options += " , T_MAX ( 1 )" * (operator == "?")
    if isinstance(step, str):
        return f"{start} {step} {end} OPTION ( {options} ) ."
    # For anything but one property, the option wants a subquery between two variables.
    last = end if end[0] == "?" else next(spare)
    steps = f"{{ SELECT {start} {last} {{ {start} {_written(step)} {last} }} }}"
    test = f"FILTER ( {last} = {end} )" * (last != end)
    return f"{steps} OPTION ( {options} , T_IN ( {start} ) , T_OUT ( {last} ) ) {test}"


def _check(start: str, path: Path | str, end: str, is_test: bool) -> None:
    """Refuse what makes it test a path with both ends given, where it gets that wrong."""
    repeats = [*_repeats_in(path)]
    if start == end and start[0] == "?" and any(each.operator != "+" for each in repeats):
        raise refusal(N_("a * or ? path from a variable to itself"), N_("Use + instead"))
    if is_test and (repeats[1:] or any(isinstance(each.steps[0], Path) for each in repeats)):
        mend = N_("Repeat only one property, and only once in the path")
        raise refusal(N_("this path inside EXISTS or MINUS"), mend)


def _repeats_in(path: Path | str) -> Iterator[Path]:
    if isinstance(path, Path):
        yield from [path] * (path.operator in "+*?")
        for step in path.steps:
            yield from _repeats_in(step)


def _written(path: Path | str) -> str:
    if isinstance(path, str):
        return path
    steps = [*map(_written, path.steps)]
    if path.operator in "^!":
        return f"( {path.operator} ( {' | '.join(steps)} ) )"
    return f"( {f' {path.operator} '.join(steps)} )"
