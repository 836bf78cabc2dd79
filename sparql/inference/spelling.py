"""Writes patterns as words, and words as the tokens that an engine gets."""

from collections.abc import Iterable, Iterator

from fondsgraph.ontology.vocabulary import TYPE
from fondsgraph.sparql.compiler.syntax import Path, Triple, is_variable
from fondsgraph.sparql.jobs import Token

_KINDS = {"<": "iri", "?": "variable", "_": "variable", "@": "language"}


class Spelling:
    """For the embedded engine, whose paths give each pair of ends once."""

    hidden = "_inferred_"
    """Begins the variables that the rewriting adds. Without `?`, they are not in `SELECT *`."""

    def __init__(self) -> None:
        self._count = 0

    def variable(self) -> str:
        """A variable that the query does not have."""
        self._count += 1
        return f"{self.hidden}{self._count}"

    def pairs(self, triple: Triple) -> list[str]:
        """A path pattern that gives each pair of ends once."""
        return plain_pattern(triple)

    def once(self, ends: Iterable[str], pattern: list[str]) -> list[str]:
        """A pattern that gives each of its solutions once, and binds only its ends."""
        if variables := [*dict.fromkeys(filter(is_variable, ends))]:
            return ["{", "SELECT", "DISTINCT", *variables, "{", *pattern, "}", "}"]
        one = ["VALUES", flag := self.variable(), "{", TYPE, "}"]
        return self.once([flag], [*one, *pattern])


def plain_pattern(triple: Triple) -> list[str]:
    """The words of a triple pattern or a path pattern."""
    return [triple.subject, *path_words(triple.verb), triple.object, "."]


def union_of(patterns: Iterable[list[str]]) -> list[str]:
    """The words of a union."""
    return [word for pattern in patterns for word in ("UNION", "{", *pattern, "}")][1:]


def path_words(verb: Path | str) -> list[str]:
    """The words of a predicate or a path."""
    if isinstance(verb, str):
        return [verb]
    operator = verb.operator

    def operand(step: Path | str) -> list[str]:
        is_bare = isinstance(step, str) or (operator in "|/" and step.operator not in "|/")
        return path_words(step) if is_bare else ["(", *path_words(step), ")"]

    match operator:
        case "^":
            return ["^", *operand(verb.steps[0])]
        case "!":
            return ["!", "(", *path_words(Path("|", verb.steps)), ")"]
        case "|" | "/":
            return [word for step in verb.steps for word in (operator, *operand(step))][1:]
    return [*operand(verb.steps[0]), operator]


def tokens_of(words: Iterable[str], first: Token) -> Iterator[Token]:
    """The tokens for words that stand in the place of the statement that begins at `first`."""
    depth = first.depth
    for word in words:
        depth -= word in ("}", ")")
        if word[0] == '"':
            end = word.rindex('"') + 1
            yield Token("string", word[:end], first.offset, depth, False)
            rest = ["^^", word[end + 2 :]] if word[end:].startswith("^^") else [word[end:]]
            yield from tokens_of(filter(None, rest), first._replace(depth=depth))
            continue
        kind = "word" if word.isalpha() else "mark" if " " in word else _KINDS.get(word[0], "mark")
        yield Token(kind, word, first.offset, depth, False)
        depth += word in ("{", "(")
