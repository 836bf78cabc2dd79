"""Steps through the tokens of a query, and reads its terms, paths and triple patterns."""

from collections.abc import Callable, Sequence
from itertools import count, pairwise
from typing import TypeVar

from fondsgraph.model.errors import QueryError
from fondsgraph.model.notes import Note
from fondsgraph.model.terms import typed
from fondsgraph.model.translations import N_
from fondsgraph.ontology.vocabulary import TYPE, term
from fondsgraph.sparql.compiler.syntax import Element, Path, Triple
from fondsgraph.sparql.jobs import Token

_END = Token("end", "the end", 0, 0, False)
_FIRST, _REST, _NIL = term("rdf:first"), term("rdf:rest"), term("rdf:nil")
_T = TypeVar("_T")


class Cursor:
    """A place in tokens that Oxigraph has found to be a query."""

    def __init__(self, tokens: Sequence[Token]) -> None:
        self._tokens = [_END, *reversed(tokens)]
        self._numbers = count()

    @property
    def next(self) -> Token:
        """The token that is to be read."""
        return self._tokens[-1]

    def take(self) -> str:
        """Read any token."""
        if self.next is _END:
            raise self.unexpected()
        return self._tokens.pop().text

    def accept(self, *texts: str) -> str | None:
        """Read the next token if it is one of these."""
        return self.take() if self.next.text in texts else None

    def expect(self, *texts: str) -> None:
        """Read these tokens."""
        for text in texts:
            if not self.accept(text):
                raise self.unexpected()

    def unexpected(self) -> QueryError:
        """The error for a token that Oxigraph accepts but the standard does not."""
        return QueryError(
            Note(
                N_("syntax error: %(text)s is not SPARQL 1.1 in this place"),
                {"text": self.next.text[:60]},
            )
        )

    def listed(self, read: Callable[[], _T], separator: str) -> list[_T]:
        """Read one or more items with a separator between them."""
        items = [read()]
        while self.accept(separator):
            items.append(read())
        return items

    def hidden_variable(self) -> str:
        """A variable that no query can name."""
        return f"_{next(self._numbers)}"

    def term(self) -> str:
        """A variable, a labelled blank node, an IRI or a literal."""
        kind, text = self.next[:2]
        if kind in ("variable", "blank", "iri"):
            return self.take()
        if self.accept("true", "false"):
            return typed(text, "boolean")
        if kind == "number":
            name = "double" if "e" in text.lower() else "decimal" if "." in text else "integer"
            return typed(self.take(), name)
        if kind != "string":
            raise self.unexpected()
        self.take()
        if self.accept("^^"):
            return f"{text}^^{self.take()}"
        return text + self.take() if self.next.kind == "language" else text

    def statement(self, triples: list[Element]) -> None:
        """Add the triple patterns of one subject, with those in its brackets."""
        self._properties(self._node(triples), triples)

    def _properties(self, subject: str, triples: list[Element]) -> None:
        while self.next.kind in ("iri", "variable") or self.next.text in ("a", "^", "!", "("):
            verb = self.take() if self.next.kind == "variable" else self.path()
            for object_ in self.listed(lambda: self._node(triples), ","):
                triples.append(Triple(subject, verb, object_))
            if not self.accept(";"):
                return
            while self.accept(";"):
                pass

    def _node(self, triples: list[Element]) -> str:
        if self.accept("["):
            self._properties(node := self.hidden_variable(), triples)
            self.expect("]")
            return node
        return self._collection(triples) if self.accept("(") else self.term()

    def _collection(self, triples: list[Element]) -> str:
        members = []
        while not self.accept(")"):
            members.append(self._node(triples))
        nodes = [*(self.hidden_variable() for _ in members), _NIL]
        for member, (node, rest) in zip(members, pairwise(nodes), strict=True):
            triples += [Triple(node, _FIRST, member), Triple(node, _REST, rest)]
        return nodes[0]

    def path(self) -> Path | str:
        """A predicate or a property path."""
        return _joined("|", self.listed(lambda: _joined("/", self.listed(self._step, "/")), "|"))

    def _step(self) -> Path | str:
        if self.accept("^"):
            return Path("^", (self._step(),))
        if self.accept("!"):
            step: Path | str = self._negated()
        elif self.accept("("):
            step = self.path()
            self.expect(")")
        else:
            step = self._predicate()
        repeat = self.accept("+", "*", "?")
        return Path(repeat, (step,)) if repeat else step

    def _predicate(self) -> str:
        if self.next.kind != "iri" and self.next.text != "a":
            raise self.unexpected()
        return TYPE if self.accept("a") else self.take()

    def _negated(self) -> Path | str:
        def member() -> tuple[bool, str]:
            return bool(self.accept("^")), self._predicate()

        if self.accept("("):
            members = self.listed(member, "|")
            self.expect(")")
        else:
            members = [member()]
        forward = Path("!", tuple(iri for is_inverse, iri in members if not is_inverse))
        backward = Path("!", tuple(iri for is_inverse, iri in members if is_inverse))
        ways = [forward] * bool(forward.steps) + [Path("^", (backward,))] * bool(backward.steps)
        return _joined("|", ways)


def _joined(operator: str, steps: Sequence[Path | str]) -> Path | str:
    return steps[0] if len(steps) == 1 else Path(operator, tuple(steps))
