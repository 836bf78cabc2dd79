"""The categories of relation that EAC-CPF 2010 lists, and the wordings that mean one of them."""

import re
from collections.abc import Iterable
from functools import lru_cache

# Each says what the other side is to the agent that the record describes. The wordings are those
# of ISAAR(CPF), RiC-O, the GND ontology and SNAC.
_WORDINGS = {
    "cpfRelation": {
        "identity": "sameas exactmatch isequivalentto",
        "hierarchical-parent": """isorwassubordinateto isdirectsubordinateto isorwassubdivisionof
            isdirectsubdivisionof hierarchicalsuperior hierarchicalsuperiorofthecorporatebody
            issubordinateto superior parentorganization parentorganisation parentbody""",
        "hierarchical-child": """hasorhadsubordinate hasdirectsubordinate hasorhadsubdivision
            hasdirectsubdivision hierarchicalsubordinate issuperiorof subordinate subdivision""",
        "temporal-earlier": "issuccessorof successorof predecessor precedingcorporatebody",
        "temporal-later": "hassuccessor ispredecessorof successor succeedingcorporatebody",
        "family": "hasfamilyassociationwith familialrelationship relativeof",
        "associative": "associatedwith isagentassociatedwithagent",
        "hierarchical": "",
        "temporal": "",
    },
    "resourceRelation": {
        "creatorOf": "iscreatorof creator isorganicprovenanceof",
        "subjectOf": "isorwassubjectof issubjectof subject referencedin",
        "other": "",
    },
    "functionRelation": {"performs": "performsorperformed", "controls": "", "owns": ""},
}
CATEGORIES = {element: tuple(wordings) for element, wordings in _WORDINGS.items()}
_VAGUE = ("associative", "hierarchical", "temporal", "other")


def category_of(element: str, wordings: Iterable[str]) -> str:
    """The most telling category that some words or IRIs give a relation, or an empty string."""
    keys = {_key(re.split("[#/]", wording)[-1]) for wording in wordings}
    found = [
        category
        for category, others in _WORDINGS[element].items()
        if keys & {_key(category), *others.split()}
    ]
    clear = [category for category in found if category not in _VAGUE]
    # Wordings that contradict each other give no direction.
    return clear[0] if len(clear) == 1 else next((c for c in found if c in _VAGUE), "")


@lru_cache(maxsize=1024)
def _key(wording: str) -> str:
    return re.sub("[^a-z]", "", wording.lower())
