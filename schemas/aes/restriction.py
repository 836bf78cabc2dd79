"""What rows 7 to 17 of a cover say of access, and so whether the cover is public."""

import re

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, plain
from fondsgraph.model.translations import N_
from fondsgraph.ontology import vocabulary as v
from fondsgraph.schemas.aes.fields import COVER
from fondsgraph.schemas.privacy import Privacy, Reason

RESTRICTED = Reason(
    "aes-restricted",
    "restricted cover (codeAccess is not 0)",
    N_("Cases with restricted access"),
    formerly="restricted cover (codeAccess is not 0)",
)
MARKED = Reason(
    "aes-marked",
    "cover with a restriction marking that was not lifted",
    N_("Cases with a restriction marking that was not lifted"),
    formerly="cover with a restriction marking that was not lifted",
)
CODE = v.term("fg:accessCode")
MARKING = v.term("fg:restrictionMarking")
LIFTED_ON = v.term("fg:restrictionLiftedOn")
LIFTED_UNDER = v.term("fg:restrictionLiftedUnder")

_OPEN = Iri(f"<{v.CODES}aes-access/0>")
# The attributes are required, so people fill them with a dash or with a word for "none".
_NOTHING = re.compile(
    r"0*|нема[єе]?|ні|відсутн(ій|я|є|і)|без (грифа|грифу|обмежень)|відкрит(о|а|ий|а інформація)"
    r"|не (обмежено|передбачено|встановлено|застосовується|таємно)|нетаємно|none|null|n a"
)


def words_of(text: str) -> str:
    """A text without its letter case and punctuation."""
    return " ".join(re.findall(r"\w+", text.casefold()))


def says_something(text: str) -> bool:
    """Whether a text is more than a way to leave a required field empty."""
    return not _NOTHING.fullmatch(words_of(text))


def stated(graph: Graph, case: Iri, predicate: Iri) -> list[str]:
    """The texts of a field that say something."""
    return [*filter(says_something, map(plain, graph.values(case, predicate)))]


def has_open_code(graph: Graph, case: Iri) -> bool:
    """A missing or malformed code is not open."""
    return list(graph.values(case, CODE)) == [_OPEN]


def is_lifted(graph: Graph, case: Iri) -> bool:
    """Whether the cover gives both the date and the number of minutes that lift a restriction."""
    has_date = any(re.search("[1-9]", text) for text in stated(graph, case, LIFTED_ON))
    return has_date and bool(stated(graph, case, LIFTED_UNDER))


def reason_to_withhold(graph: Graph, case: Iri) -> Reason | None:
    """Where the code and the marking contradict each other, the marking wins."""
    if not has_open_code(graph, case):
        return RESTRICTED
    return MARKED if _is_marked(graph, case) else None


def _is_marked(graph: Graph, case: Iri) -> bool:
    return bool(stated(graph, case, MARKING)) and not is_lifted(graph, case)


def privacy(graph: Graph) -> Privacy:
    """A cover is public only if it says so, and nothing in it says otherwise."""
    cases = graph.subjects(v.TYPE, COVER.types[0])
    withheld = {c: reason.code for c in cases if (reason := reason_to_withhold(graph, c))}
    both = (c for c, code in withheld.items() if code != MARKED.code and _is_marked(graph, c))
    return Privacy(withheld, further={case: [MARKED.code] for case in both})
