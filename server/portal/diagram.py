"""The diagram of the model, and the terms of RiC-O that the graph is written in."""

import re
from functools import cache

from markupsafe import Markup

from fondsgraph.model.terms import local_name
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.files import FOLDER
from fondsgraph.ontology.rico import terms_in_use

RICO = v.PREFIXES["rico"]


@cache
def model_diagram() -> Markup:
    """The SVG that the manual shows too, to stand in a page."""
    return Markup((FOLDER / "model.svg").read_text(encoding="utf-8"))


@cache
def rico_names() -> list[str]:
    """The local names of the RiC-O terms that the data states, or that ours are a kind of."""
    names = {local_name(term) for term in terms_in_use()}
    return sorted(names.union(re.findall(r">rico:(\w+)<", model_diagram())), key=str.casefold)
