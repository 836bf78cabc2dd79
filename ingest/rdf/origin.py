"""Finds the line of a statement in an RDF file by its text, as the parser gives no positions."""

import re
from functools import cached_property

from fondsgraph.model.findings import Place
from fondsgraph.model.terms import plain

_SUBJECT = re.compile(
    r"""^<(?P<iri>[^>\s]+)>|^(?P<prefix>[\w.-]*):(?P<local>\S+)"""
    r"""|(?:rdf:about=|"@id"\s*:\s*)"(?P<quoted>[^"]+)"(?!\s*$|\s*\})"""
)
_PREFIX = re.compile(r"^@?prefix\s+([\w.-]*):\s*<([^>]*)>", re.IGNORECASE | re.MULTILINE)


class RdfOrigin:
    """Knows the usual layouts of Turtle, N-Triples, RDF/XML and JSON-LD, and else gives no line."""

    def __init__(self, text: str) -> None:
        self._text = text

    @cached_property
    def _lines_by_subject(self) -> dict[str, list[tuple[int, str]]]:
        prefixes = dict(_PREFIX.findall(self._text))
        found: dict[str, list[tuple[int, str]]] = {}
        current: list[tuple[int, str]] = []
        for number, line in enumerate(self._text.split("\n"), 1):
            if match := _SUBJECT.search(line):
                name = prefixes.get(match["prefix"], "") + (match["local"] or "").replace("\\", "")
                current = found.setdefault(f"<{match['iri'] or match['quoted'] or name}>", [])
            current.append((number, line))
        return found

    def locate(
        self, subject: str, predicate: str | None = None, value: str | None = None, nth: int = 0
    ) -> Place:
        """The line that names the predicate among the subject's lines, else the first of them."""
        lines = self._lines_by_subject.get(subject)
        if not lines:
            return Place()
        if predicate:
            local_name = re.split("[#/]", plain(predicate))[-1]
            name = re.compile(rf"(?:[:#/]|<){re.escape(local_name)}\b")
            naming = [line for line in lines if name.search(line[1].removeprefix(subject))]
            with_value = [line for line in naming if value and plain(value) in line[1]]
            lines = with_value or naming[nth:] or naming or lines
        return Place(lines[0][0])
