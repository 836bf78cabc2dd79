"""Sorts the facts of a resource into the parts of its description."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, Term, plain
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.containers import CONTAINER, LISTED_AFTER, STORED_IN, WITHIN
from fondsgraph.schemas.qualifiers import HTML
from fondsgraph.schemas.roles import known_role
from fondsgraph.server.portal import fields
from fondsgraph.server.portal.browse import described
from fondsgraph.server.portal.facts import MARKED_UP, Fact, Value
from fondsgraph.server.portal.labels import years_of
from fondsgraph.server.portal.markup import paragraphs_html, shown_html
from fondsgraph.server.portal.wording import WordedFactReader
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.discovery.navigation import public_resources_at
from fondsgraph.store.discovery.resources import Resource

_NAMING = (v.TITLE, v.NAME, v.PREFERRED_NAME, v.PREF_LABEL, v.LABEL)
_CITATION = v.term("dcterms:bibliographicCitation")
_TO_BOXES = (STORED_IN, LISTED_AFTER)
_AUTHORITY_RECORD = v.term("fg:authorityRecord")
_NARRATIVES = (v.term("rico:history"), v.term("rico:generalDescription"))
# The agents with these roles are shown as the creators and among the subjects.
_PLAIN_ROLES = ("creator", "subject")
_DASH = re.compile(r"\s*[-–—/]\s*")
_LONGEST_IN_HEADING = 60


@dataclass(slots=True)
class ShownResource:
    """`dates` and `extent` are short texts for a heading or a line of contents.

    The `conditions` are those of access and use. The `technical` facts are about the source file.
    """

    resource: Resource
    dates: str = ""
    extent: str = ""
    facts: list[Fact] = field(default_factory=list)
    conditions: list[Fact] = field(default_factory=list)
    technical: list[Fact] = field(default_factory=list)
    outside_links: list[str] = field(default_factory=list)

    @property
    def summary(self) -> str:
        """What it is about, in the archivist's words."""
        return next((f.values[0].text for f in self.facts if fields.is_summary(f.predicate)), "")

    @property
    def preferred_citation(self) -> str:
        """How the archive asks for it to be cited."""
        return next((str(fact) for fact in self.facts if fact.predicate == _CITATION), "")


def described_with_boxes(db: Database, resources: Sequence[Resource], minter: Minter) -> Graph:
    """The public triples of these resources, and of the boxes in which they are or may be."""
    # In this order each publication is unpacked once.
    graph = described(db, sorted(resources, key=lambda each: each.document or 0))
    boxes = {box for node in graph.nodes.values() for p in _TO_BOXES for box in node.get(p, ())}
    boxes.update(node[WITHIN][0] for node in graph.nodes.values() if len(node.get(WITHIN, ())) == 1)
    public = public_resources_at(db, (minter.path_of(Iri(box)) for box in boxes if "#" not in box))
    graph.nodes |= described(db, [*public.values()]).nodes
    return graph


class Describer:
    """Describes some public resources, whose triples it reads at once."""

    def __init__(self, db: Database, resources: Sequence[Resource], minter: Minter) -> None:
        self.graph = described_with_boxes(db, resources, minter)
        self.reader = WordedFactReader(db, self.graph, minter)
        self._db, self._minter = db, minter

    def describe(
        self, resource: Resource, shown: Collection[tuple[Iri, Term]] = ()
    ) -> ShownResource:
        """All that is said of one, but for its name, code and level and what is `shown` too."""
        subject = self._minter.at(resource.path)
        found = ShownResource(resource, years_of(resource))
        shown = {*shown, *self._in_heading(subject, resource)}
        facts = self.reader.facts(subject, shown)
        found.technical += self.reader.further_qualifiers(subject, shown)
        # The metres are worked out from a stated extent, if there is any.
        has_extent = sum(fields.is_extent(fact.predicate) for fact in facts) > 1
        extents = []
        for fact in facts:
            predicate = fact.predicate
            if predicate in fields.COPIES or predicate in fields.ILLUSTRATIONS:
                continue
            if fields.is_outside_link(predicate):
                others = [value for value in fact.values if value.address]
                found.outside_links += [each.text for each in fact.values if not each.address]
                found.facts += [replace(fact, values=others)] if others else []
            elif resource.is_unit and fields.is_identifier(predicate):
                self._add_identifiers(found, fact)
            elif predicate in fields.TECHNICAL:
                found.technical.append(fact)
            elif not resource.is_unit:
                found.facts.append(fact)
            elif fields.is_condition(predicate):
                found.conditions.append(fact)
            elif fields.is_container(predicate):
                found.facts += [fact] if any(each.aside for each in fact.values) else []
            elif fields.is_date(predicate):
                self._add_dates(found, fact)
            elif fields.is_extent(predicate) and _is_brief(predicate, fact.values):
                extents += [] if has_extent and predicate == v.LINEAR_METRES else [str(fact)]
            elif predicate != v.LINEAR_METRES:
                found.facts.append(fact)
        if records := self.graph.links(subject, _AUTHORITY_RECORD):
            found.facts = self._with_markup_of(records, found.facts)
        found.extent = "; ".join(extent.rstrip(";, ") for extent in extents)
        return found

    def _with_markup_of(self, records: list[Iri], facts: list[Fact]) -> list[Fact]:
        """An agent has its history as plain text. The markup stays in its authority record."""
        public = public_resources_at(self._db, map(self._minter.path_of, records))
        graph = described(self._db, [*public.values()])
        marked_up = {
            text: html
            for entry in graph.nodes
            for field_ in MARKED_UP
            if (text := graph.text(entry, field_)) and (html := graph.text(entry, HTML))
        }

        def with_markup(value: Value) -> Value:
            text = max((each for each in marked_up if each in value.text), key=len, default="")
            if not (text and (html := shown_html(marked_up[text], lambda _: None))):
                return value
            before, _, after = value.text.partition(text)
            return replace(value, html=paragraphs_html(before) + html + paragraphs_html(after))

        return [
            replace(fact, values=[*map(with_markup, fact.values)])
            if fact.predicate in _NARRATIVES
            else fact
            for fact in facts
        ]

    def _in_heading(self, subject: Iri, resource: Resource) -> set[tuple[Iri, Term]]:
        node = self.graph.nodes.get(subject, {})
        shown = {(p, o) for p in _NAMING for o in node.get(p, ()) if plain(o) == resource.label}
        stated = {v.LEVEL: resource.level, v.START_YEAR: resource.start_year}
        stated[v.END_YEAR] = resource.end_year
        codes = node.get(v.IDENTIFIER, ()) if resource.is_unit else ()
        shown.update((v.IDENTIFIER, code) for code in codes if plain(code) == resource.identifier)
        if CONTAINER in node.get(v.TYPE, ()):  # its label has its type and its number
            shown.update((p, o) for p in fields.REPEATING[v.LABEL] for o in node.get(p, ()))
        for part in node.get(v.AGENT_ROLE, ()):
            if self.graph.value(part, v.ROLE) in [*map(known_role, _PLAIN_ROLES)]:
                shown.add((v.AGENT_ROLE, part))
        places = set(node.get(v.ASSOCIATED_PLACE, ())).intersection(node.get(v.SUBJECT, ()))
        shown.update((v.ASSOCIATED_PLACE, place) for place in places)  # they are among the subjects
        return shown | {(p, node[p][0]) for p in stated if p in node and stated[p] is not None}

    def _add_identifiers(self, found: ShownResource, fact: Fact) -> None:
        """A unit is cited by one code. Beside it, an entry's own key is a technical matter."""
        if values := [each for each in fact.values if each.text != found.resource.identifier]:
            is_technical = fact.predicate in fields.TECHNICAL or fact.predicate == v.IDENTIFIER
            (found.technical if is_technical else found.facts).append(replace(fact, values=values))

    def _add_dates(self, found: ShownResource, fact: Fact) -> None:
        """A date's own words are shown where they say more than its years."""
        years = _DASH.sub("–", found.dates)
        # A range is taken to include its ends, unless the description says otherwise.
        dates = (
            replace(each, aside="") if each.aside in ("inclusive", *_words(each.text)) else each
            for each in fact.values
        )
        values = [date for date in dates if _without_repeat(str(date)) != years]
        if not years and len(values) == 1 and _is_short(values[0]):
            found.dates = values[0].text
        elif values:
            found.facts.append(replace(fact, values=values))


def _words(text: str) -> list[str]:
    return re.findall(r"\w+", text.casefold())


def _without_repeat(text: str) -> str:
    return "–".join(dict.fromkeys(_DASH.split(text.rstrip("."))))


def _is_short(value: Value) -> bool:
    return (
        not (value.aside or value.facts or value.label) and len(value.text) <= _LONGEST_IN_HEADING
    )


def _is_brief(predicate: Iri, values: Sequence[Value]) -> bool:
    """Whether an extent is understood without its label."""
    texts = (Value(str(value)) if value.label and not value.aside else value for value in values)
    return predicate not in fields.LABELLED and all(map(_is_short, texts))
