"""What a reader orders a unit by, and cites it as: its code, its box and its years."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from flask_babel import gettext as _

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, ResourcePath, Term, is_iri, plain
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.containers import (
    LISTED_AFTER,
    STORED_IN,
    TECHNICAL_UNITS,
    WITHIN,
    place_text,
)
from fondsgraph.schemas.inheritance import Inheritance
from fondsgraph.server.portal.description import described_with_boxes
from fondsgraph.server.portal.labels import name_of, term_label, years_of
from fondsgraph.store.catalogue.database import Database, base_iri
from fondsgraph.store.discovery.facets import facet_table
from fondsgraph.store.discovery.navigation import ancestors
from fondsgraph.store.discovery.resources import Resource

_YEAR = re.compile(r"\b[12][0-9]{3}")


@dataclass(frozen=True, slots=True)
class ShownPlace:
    """Such as “Box 7, folder 3”, with the path of the box's page if it has one."""

    text: str
    box: ResourcePath | None


@dataclass(frozen=True, slots=True)
class Shelfmark:
    """Each of `code_from`, `box_from` and `dates_from` is the unit above that gave it, if one did.

    `listed_after` is the box of the unit before it, where that may be its box too.
    """

    code: str = ""
    places: Sequence[ShownPlace] = ()
    dates: str = ""
    code_from: Resource | None = None
    box_from: Resource | None = None
    dates_from: Resource | None = None
    listed_after: Sequence[ShownPlace] = ()
    has_own_place: bool = False

    @property
    def container(self) -> str:
        """Its places as one text."""
        return "; ".join(place.text for place in self.places)

    def note(self, *, code: bool = True, dates: bool = True) -> str:
        """Says what is from above, of the container and of what else is shown."""
        taken = [_("dates")] if dates and self.dates_from else []
        taken += [_("code")] if code and self.code_from else []
        taken += [_("container")] if self.box_from else []
        said = [_("from a higher level: %(what)s", what=", ".join(taken))] if taken else []
        return "; ".join(filter(None, (*said, self.doubt)))

    @property
    def doubt(self) -> str:
        """Names the other box in which it may be."""
        boxes = ", ".join(place.text for place in self.listed_after)
        return _("listed after an entry in %(box)s", box=boxes) if boxes else ""


def shelfmarks(
    db: Database,
    resources: Sequence[Resource],
    above: Sequence[Sequence[Resource]] | None = None,
    graph: Graph | None = None,
) -> list[Shelfmark]:
    """One for each public resource. Pass their ancestors and their graph if you have them."""
    minter, facets = Minter(base_iri(db)), facet_table(db)
    above = ancestors(db, resources) if above is None else above
    units = {unit.id: unit for some in (resources, *above) for unit in some if unit.is_unit}
    by_iri = {minter.at(unit.path): unit for unit in units.values()}
    known = graph.nodes if graph else {}
    graph = described_with_boxes(db, [u for iri, u in by_iri.items() if iri not in known], minter)
    graph.nodes |= known
    inheritance, found = Inheritance(graph), []
    for resource in resources:
        if not resource.is_unit:
            found.append(Shelfmark(resource.identifier or "", dates=years_of(resource)))
            continue
        unit, dated = minter.at(resource.path), units.get(facets.dated_by(resource.id), resource)
        (places, box_from), (codes, code_from) = inheritance.of(unit)
        found.append(
            Shelfmark(
                ", ".join(codes),
                [_shown(graph, place, minter) for place in places],
                years_of(dated),
                by_iri.get(code_from) if code_from else None,
                by_iri.get(box_from) if box_from else None,
                None if dated.id == resource.id else dated,
                [_shown(graph, [box], minter) for box in graph.values(unit, LISTED_AFTER)],
                bool((places and not box_from) or graph.values(unit, STORED_IN)),
            )
        )
    return found


def _shown(graph: Graph, place: Sequence[Term], minter: Minter) -> ShownPlace:
    if not is_iri(box := place[0]):
        return ShownPlace(f"{term_label(TECHNICAL_UNITS).capitalize()} {plain(box)}", None)
    if len(boxes := graph.links(box, WITHIN)) == 1:
        box = boxes[0]
    text = place_text([graph.text(each, v.LABEL) or "?" for each in place])
    return ShownPlace(text, minter.path_of(box) if _has_page(graph, box, minter) else None)


def _has_page(graph: Graph, box: Iri, minter: Minter) -> bool:
    return "#" not in box and box in graph.nodes and box.startswith(minter.prefix)


def citation(
    resource: Resource,
    mark: Shelfmark,
    top: Resource | None,
    holder: Resource | None,
    iri: str,
    own_dates: str = "",
) -> str:
    """From the unit itself up to its holder, and then its permanent address.

    `own_dates` may be words that give no years, such as “undated”.
    """
    # The collection's code comes with its title, so it need not come twice.
    has_code = not (top and mark.code_from and mark.code == top.identifier)
    title = name_of(resource)
    # Years from above would seem to contradict a year in the title.
    has_years_above = mark.dates_from and not (own_dates or _YEAR.search(title))
    dates = f"{mark.dates} ({_('from a higher level')})" if has_years_above else own_dates
    dates = dates or ("" if mark.dates_from else mark.dates)
    order = ", ".join(filter(None, (mark.code if has_code else "", mark.container)))
    note = mark.note(code=has_code, dates=False)
    sentences = [f"{title.rstrip('.,')}, {dates}" if dates else title]
    sentences += [f"{order} ({note})" if note else order] if order else []
    sentences += [", ".join(filter(None, (name_of(top), top.identifier)))] if top else []
    sentences += [name_of(holder)] if holder else []
    return " ".join((*(f"{text.rstrip('.')}." for text in sentences), iri))
