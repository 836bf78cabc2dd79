"""The birth and the death of a person, from the dates of existence or from the name."""

import re

from fondsgraph.model.graph import Node
from fondsgraph.model.terms import plain, typed
from fondsgraph.ontology.vocabulary import LABEL, term

PERSON = term("rico:Person")
LIFE_DATES = (term("rico:birthDate"), term("rico:deathDate"))

_EXISTENCE = (term("rico:beginningDate"), term("rico:endDate"))
_IN_WORDS = term("fg:datesOfExistence")
# "Horvat, Ana, 1920-1998" or "Horvat, Ana (1920-)". Any word, such as "active", is a doubt.
_IN_NAME = re.compile(r"(?:, *|\()([12][0-9]{3})?\.? ?[-–] ?([12][0-9]{3})?\.?\)?[.,]?$")
# A shorter span after a name is more often that of an office or of a file.
_LIFETIME = range(15, 123)


def life_dates(person: Node) -> Node:
    """The statements for a person's node, which has its label."""
    if not person.keys().isdisjoint((*_EXISTENCE, _IN_WORDS)):
        pairs = zip(LIFE_DATES, _EXISTENCE, strict=True)
        return {life: [*person[stated]] for life, stated in pairs if stated in person}
    found = _IN_NAME.search(plain(person[LABEL][0])) if LABEL in person else None
    if not found or (all(found.groups()) and int(found[2]) - int(found[1]) not in _LIFETIME):
        return {}
    years = zip(LIFE_DATES, found.groups(), strict=True)
    return {life: [typed(year, "gYear")] for life, year in years if year}
