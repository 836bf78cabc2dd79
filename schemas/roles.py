"""Tells from an agent's role how a unit is linked to it. Only a creating role makes a creator."""

import re
from functools import cache
from unicodedata import normalize

from fondsgraph.model.terms import Iri, Term, plain
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.code_lists import all_code_lists, code_list

_PROPERTY = v.term("fg:roleProperty")
_CONTRIBUTING = {
    f"<{v.CODES}role/{code}>" for code in ("arr", "edt", "ill", "ivr", "prf", "scr", "trl")
}
_SPELLINGS = (v.NOTATION, v.PREF_LABEL, v.term("skos:hiddenLabel"))
_RELATOR = re.compile(r"https?://id\.loc\.gov/vocabulary/relators/|\.html$|\.$")
# Such as "Donor (dnr)".
_WITH_CODE = re.compile(r".*\((...)\)")


def _folded(text: str) -> str:
    return _RELATOR.sub("", normalize("NFC", text).strip().casefold()).rstrip(": ")


@cache
def _by_spelling() -> dict[str, Iri]:
    roles = code_list("role")
    return {
        _folded(plain(spelling)): role
        for role in roles.concepts.values()
        for predicate in _SPELLINGS
        for spelling in roles.graph.values(role, predicate)
    }


def known_role(text: str) -> Iri | None:
    """The role with this code, relator IRI or name, in any of its languages."""
    folded = _folded(text)
    coded = _WITH_CODE.fullmatch(folded)
    return _by_spelling().get(coded[1] if coded else folded)


def roles_in(text: str) -> list[str]:
    """Each role of a text that may list several."""
    words = text.split()
    if len(words) > 1 and not known_role(text) and all(map(known_role, words)):
        return words
    return [role.strip() for role in re.split("[,;|]", text) if role.strip()]


def properties_for(role: Term | None, as_creator: bool = True) -> list[Iri]:
    """What links a unit to an agent with a role of a code list. Empty if the list does not say.

    An editor or the like is only a contributor, unless the field names them `as_creator`.
    """
    if role in _CONTRIBUTING and not as_creator:
        return [v.term("fg:contributor")]
    return all_code_lists().links(role, _PROPERTY) if role else []


@cache
def role_properties() -> frozenset[Iri]:
    """Every property that a role can give."""
    return frozenset(map(Iri, all_code_lists().inverse(_PROPERTY)))
