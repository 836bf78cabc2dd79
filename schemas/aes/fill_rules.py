"""Checks the rules of the table's last column that a pattern on one field cannot."""

import re
from collections.abc import Iterator

from fondsgraph.model.archival_dates import read_dates
from fondsgraph.model.archival_dates.reader import BACKWARDS
from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, plain
from fondsgraph.ontology import vocabulary as v
from fondsgraph.schemas.aes import restriction
from fondsgraph.schemas.aes.fields import COVER
from fondsgraph.schemas.aes.restriction import (
    CODE,
    LIFTED_ON,
    LIFTED_UNDER,
    MARKING,
    stated,
    words_of,
)
from fondsgraph.schemas.languages import library_code
from fondsgraph.schemas.values import key_text

_MARKINGS = ("для службового користування", "конфіденційно", "таємно")
_TERMS_OF_RESTRICTION = (v.term("fg:restrictionPeriod"), v.term("fg:restrictionPeriodGrounds"))
_RESTRICTED = Iri(f"<{v.CODES}aes-access/1>")
_LANGUAGE = v.term("fg:coverLanguageCode")
_COVER_FILE = v.term("fg:coverFileName")
_SIGNATURE_FILE = v.term("fg:signatureFileName")
_DATES = v.term("rico:date")
_YEAR = re.compile("(?<![0-9])[0-9]{4}(?![0-9])")
_SHEETS = v.term("fg:sheetRange")
# A sheet may have a letter, and "зв." is its back.
_SHEET = r"([0-9]{1,9})(?:[ -]?[^\W\d_]{1,2}\.?){0,2}"
_SHEET_RANGE = re.compile(rf"(?:арк\.? ?)?{_SHEET}(?: ?[-‐‑–—] ?{_SHEET})?\.?", re.IGNORECASE)


def departures(graph: Graph) -> Iterator[tuple[Iri, int]]:
    """Each node with the number of a row whose rule it departs from."""
    cover_files: list[str] = []
    for case in graph.subjects(v.TYPE, COVER.types[0]):
        # A missing attribute is a violation of its own, which says enough.
        if all(graph.values(case, each) for each in (CODE, MARKING, LIFTED_ON, LIFTED_UNDER)):
            yield from ((case, row) for row in _access_rows(graph, case))
        if not all(_is_language_code(plain(code)) for code in graph.values(case, _LANGUAGE)):
            yield case, 4
        dates = stated(graph, case, _DATES)[:1]
        if any(read_dates(text, "uk").problem and not reversed_years(text) for text in dates):
            yield case, 84
        cover_files += filter(None, (key_text(plain(n)) for n in graph.values(case, _COVER_FILE)))
    for subject, node in graph.nodes.items():
        if _SHEETS in node and not _is_sheet_range(plain(node[_SHEETS][0])):
            yield subject, 89
        if _SIGNATURE_FILE in node and cover_files:
            name = key_text(plain(node[_SIGNATURE_FILE][0]))
            if not _is_named_after(name.casefold(), cover_files[0].casefold()):
                yield subject, 49


def reversed_years(dates: str) -> tuple[int, int] | None:
    """The two years of covering dates that end before they start."""
    if read_dates(dates, "uk").problem != BACKWARDS:
        return None
    years = [*map(int, _YEAR.findall(dates))]
    return (years[0], years[1]) if len(years) == 2 and years[0] > years[1] else None


def _access_rows(graph: Graph, case: Iri) -> Iterator[int]:
    markings, lifted = stated(graph, case, MARKING), restriction.is_lifted(graph, case)
    is_open = restriction.has_open_code(graph, case)
    if restriction.reason_to_withhold(graph, case) is restriction.MARKED:
        yield 7
    if any(words_of(marking) not in _MARKINGS for marking in markings):
        yield 8
    has_terms = any(stated(graph, case, predicate) for predicate in _TERMS_OF_RESTRICTION)
    if is_open and has_terms and not (markings or lifted):
        yield 11
    if lifted and graph.value(case, CODE) == _RESTRICTED:
        yield 15
    if not lifted and (stated(graph, case, LIFTED_ON) or stated(graph, case, LIFTED_UNDER)):
        yield 16


def _is_language_code(text: str) -> bool:
    code = key_text(text).lower()
    # Nearly every cover says uk, and the tables of ISO 639 load slowly.
    return code == "uk" or bool(re.fullmatch("[a-z]{2}", code) and library_code(code))


def _is_sheet_range(text: str) -> bool:
    """A case that was never on paper has no sheets."""
    parts = re.split("[,;] ?", " ".join(text.split()))
    ranges = [_SHEET_RANGE.fullmatch(part) for part in parts]
    in_order = all(found and int(found[1]) <= int(found[2] or found[1]) for found in ranges)
    return in_order or not restriction.says_something(text)


def _is_named_after(signature: str, cover: str) -> bool:
    """Both `a.p7s` and `a.xml.p7s` are `a.xml` with another extension."""
    signature, cover = (re.split(r"[/\\]", path)[-1] for path in (signature, cover))
    stem, _, extension = signature.rpartition(".")
    return (
        bool(stem and extension)
        and signature != cover
        and stem in (cover, *cover.rsplit(".", 1)[:1])
    )
