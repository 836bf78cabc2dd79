"""Chooses the ISIL of a file for a portal, and says what to enter where there is none."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from fondsgraph.model.errors import FondsgraphError
from fondsgraph.model.graph import Graph
from fondsgraph.model.notes import Note, joined, some_of
from fondsgraph.model.terms import Iri, plain
from fondsgraph.model.translations import N_
from fondsgraph.ontology.labels import label_of
from fondsgraph.schemas.isil import Agency, agency_of, codes_of, holder_and_header

_NO_ISIL = N_("The holder “%(holder)s” has no ISIL, which Archives Portal Europe needs.")
_NO_HOLDER = N_("“%(title)s” names no holder and no ISIL, which Archives Portal Europe needs.")
_UNUSABLE = N_("The code “%(code)s” is no ISIL of a country that the portal knows.")
_SEVERAL = N_(
    "It has finding aids of several institutions, "
    "and one file has one ISIL. Choose one of %(codes)s with --isil."
)
_ENTER = N_(
    "Enter it with “fondsgraph agents describe %(path)s --isil ISIL”, "
    "or on the page /workbench/agents/at/%(path)s."
)
_GIVE = N_("Give it with --isil ISIL, or as isil= in Python.")


@dataclass(frozen=True, slots=True)
class Lack:
    """Why a top unit has no ISIL. Its `holder` is None unless the graph describes one."""

    note: Note
    holder: Iri | None


class NoIsilError(FondsgraphError):
    """A file cannot be written for want of one ISIL. The message says what to enter, and where."""


@dataclass(slots=True)
class Delivery:
    """One file for a portal. An agency that is `given` goes before those of the holders.

    `stored` is the node of the document, if that is in a store.
    `passed_over` gets a sentence for each holder whose finding aids are left out.
    """

    given: Agency | None = None
    stored: Iri | None = None
    passed_over: list[str] = field(default_factory=list)

    def choose(self, graph: Graph, tops: Sequence[Iri]) -> tuple[Agency, list[Iri]]:
        """The agency of the file, and the top units that go into it. Raises NoIsilError."""
        own = {top: agency_of(graph, *holder_and_header(graph, top)) for top in tops}
        agencies = {each.isil.upper(): each for each in own.values() if each}
        if self.given and self.given.isil.upper() not in agencies:
            return self.given, [*tops]
        if not self.given and len(agencies) > 1:
            codes = some_of(each.isil for each in agencies.values())
            raise NoIsilError(Note(_SEVERAL, {"codes": codes}))
        if not agencies:
            raise NoIsilError(self._with_advice(lack_of(graph, tops[0])))
        agency, chosen = self.given or next(iter(agencies.values())), []
        reasons: dict[str, None] = {}
        for top, its in own.items():
            if its is None and (not self.given or len(agencies) > 1):
                reasons[str(self._with_advice(lack_of(graph, top)))] = None
            elif its and its.isil.upper() != agency.isil.upper():
                reasons[f"Some finding aids are those of {its.isil}."] = None
            else:
                chosen.append(top)
        self.passed_over += reasons
        return agency, chosen

    def _with_advice(self, lack: Lack) -> Note:
        if self.stored and lack.holder:
            path = plain(lack.holder).rpartition("/id/")[2]
            return joined(lack.note, Note(_ENTER, {"path": path}))
        return joined(lack.note, Note(_GIVE))


def lack_of(graph: Graph, top: Iri) -> Lack:
    """What to tell a steward of a unit that has no ISIL."""
    holder, header = holder_and_header(graph, top)
    if holder:
        name = label_of(graph, holder) or plain(holder).rpartition("/")[2]
        note = Note(_NO_ISIL, {"holder": name})
    else:
        note = Note(_NO_HOLDER, {"title": label_of(graph, top) or plain(top)})
    for code in codes_of(graph, holder, header)[:1]:
        note = joined(note, Note(_UNUSABLE, {"code": code}))
    return Lack(note, holder if holder in graph.nodes else None)
