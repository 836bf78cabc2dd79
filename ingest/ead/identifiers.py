"""Reads the identifiers of a unit, and tells its reference code from keys and former codes."""

import re
from enum import IntEnum
from functools import lru_cache

from fondsgraph.ingest.ead.statements import Statements
from fondsgraph.ingest.ead.tree import Tag, line
from fondsgraph.model.terms import literal
from fondsgraph.ontology import vocabulary as v
from fondsgraph.schemas import ead
from fondsgraph.schemas.ead.agents import UUID
from fondsgraph.schemas.marks import words_of


class _Rank(IntEnum):
    """The first identifier of the lowest rank is the reference code, unless that is NO_CODE."""

    PLAIN = 0
    CODE = 1
    OTHER = 2
    NO_CODE = 3


_PLAIN_TYPES = (None, "call number", "REFERENCNI_OZNACENI")
_LINK_TYPE = re.compile(
    r"(?<![a-z])(?:aspace|archivesspace|database|ur[iln]|[gu]uid|ark|handle|purl|doi|zdroj_id)"
    r"(?![a-z])",
    re.IGNORECASE,
)
# These are matched against the words of a type or a label, in lower case and without accents.
_KEY_WORDS = re.compile(
    r"\b(?:(?:intern\w*|system|sys|db|record|datensatz|datenbank) ?(?:id\w*|key|uid)|primary key"
    r"|(?:system|datensatz) ?(?:number|nummer|nr)|ehri structure|(?:perma)?link|barcode"
    r"|identifiant (?:technique|systeme))\b"
)
_FORMER_WORDS = re.compile(
    r"\b(?:former\w*|old|previous\w*|obsolete|legacy|superseded|ancien\w*|alte?|fruhere?|ehemalige?"
    r"|(?:alt|vor)signatur\w*|oude?|vorige?|vervallen|antigu[ao]|anterior|vecchi[ao]|precedente"
    r"|antica|star[aeiy]|bivs[aei]|prijasnj[aei]|prejsnj[aei]|drivejsi|puvodni|neplatn\w|dawna"
    r"|старии|колишніи)\b"
)
_CODE_WORDS = re.compile(
    r"\b(?:cote|(?:bestell|archiv)?s[ie]gnatura?|sygnatura|bestell ?(?:nummer|nr)|shelf ?mark"
    r"|call (?:number|no)|reference|ref no|inventarisnummer|шифр)\b"
)
_DATABASE_PATH = re.compile(r"/repositories/[0-9]+/\w+/[0-9]+")
_ADDRESS = re.compile(r"https?://|ark:|urn:|hdl:", re.IGNORECASE)
_DIGEST = re.compile(r"(?:[a-z]+_)?(?=[0-9]*[a-f])[0-9a-f]{24,64}", re.IGNORECASE)


def read_identifiers(unit: Statements, unitids: list[Tag]) -> None:
    """State each identifier. Those with a type come last, as they are mostly technical ones."""
    if not unitids:
        return
    unitids = sorted(unitids, key=lambda tag: tag.attributes.get("type") not in _PLAIN_TYPES)
    ranks = [_rank(tag, unitids) for tag in unitids]
    best = min(
        (rank for rank, tag in zip(ranks, unitids, strict=True) if tag.internal == unit.withheld),
        default=_Rank.OTHER,
    )
    for rank, unitid in zip(ranks, unitids, strict=True):
        for to, version in unit.versions(unitid):
            may_be_code = rank != _Rank.NO_CODE and (rank <= best or to is not unit)
            _read_identifier(to, version, may_be_code)


@lru_cache(maxsize=1024)
def is_former_kind(said: str) -> bool:
    """Whether the type or label of an identifier calls it a former one."""
    return bool(_FORMER_WORDS.search(words_of(said)))


def _text(tag: Tag) -> str:
    return line(tag) or tag.attributes.get("identifier", "")


def _is_link(text: str, kind: str) -> bool:
    """Whether an identifier is the address of a record in some system."""
    return bool(
        _DATABASE_PATH.fullmatch(text)
        or (kind and (_LINK_TYPE.search(kind) or _ADDRESS.match(text) or UUID.fullmatch(text)))
    )


def _rank(tag: Tag, unitids: list[Tag]) -> _Rank:
    label = tag.attributes.get("label", "")
    if (rank := _rank_of_kind(tag.attributes.get("type"), label)) == _Rank.NO_CODE:
        return rank
    text = _text(tag.copy() if tag.children else tag)
    if not text or _ADDRESS.match(text):
        return _Rank.NO_CODE
    if _DATABASE_PATH.fullmatch(text) or UUID.fullmatch(text) or _DIGEST.fullmatch(text):
        return _Rank.NO_CODE
    # Where a unit has no code, the EHRI portal makes its main identifier from its own counter.
    if label == "ehri_main_identifier":
        counters = (each for each in unitids if each.given.get("label") == "ehri_internal_id")
        if any(text.rpartition("_")[2] == each.text.strip() for each in counters):
            return _Rank.NO_CODE
    return rank


@lru_cache(maxsize=1024)
def _rank_of_kind(kind: str | None, label: str) -> _Rank:
    said = f"{kind or ''} {label}"
    words = words_of(said)
    if _LINK_TYPE.search(said) or _KEY_WORDS.search(words) or is_former_kind(said):
        return _Rank.NO_CODE
    if kind in _PLAIN_TYPES:
        return _Rank.PLAIN
    return _Rank.CODE if _CODE_WORDS.search(words) else _Rank.OTHER


def _read_identifier(to: Statements, tag: Tag, may_be_code: bool) -> None:
    text, kind, graph = _text(tag), tag.attributes.get("type", ""), to.document.graph
    if is_link := _is_link(text, kind):
        for link in tag.named("extref", "ref"):
            text = link.take("href") or text  # ArchivesSpace writes an ARK as a link with a label
    if not text:
        return
    has_code = bool(to.text(v.IDENTIFIER))
    is_code, is_first = may_be_code and not has_code, not graph.values(to.iri, ead.OTHER_IDENTIFIER)
    if is_code and is_first and not kind:
        to.add_text(v.IDENTIFIER, text)
        return
    if is_code:
        graph.add(to.iri, v.IDENTIFIER, literal(text))  # its part takes the qualifiers
    elif not (is_link or has_code or to.text(v.SOURCE_NUMBER)):
        graph.add(to.iri, v.SOURCE_NUMBER, literal(text))
    texts = {ead.TEXTUAL_VALUE: text, ead.KIND: tag.take("type") or tag.attributes.get("label", "")}
    to.add_part(ead.OTHER_IDENTIFIER, "identifier", v.term("rico:Identifier"), texts)
