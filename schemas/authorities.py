"""The outside authority files that descriptions cite, and the keys by which agents are matched."""

import re
from dataclasses import dataclass
from functools import lru_cache
from unicodedata import normalize
from urllib.parse import quote

from pyoxigraph import NamedNode

from fondsgraph.model.terms import Iri
from fondsgraph.ontology import iris

LOCAL_SOURCES = ("", "local", "ingest", "other")

_WEB_ADDRESS = re.compile(r"https?://(?:www\.)?(\S+?)/?", re.IGNORECASE)
# Such as FRAN_NP_050218: a number that says itself whose it is.
_PREFIXED = re.compile(r"[A-Za-z]{3,}[^0-9]*[0-9]{3}")
# Any archive may begin its numbers so.
_COMMON_PREFIX = re.compile(
    r"(?:actor|agent|auth|aut|corp|cpf|eac|entit|fam|isaar|name|org|pers|rec)[a-z]*[\W_]*[0-9]",
    re.I,
)
# Such as (DE-588)118540238 or (viaf)1234, as library catalogues write them.
_SOURCE_IN_FRONT = re.compile(r"\(([^()]+)\) *(.+)")
# Such as lccn(n 90650378) or viaf:1234, as people type them.
_SOURCE_TYPED = re.compile(r"([A-Za-z]+) ?[(:] *([^()/]+?) *\)?")
# The Library of Congress writes n79021164 as n79-21164 too.
_HYPHENED_LCCN = re.compile(r"([a-z]{1,2}(?:[0-9]{2}){1,2})-([0-9]{1,6})")


MARC_SUBDIVISION = re.compile(r"(?<=\S) ?(?:-- ?)?[|$‡ǂ][vxyz] (?=\S)")
"""Where a heading from a MARC record is subdivided, as in `Camps |z Vermont`."""


@dataclass(frozen=True, slots=True)
class AgentKey:
    """An agent that seeks a key is published as the only one that `answers` to it, if there is one.

    `with_headings`, the agents and places whose paths lie below its own go along.
    """

    agent: Iri
    key: str
    answers: bool = False
    with_headings: bool = False


@dataclass(frozen=True, slots=True)
class _Authority:
    """`address` is the IRI of an entry up to its number, and `pages` are other ways to cite one."""

    sources: tuple[str, ...]
    number: str
    address: str
    pages: tuple[str, ...] = ()
    ending: str = ""


_LOC, _GETTY = "http://id.loc.gov/authorities/", "http://vocab.getty.edu/"
# The letters of a Library of Congress number say which of its files has it, whichever is cited.
_LC = ("naf", "lcnaf", "lcna", "lc", "dlc", "lccn", "loc", "lcsh", "lcgft", "lcshac", "cyac")
# fmt: off
_AUTHORITIES = (
    _Authority(_LC, "n[a-z]?[0-9]{6,10}", f"{_LOC}names/", ("lccn.loc.gov/",)),
    _Authority(("lcsh", *_LC), "sh[0-9]{6,10}", f"{_LOC}subjects/", ("lccn.loc.gov/",)),
    _Authority(("cyac", *_LC), "sj[0-9]{6,10}", f"{_LOC}childrensSubjects/", ("lccn.loc.gov/",)),
    _Authority(("lcgft", *_LC), "gf[0-9]{10}", f"{_LOC}genreForms/", ("lccn.loc.gov/",)),
    _Authority(("lctgm", "tgm", "gmgpc"), "tgm[0-9]{6}", "http://id.loc.gov/vocabulary/graphicMaterials/"),
    _Authority(("fast",), "[0-9]{1,8}", "http://id.worldcat.org/fast/"),
    _Authority(("mesh", "dnlm"), "D[0-9]{6}(?:[0-9]{3})?", "http://id.nlm.nih.gov/mesh/"),
    _Authority(("homoit",), "homoit[0-9]{7}", "https://homosaurus.org/v3/"),
    _Authority(("viaf",), "[0-9]{1,22}", "http://viaf.org/viaf/", ("viaf.org/en/viaf/",)),
    _Authority(("gnd", "de-588", "pnd"), "[0-9]{1,10}-?[0-9X]", "https://d-nb.info/gnd/"),
    _Authority(("wikidata",), "Q[0-9]+", "http://www.wikidata.org/entity/", ("wikidata.org/wiki/",)),
    _Authority(("geonames",), "[0-9]+", "https://sws.geonames.org/", ("geonames.org/",), "/"),
    _Authority(("isni",), "[0-9]{15}[0-9X]", "https://isni.org/isni/"),
    _Authority(("idref",), "[0-9]{8}[0-9X]", "http://www.idref.fr/", (), "/id"),
    _Authority(("aat", "gettyaat"), "300[0-9]{6}", f"{_GETTY}aat/", ("vocab.getty.edu/page/aat/",)),
    _Authority(("ulan", "gettyulan"), "500[0-9]{6}", f"{_GETTY}ulan/", ("vocab.getty.edu/page/ulan/",)),
    _Authority(("tgn", "gettytgn"), "[0-9]{7}", f"{_GETTY}tgn/", ("vocab.getty.edu/page/tgn/",)),
)
# fmt: on


def bare_address(text: str) -> str | None:
    """A web address without its scheme, its www and its last slash. None for any other text."""
    found = _WEB_ADDRESS.fullmatch(text)
    return found[1] if found else None


def is_prefixed(number: str) -> bool:
    """Whether a local number says itself whose it is."""
    return bool(_PREFIXED.match(number))


def is_telling(number: str) -> bool:
    """Whether it does so with a prefix that no other archive is likely to use."""
    return is_prefixed(number) and not _COMMON_PREFIX.match(number)


@lru_cache(maxsize=4096)
def _entry(source: str, number: str) -> tuple[_Authority, str] | None:
    number = number.strip()
    if both := _SOURCE_IN_FRONT.fullmatch(number) or _SOURCE_TYPED.fullmatch(number):
        source, number = both.groups()
    address, number = bare_address(number), number.replace(" ", "")
    if source.lower() in _LC and (parts := _HYPHENED_LCCN.fullmatch(number)):
        number = f"{parts[1]}{parts[2]:0>6}"
    elif source.lower() in ("fast", "ocolc") and number.startswith("fst"):
        source, number = "fast", number.removeprefix("fst").lstrip("0")
    for each in _AUTHORITIES:
        if address is None:
            if source.lower() in each.sources and re.fullmatch(each.number, number):
                return each, number
            continue
        for start in (f"{bare_address(each.address)}/", *each.pages):
            entry = rf"{re.escape(start)}({each.number})(?:\.html|/(?:id|[^/#?]*\.html)?(?:#.*)?)?"
            if found := re.fullmatch(entry, address):
                return each, found[1]
    return None


def authority_entry(source: str, number: str) -> tuple[str, str] | None:
    """The usual name of a well-known authority file and the number in it, however it is cited."""
    found = _entry(source, number)
    return found and (found[0].sources[0], found[1])


def authority_address(source: str, number: str) -> Iri | None:
    """The IRI of an authority's entry, if the number is one or its source is well known."""
    if found := _entry(source, number):
        return Iri(f"<{found[0].address}{found[1]}{found[0].ending}>")
    return web_iri(number)


def web_iri(address: str) -> Iri | None:
    """An http or https address as an IRI, escaped if it must be."""
    if bare_address(address) is None:
        return None
    for spelling in (address, quote(address, safe="%/:?#&=+,;@!$'()*", errors="replace")):
        try:
            return Iri(str(NamedNode(spelling)))
        except ValueError:
            continue
    return None


def authority_keys(agency: str, source: str, number: str) -> list[str]:
    """The keys of an authority number that an agency cites or gives. Either may be unknown."""
    if found := authority_entry(source, number):
        return [f"register {found[0]} {found[1]}"]
    if address := bare_address(number):
        return [f"address {address}"]
    is_local = source.lower() in LOCAL_SOURCES
    owner = agency if is_local else source
    keys = [f"register {agency_key(owner)} {number}"] if owner else []
    return [*keys, f"number {number}"] if is_telling(number) else keys


def agency_key(code: str) -> str:
    """An agency's code as it is compared."""
    return code.strip().upper()


def name_key(name: str) -> str:
    """What a name has in common with those that differ only in case or in their final stop."""
    return iris.opaque_key(" ".join(normalize("NFC", name).casefold().split()).rstrip(" .,;:"))


def named_number_keys(agency: str, number: str, name: str, answers: bool = False) -> list[str]:
    """The keys of a local number with its name, for files that do not agree on whose it is.

    They match unless both sides give an agency's code, and these differ in more than the country.
    """
    if not name or bare_address(number):
        return []
    code = re.sub("^[A-Z]{2}-", "", agency_key(agency))
    owners = [code or "no code", "any"] if answers else [code, "no code"] if code else ["any"]
    return [f"named {owner} {number} {name_key(name)}" for owner in owners]


def creator_key(finding_aid: str, name: str) -> str | None:
    """The key of a creator by its name and the address or the telling number of a finding aid."""
    cited = finding_aid.partition("#")[0]
    cited = bare_address(cited) or (cited if is_prefixed(cited) else "")
    return f"creator {cited} {name_key(name)}" if cited and name else None
