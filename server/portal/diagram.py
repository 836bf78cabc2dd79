"""The diagram of the model, and the terms of RiC-O that the graph is written in."""

import re
from functools import cache
from itertools import chain

from markupsafe import Markup

from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.borrowed_terms import COMMON_TERMS
from fondsgraph.ontology.files import FOLDER
from fondsgraph.schemas.formats import all_formats
from fondsgraph.schemas.profile import RESTATING, vocabularies

RICO = v.PREFIXES["rico"]


@cache
def model_diagram() -> Markup:
    """The SVG that the manual shows too, to stand in a page."""
    return Markup((FOLDER / "model.svg").read_text(encoding="utf-8"))


@cache
def rico_names() -> list[str]:
    """The local names of the RiC-O terms that the data states, or that ours are a kind of."""
    groups = [group for each in all_formats() if each.mapping for group in each.mapping.groups]
    terms = chain(
        COMMON_TERMS,
        RESTATING,
        chain.from_iterable(vocabularies()),
        (node_class for group in groups for node_class in group.types),
        (field.predicate for group in groups for field in group.fields),
    )
    names = {term[len(RICO) + 1 : -1] for term in terms if term.startswith(f"<{RICO}")}
    return sorted(names.union(re.findall(r">rico:(\w+)<", model_diagram())), key=str.casefold)
