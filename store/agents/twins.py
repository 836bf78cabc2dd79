"""Finds the agents that are likely to be one, with the evidence. A steward decides."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain
from zlib import crc32

from fondsgraph.model.notes import Note
from fondsgraph.model.translations import N_
from fondsgraph.schemas.authorities import agency_key, bare_address
from fondsgraph.store.agents import statements
from fondsgraph.store.agents.directory import Agent, Directory
from fondsgraph.store.agents.statements import is_place
from fondsgraph.store.catalogue import revisions
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.identity.evidence import alike, folded_title

_SAME_LINK = N_("Both are linked to %(link)s.")
_SAME_NAME = N_("Both are called “%(name)s”.")
_SAME_WORDS = N_("“%(name)s” and “%(other)s” differ only in order, spelling, dates or brackets.")
_SAME_CODE = N_("Both have the code %(code)s.")
_SAME_YEARS = N_("Their years agree: %(years)s.")
_SAME_DOCUMENT = N_("%(document)s names both.")
_WEIGHTS = {_SAME_LINK: 8, _SAME_NAME: 4, _SAME_WORDS: 2, _SAME_CODE: 1, _SAME_YEARS: 2}

_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_YEAR = re.compile(r"(?<![0-9])[12][0-9]{3}(?![0-9])")
_DATE_WORDS = {"b", "d", "c", "ca", "fl"}
# How many others one agent is tried against for one sign. It keeps a common name from costing n².
_TRIED = 10


@dataclass(frozen=True, slots=True)
class Twins:
    """Two agents that may be one. `one` is the better known, and so the likelier to keep."""

    one: Agent
    other: Agent
    evidence: tuple[Note, ...]


def likely_twins(db: Database, directory: Directory) -> list[Twins]:
    """The likeliest first. Of many namesakes, each is paired with the best known that fits."""
    decided = (*statements.pairs(db, "parted"), *revisions.same_agents(db))
    settled = {frozenset(map(directory.head, pair)) for pair in decided}
    digests = {path: signs.split() for path, signs in directory.signs().items()}
    shared = {each for each, n in Counter(chain.from_iterable(digests.values())).items() if n > 1}
    sharing = directory.agents(path for path, own in digests.items() if not shared.isdisjoint(own))
    by_sign: dict[str, list[Agent]] = {}
    found: dict[tuple[str, str], Twins] = {}
    unlike: set[tuple[str, str]] = set()
    for agent in sorted(sharing, key=_renown):
        for sign in shared.intersection(digests[agent.path]):
            earlier = by_sign.setdefault(sign, [])
            for better in earlier[:_TRIED]:
                if (pair := (better.path, agent.path)) in found:
                    break
                is_open = pair not in unlike and frozenset(pair) not in settled
                if is_open and (evidence := _evidence(better, agent)):
                    found[pair] = Twins(better, agent, evidence)
                    break
                unlike.add(pair)
            earlier.append(agent)
    return sorted(found.values(), key=lambda t: (-_weight(t), t.one.name, t.one.path, t.other.path))


def digests_of_signs(agent: Agent) -> str:
    """Two agents can be twins only if they share one of these words."""
    signs = {*_signs(agent)} if agent.documents else ()
    return " ".join(sorted(f"{crc32(repr(sign).encode()):x}" for sign in signs))


def _weight(twins: Twins) -> int:
    return sum(_WEIGHTS.get(note.template, 0) for note in twins.evidence)


def _renown(agent: Agent) -> tuple[object, ...]:
    facts = bool(agent.entered) + bool(agent.links) + bool(agent.beginning)
    return not agent.public, not agent.is_record, -facts, -len(agent.documents), agent.path


@lru_cache(maxsize=65_536)
def _words(name: str) -> tuple[str, ...]:
    """The words of a name in sorted order, without its dates and what is in brackets."""
    words = folded_title(_YEAR.sub(" ", _BRACKETS.sub(" ", name))).split()
    dropped = _DATE_WORDS if _YEAR.search(name) else ()
    return tuple(sorted(word for word in words if word not in dropped))


def _links(agent: Agent) -> dict[str | None, str]:
    return {bare_address(link): link for link in agent.links if not is_place(link)}


def _signs(agent: Agent) -> Iterator[tuple[str, ...]]:
    yield from (("link", link) for link in _links(agent) if link)
    yield from (("code", agency_key(code)) for code in agent.codes)
    for words in filter(None, map(_words, agent.names)):
        yield "words", *words
        # A slip of typing leaves either the start or the end of each word as it was.
        yield "starts", *sorted(word[:3] for word in words)
        yield "ends", *sorted(word[-3:] for word in words)


def _years(agent: Agent) -> set[str]:
    stated = {date[:4] for date in (agent.beginning, agent.end) if date}
    return stated or {year for name in agent.names for year in _YEAR.findall(name)}


def _evidence(one: Agent, other: Agent) -> tuple[Note, ...]:
    """Why two agents may be one. Unless they share a link, their kinds and years must agree."""
    ours, theirs = _links(one), _links(other)
    notes = [Note(_SAME_LINK, {"link": ours[key]}) for key in ours if key in theirs][:1]
    years, its_years = _years(one), _years(other)
    kinds_differ = one.kind and other.kind and one.kind != other.kind
    if not notes and (kinds_differ or not (years <= its_years or its_years <= years)):
        return ()
    codes = [code for code in one.codes if agency_key(code) in map(agency_key, other.codes)]
    notes += _likeness_of_names(one, other, loosely=bool(codes))
    if not notes:
        return ()
    notes += [Note(_SAME_CODE, {"code": code}) for code in codes[:1]]
    if years & its_years:
        notes.append(Note(_SAME_YEARS, {"years": ", ".join(sorted(years & its_years))}))
    shared = sorted(set(one.documents) & set(other.documents))
    return (*notes, *(Note(_SAME_DOCUMENT, {"document": name}) for name in shared[:1]))


def _likeness_of_names(one: Agent, other: Agent, loosely: bool) -> list[Note]:
    """With `loosely`, one name may have more words than the other."""
    folded = {name.casefold() for name in other.names}
    if same := [name for name in one.names if name.casefold() in folded]:
        return [Note(_SAME_NAME, {"name": same[0]})]
    theirs = [(name, _words(name)) for name in other.names]
    for name, words in ((name, _words(name)) for name in one.names):
        for its_name, its_words in theirs:
            is_comparable = loosely or len(words) == len(its_words)
            if is_comparable and alike(" ".join(words), " ".join(its_words)):
                return [Note(_SAME_WORDS, {"name": name, "other": its_name})]
    return []
