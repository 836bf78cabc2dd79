"""What the formats share of agents: numbered ones, and how codes and names are compared."""

import re
from difflib import SequenceMatcher
from functools import lru_cache
from unicodedata import combining, normalize

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, literal
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter

NO_AGENCY = "none"
COUNTRY = re.compile("^[A-Z]{2}-")

_WORD, _NUMBER = re.compile(r"[^\W\d_]+"), re.compile("[0-9]+")
# The starts of words that any holder may have in its name.
_GENERIC = re.compile(
    "ar[ck]?h|arqu|арх|bibl|librar|knji|knih|бібл|mu[sz]e|муз|univer|colleg|cent|collect|special"
    "|record|office|histor|herit|societ|instit|depart|nation|narod|націо|stat|drzav|держ|count"
    "|city|town|stadt|grad|mest|міськ|region|provin|pokraj|okres|obla|обла|munic|public"
)


def numbered_agent(
    graph: Graph, minter: Minter, format_title: str, register: str, number: str
) -> Iri:
    """The agent with a number in one of a format's registers, such as that of holders."""
    agent = minter.agent(f"{format_title.lower()}-{register}", number)
    graph.add(agent, v.TYPE, v.AGENT)
    graph.add(agent, v.IDENTIFIER, literal(number))
    graph.add(agent, v.LABEL, literal(f"{format_title} {register} {number}"))
    return agent


def same_agency(code: str, other: str) -> bool:
    """Whether two codes are one. Either may lack its country."""
    return bool(code) and (
        code in (other, COUNTRY.sub("", other)) or COUNTRY.sub("", code) == other
    )


def names_agree(name: str, other: str) -> bool:
    """Whether two names differ only in order, spelling, initials, or by what one adds."""
    numbers = [{*_NUMBER.findall(each)} for each in (name, other)]
    if all(numbers) and not numbers[0] & numbers[1]:
        return False
    fewer, more = sorted((_words(name), _words(other)), key=len)
    if "".join(fewer) == "".join(more):
        return True
    spare, has_whole_word = [*more], False
    for word in sorted(fewer, key=lambda word: (word not in more, -len(word))):
        found = word if word in spare else next((w for w in spare if _alike(word, w)), None)
        if found is None:
            return False
        spare.remove(found)
        has_whole_word |= min(len(word), len(found)) > 1
    return has_whole_word


def keeps_surname(name: str, other: str) -> bool:
    """Whether another form of a person's name has the surname in full."""
    before, comma, after = name.partition(",")
    surname = _words(before)[:1] if comma and _words(after) else _words(before.split("(")[0])[-1:]
    return any(
        _alike(word, each) and len(each) >= len(word) - 1
        for word in surname
        for each in _words(other)
    )


def share_a_proper_name(name: str, other: str) -> bool:
    """Whether two holders' names have a word in common that is no "archives" or the like."""
    shared = {*_words(name)} & {*_words(other)}
    return any(len(word) > 3 and not _GENERIC.match(word) for word in shared)


@lru_cache(maxsize=4096)
def _words(name: str) -> tuple[str, ...]:
    letters = (each for each in normalize("NFKD", name.casefold()) if not combining(each))
    return tuple(_WORD.findall("".join(letters)))


def _alike(word: str, other: str) -> bool:
    if word.startswith(other) or other.startswith(word):
        return True
    return word[0] == other[0] and SequenceMatcher(None, word, other).ratio() >= 0.8
