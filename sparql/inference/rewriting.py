"""Rewrites the RiC-O terms that no record states into the stated ones below or inverse to them.

It works on the tokens of a valid query, so that every engine gets the same patterns.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

from fondsgraph.model.terms import Iri
from fondsgraph.ontology import rico
from fondsgraph.ontology.turtle import short_form
from fondsgraph.ontology.vocabulary import TYPE
from fondsgraph.sparql.compiler.cursor import Cursor
from fondsgraph.sparql.compiler.parser import parsed
from fondsgraph.sparql.compiler.syntax import Element, Path, Triple, columns_of
from fondsgraph.sparql.inference.spelling import (
    Spelling,
    path_words,
    plain_pattern,
    tokens_of,
    union_of,
)
from fondsgraph.sparql.jobs import CheckedQuery, Token

Verb = Path | str

_TERMS = ("variable", "blank", "iri", "string", "number")


def rewritten(
    query: CheckedQuery, present: Callable[[set[Iri]], set[Iri]], spelt: Callable[[], Spelling]
) -> tuple[CheckedQuery, list[str]]:
    """A valid query without GRAPH in stated terms, and a line about each term that was replaced.

    `present` says which of some terms the graph has as a property or as the class of a resource.
    """
    terms = {Iri(token.text) for token in query.tokens if rico.is_inferred(token.text)}
    if not terms:
        return query, []
    stated = present(set().union(*map(rico.terms_below, terms)))
    spelling = spelt()
    tokens = _with_template(query.tokens)
    if spelling.hidden.startswith("?"):
        tokens = _without_stars(tokens)
    rewriter = _Rewriter(tokens, stated, spelling)
    tokens = rewriter.tokens()
    if not rewriter.meanings:
        return query, []
    lines = [f"{short_form(Iri(t))} is {meaning}" for t, meaning in rewriter.meanings.items()]
    return query._replace(tokens=tuple(tokens)), lines


class _Rewriter(Cursor):
    """Copies a query, and spells out each statement that has a term to rewrite."""

    def __init__(self, tokens: Sequence[Token], stated: set[Iri], spelling: Spelling) -> None:
        super().__init__(tokens)
        self._stated, self._spelling = stated, spelling
        self._read: list[Token] = []
        self._blanks = defaultdict[str, str](spelling.variable)
        self.meanings: dict[str, str] = {}

    def take(self) -> str:
        self._read.append(self.next)
        return super().take()

    def term(self) -> str:
        # A blank node cannot be shared with a subquery, so it becomes a variable.
        if self.next.kind != "blank":
            return super().term()
        return self._blanks[self.take()]

    def hidden_variable(self) -> str:
        return self._spelling.variable()

    def tokens(self) -> list[Token]:
        if self.accept("CONSTRUCT"):
            self._pass_block()
        # For each open bracket, whether patterns stand in it.
        holds_patterns = [False]
        while self.next.kind != "end":
            last = self._read[-1].text if self._read else ""
            is_term = self.next.kind in _TERMS or self.next.text in ("[", "(", "true", "false")
            if holds_patterns[-1] and is_term and last in ("{", "}", ")", "."):
                self._statement()
            elif (text := self.take()) == "VALUES":
                self._pass_block()
            elif text in ("{", "("):
                holds_patterns.append(text == "{" and self.next.text != "SELECT")
            elif text in ("}", ")"):
                holds_patterns.pop()
        return self._read

    def _pass_block(self) -> None:
        while self.take() != "}":
            pass

    def _statement(self) -> None:
        start, first, elements = len(self._read), self.next, list[Element]()
        self.statement(elements)
        triples = [each for each in elements if isinstance(each, Triple)]
        if any(rico.is_inferred(t.text) or t.kind == "blank" for t in self._read[start:]):
            words = [word for triple in triples for word in self._patterns(triple)]
            self.accept(".")
            self._read[start:] = tokens_of(words, first)

    def _patterns(self, triple: Triple) -> Iterator[str]:
        subject, verb, object_ = triple.subject, triple.verb, triple.object
        match verb:
            case Path("^", [step]):
                yield from self._patterns(Triple(object_, step, subject))
            case Path("/", steps):
                stops = [subject, *(self.hidden_variable() for _ in steps[1:]), object_]
                for step, (start, end) in zip(steps, pairwise(stops), strict=True):
                    yield from self._patterns(Triple(start, step, end))
            case str() if verb == TYPE and rico.is_inferred(object_):
                yield from self._instances(subject, Iri(object_))
            case _ if (path := self._stated_path(verb)) != verb:
                match path:
                    case str() | Path("^", [str()]):
                        yield from self._patterns(Triple(subject, path, object_))
                    case _:
                        yield from self._spelling.pairs(Triple(subject, path, object_))
            case _:
                yield from plain_pattern(triple)

    def _instances(self, subject: str, node_class: Iri) -> list[str]:
        classes = [each for each in rico.classes_below(node_class) if each in self._stated]
        if classes and classes != [node_class]:
            self.meanings[node_class] = " or ".join(map(short_form, classes))
        patterns = [plain_pattern(Triple(subject, TYPE, each)) for each in classes or [node_class]]
        return self._spelling.once([subject], union_of(patterns)) if classes[1:] else patterns[0]

    def _stated_path(self, verb: Verb) -> Verb:
        match verb:
            case Path("!"):
                return verb
            case Path(operator, steps):
                return _path(operator, [*map(self._stated_path, steps)])
        if not rico.is_inferred(str(verb)):
            return verb
        single, chains = rico.ways_of(Iri(str(verb)), self._stated)
        ways = [*map(_step, single), *(_path("+", [_path("|", [*map(_step, c)])]) for c in chains)]
        if not ways or ways == [verb]:
            return verb
        path = _path("|", ways)
        words = (short_form(Iri(word)) for word in path_words(path))
        self.meanings[str(verb)] = "".join(words).replace("|", " | ")
        return path


def _step(step: rico.Step) -> Verb:
    return Path("^", (step.predicate,)) if step.is_backwards else step.predicate


def _path(operator: str, steps: Sequence[Verb]) -> Verb:
    """A path in its shortest form, as an outside store cannot nest repetitions."""
    match operator, steps:
        case "|", [only]:
            return only
        case "^", [Path("^", [inner])]:
            return inner
        case "?", [Path("+", inner_steps)]:
            return Path("*", inner_steps)
        case "+" | "*", [Path("+", inner_steps)]:
            return Path(operator, inner_steps)
        case "+" | "*", [Path("^", [Path("+", [inner])])]:
            return Path(operator, (_path("^", [inner]),))
        case "+" | "*", [Path("|", ways)]:
            once = (w.steps[0] if isinstance(w, Path) and w.operator == "+" else w for w in ways)
            return Path(operator, (Path("|", tuple(once)),))
    return Path(operator, tuple(steps))


def _with_template(tokens: Sequence[Token]) -> Sequence[Token]:
    """The short form of CONSTRUCT spelt out, since its template must keep the terms as asked."""
    if tokens[0].text != "CONSTRUCT" or tokens[1].text == "{":
        return tokens
    end = next(place for place, token in enumerate(tokens) if token.text == "}")
    return [tokens[0], *tokens[2 : end + 1], *tokens[1:]]


def _without_stars(given: Sequence[Token]) -> list[Token]:
    """Each `SELECT *` and `DESCRIBE *` with its variables, so that it shows none that we add."""
    tokens = [*given]
    for place in reversed(range(1, len(tokens))):
        star, before = tokens[place], tokens[place - 1].text
        if star.text != "*" or star.in_expression:
            continue
        if before in ("SELECT", "DISTINCT", "REDUCED", "DESCRIBE"):
            ends = (end for end in range(place, len(tokens)) if tokens[end].depth < star.depth)
            whole = [star._replace(text="SELECT"), *tokens[place : next(ends, len(tokens))]]
            if own := columns_of(parsed(whole).select):
                tokens[place : place + 1] = (star._replace(kind="variable", text=v) for v in own)
    return tokens
