"""Makes one resource of a language, whether a source gives one of its codes or its name."""

import re
from functools import cache, lru_cache
from typing import TYPE_CHECKING
from unicodedata import normalize

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, literal
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.values import OpenList

if TYPE_CHECKING:
    from iso639 import Lang

LANGUAGE = v.term("rico:Language")
LANGUAGES = OpenList(scheme="language", classes=("rico:Language",))
SCRIPTS = OpenList(scheme="script")

_NAMED_IN = ("en", "hr", "uk", "cs", "sl", "de", "fr", "nl")
_CODE = re.compile(r"([a-z]{2,3})(?:[-_][a-z]{2,4})*")
_WORD_FOR_LANGUAGE = re.compile(r" (?:language|jezik|мова|jazyk)$")
_WORD_FOR_SCRIPT = re.compile(r" (?:script|alphabet|schrift|pismo|písmo|pisava)$")


def shared_language(graph: Graph, stated: Iri, minter: Minter) -> Iri | None:
    """The resource that all formats share for a language of a graph, which is made to describe it.

    It goes by its ISO 639-2 code as libraries write it. None if ISO 639 has no such language.
    """
    code, name = graph.text(stated, v.NOTATION), graph.text(stated, v.PREF_LABEL) or ""
    language = _by_code(code) if code else _by_name(name)
    if language is None:
        return None
    code = language.pt2b or language.pt3 or language.pt5
    spellings = graph.values(minter.concept(LANGUAGES.scheme, code), v.PREF_LABEL)
    shared = Iri(LANGUAGES.lift(code, minter, graph))
    addresses = {
        f"http://id.loc.gov/vocabulary/iso639-2/{language.pt2b}": language.pt2b,
        f"http://lexvo.org/id/iso639-3/{language.pt3}": language.pt3,
        f"http://id.loc.gov/vocabulary/iso639-5/{language.pt5}": language.pt5,
    }
    node = graph.nodes[shared]
    graph.nodes[shared] = node | {
        v.PREF_LABEL: [*dict.fromkeys([*spellings, literal(name or code)])],
        v.PREFERRED_NAME: [literal(language.name)],
        v.NOTATION: [*dict.fromkeys([literal(code), *node.get(v.NOTATION, ())])],
        v.EXACT_MATCH: [Iri(f"<{address}>") for address, known in addresses.items() if known],
    }
    return shared


def library_code(code: str) -> str | None:
    """The three letters that libraries write for a language, from any of its codes."""
    language = _by_code(code)
    return (language.pt2b or language.pt3 or language.pt5) if language else None


def two_letter_code(code: str) -> str:
    """The ISO 639-1 code of a language, from any of its codes. Empty if it has none."""
    language = _by_code(code) if code else None
    return language.pt1 if language else ""


def language_name(code: str, lang: str) -> str | None:
    """What a language is called in another."""
    from babel import Locale

    language = _by_code(code)
    return Locale(lang).languages.get(language.pt1 or language.pt3) if language else None


def is_language_name(text: str) -> bool:
    """Whether a text names a language of ISO 639."""
    return bool(text and _by_name(text))


def script_named(text: str) -> str:
    """The ISO 15924 code of the script with this name, or an empty string."""
    name = _WORD_FOR_SCRIPT.sub("", normalize("NFC", text).lower().strip(" .,;"))
    return _scripts_by_name().get(name, "")


def script_name(code: str, lang: str = "en") -> str | None:
    """What the script with an ISO 15924 code is called in a language."""
    from babel import Locale

    return Locale(lang).scripts.get(code)


@cache
def _scripts_by_name() -> dict[str, str]:
    from babel import Locale

    return {
        name.lower(): code
        for lang in reversed(_NAMED_IN)
        for code, name in Locale(lang).scripts.items()
    }


def _look_up(value: str) -> "Lang | None":
    from iso639 import Lang  # its tables load slowly, and many files name no language
    from iso639.exceptions import DeprecatedLanguageValue, InvalidLanguageValue

    try:
        return Lang(value)
    except DeprecatedLanguageValue as error:
        return Lang(error.change_to) if error.change_to else None
    except InvalidLanguageValue:
        return None


@lru_cache(maxsize=1024)
def _by_code(code: str) -> "Lang | None":
    found = _CODE.fullmatch(code.lower())
    return _look_up(found[1]) if found else _by_name(code)


@lru_cache(maxsize=1024)
def _by_name(text: str) -> "Lang | None":
    name = _WORD_FOR_LANGUAGE.sub("", normalize("NFC", text).lower().strip(" .,;"))
    if _CODE.fullmatch(name):
        # Nearly any three letters are the code of some small language, and may be an abbreviation.
        language = _by_code(name)
        return language if language and language.pt2b else None
    code = _codes_by_name().get(name)
    return _by_code(code) if code else _look_up(name.title())


@cache
def _codes_by_name() -> dict[str, str]:
    from babel import Locale

    return {
        name.lower(): code
        for lang in reversed(_NAMED_IN)
        for code, name in Locale(lang).languages.items()
    }
