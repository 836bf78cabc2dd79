"""Offers a new unit the next free number, and refuses one that another unit has."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

from flask_babel import gettext as _

from fondsgraph.ingest.xml.lifter import lift
from fondsgraph.model.errors import FondsgraphError
from fondsgraph.model.terms import Iri
from fondsgraph.model.tree import Element
from fondsgraph.ontology import iris
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.mapping import Field
from fondsgraph.server.context import site
from fondsgraph.server.forms import hints
from fondsgraph.server.forms.controls import fields_in
from fondsgraph.server.forms.documents import Content, Elements, Opened
from fondsgraph.server.forms.labels import name_of
from fondsgraph.server.forms.units import Part, Position, Unit
from fondsgraph.store.catalogue.database import base_iri
from fondsgraph.store.identity import register
from fondsgraph.store.identity.likeness import differ

_LEADING_NUMBER = re.compile(r"[0-9]{1,18}")


class TakenError(FondsgraphError):
    """Another unit has the number or the identifier that a unit was given."""


@dataclass(frozen=True, slots=True)
class Numbering:
    """The numbers in use in a `parent`, and for a top record in the whole store.

    A root with a number of its own, such as a case, has no parent. `own` is the unit that is
    being numbered, if it is stored.
    """

    content: Content
    opened: Opened | None
    parent: Position | None
    own: Unit | None = None

    def with_free_number(self, part: Part) -> Part:
        """A part with the number after the highest in use, if units of its kind are counted."""
        term, number = self._next_free(part)
        return part.with_texts(lambda f, text: number if f.term == term else text) if term else part

    def refuse_taken(self, part: Part) -> None:
        """Raise TakenError if the part's number is new to it, and another unit has it."""
        iri, rivals = self._in_use(part)
        identifier = iris.identifier_in(iri)
        is_kept = self.own is not None and self.own.iri and iris.stem(self.own.iri) == iri
        if is_kept or not identifier or identifier not in rivals:
            return
        rival, (term, free) = rivals[identifier], self._next_free(part)
        name = name_of(rival) if isinstance(rival, Unit) else rival
        said = [
            _(
                "Nothing was saved: “%(number)s” is taken by “%(name)s”.",
                number=identifier,
                name=name,
            )
            if name
            else _("Nothing was saved: “%(number)s” is taken.", number=identifier)
        ]
        if term:
            said.append(_("The next free number is %(number)s.", number=free))
        raise TakenError(" ".join(said))

    def _next_free(self, part: Part) -> tuple[str | None, str]:
        counted = (hints.UNIT_NUMBER, self.content.format.form_hints.running)
        term = next((f.term for f in _fields_of(part) if f.term in counted), None)
        if term is None:
            return None, ""
        numbers = filter(None, map(_LEADING_NUMBER.match, self._in_use(part)[1]))
        highest = max((number[0] for number in numbers), key=int, default="0")
        return term, str(int(highest) + 1).zfill(len(highest))

    def _in_use(self, part: Part) -> tuple[Iri, dict[str, Unit | str]]:
        """The IRI that a part would be read under, and who has each identifier beside it.

        That is a unit of this document, or else the name of another, if the account may see it.
        """
        tree, format_ = self.content.tree, self.content.format
        parent = None if self.parent is None else tree.at(self.parent)
        with site().repository.catalogue.reading() as db:
            minter, rights = Minter(base_iri(db)), site().repository.rights(db)
            element = Elements(replace(self.content, tree=Unit(None, part))).root
            element.name = part.group.name
            assert part.group.key is not None
            within = (parent and parent.iri) or minter.document(format_.name, "new")
            iri = part.group.key(minter, element, within)
            family, rivals = iris.above(iri), dict[str, Unit | str]()
            if not self.parent:
                here = self.opened.info.name if self.opened else None
                holder = self._holder_in(element, minter, iri) if parent is None else ""
                tops = register.live_tops(db, format_.name, minter.path_of(family))
                for key, its_holder, document in tops:
                    if document != here and not differ(holder, its_holder):
                        name = document if rights.owns_all([document]) else ""
                        rivals[iris.identifier_in(minter.at(key))] = name
        for unit in parent.members if parent else ():
            if unit is not self.own and unit.iri and iris.above(unit.iri) == family:
                rivals[iris.identifier_in(unit.iri)] = unit
        return iri, rivals

    def _holder_in(self, root: Element, minter: Minter, iri: Iri) -> str:
        """Two originators may give their lists the same identifier."""
        format_ = self.content.format
        document, rule = lift(root, format_, "", minter), format_.identity.provenance
        return rule(document.graph, iri, document.iri).holder if rule else ""


def _fields_of(part: Part) -> Iterable[Field]:
    return (mapped for _key, mapped, _holder in fields_in(part))
