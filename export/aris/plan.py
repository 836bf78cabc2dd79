"""Drafts a plan: the decisions made so far, with gaps for those that the data calls for."""

import json
import re
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import fields

from fondsgraph.ingest.aris.description import DescribedFonds
from fondsgraph.ingest.aris.origins import Origins
from fondsgraph.ingest.aris.plan import Abbreviation, FondsPlan, Plan, SeriesRule, title_key
from fondsgraph.ingest.aris.units import Doubt, Unit
from fondsgraph.model.notes import Note
from fondsgraph.model.translations import N_, translate
from fondsgraph.ontology.iris import opaque_key

_TITLE_KEY = re.compile(r"""(?m)(^[ \t]*["'])([^"'\n]+)(?=["'][ \t]*=)""")
_SERIES_NOTE = re.compile(r"\]\]  # [A-Z]{2}_.*")

_INTRODUCTION = N_("""\
# The plan of a transfer from ARIS to scopeArchiv. Edit it, and run the transfer again.
# Once you have changed it, fondsgraph never overwrites it. An empty "" decides nothing.

# The country and the archive, which start every signature.
""")
_CREATOR = N_("""
# The creator's name in the genitive, for each fonds that has none of its own below.
""")
_GENITIVES = N_("""
# The genitive of each body that a title such as "Koteks Tobus – odvoz odpadkov" starts with:
#   "Koteks Tobus" = "podjetja Koteks Tobus"
[genitives]
""")
_ABBREVIATIONS = N_("""
# What abbreviations stand for. The nominative is used at the start of a title, and the genitive
# after a noun. To keep one as it is, give it as its own meaning: "PTT" = "PTT"
[abbreviations]
""")
_LEVELS = N_("""
# The table's own words for levels, such as "spis" = "združeni dokumenti".
[levels]
""")
_FONDS = N_("""
# Each fonds has:
#   title             its title, if the table gives none or a wrong one
#   creator_genitive  its creator's name in the genitive, such as "Osnovne šole Podgora"
#   school_years      true to word years as school years
#   titles            final titles, by signature or by ARIS title; they are used as they stand
#   renamed           "old title" = "new title", so that a retitled unit keeps its signature
#
# Its series follow it, in the order in which new ones are numbered. A series has a title, without
# the creator and the years, and takes the rows that meet all of the conditions that it gives:
#   from_series = ["Dopisi", "Pisma"]   whole series of the table: this renames and joins them
#   titles = ["Zapisnik*"]              rows by title; * stands for any text
#   boxes = [1, "4-6"]                  rows by technical unit
#   rows = [12, 13]                     rows by their number in the table
# It may also say what becomes of these rows:
#   subseries = "..."  file = "..."     the subseries, and the file, to put them in
#   level = "združeni dokumenti"        their level; "serija" merges them into the series itself
#   school_years = true                 for this series alone
# Repeat a series, with the same title, to give it more rows. Entries with titles, boxes or rows
# are tried first, from the top, and a row goes to the first that takes it.
""")


def draft_plan(plan: Plan, description: DescribedFonds, lang: str = "en") -> str:
    """A plan that gives the same description again. Its last line tells if it was edited."""
    text = "".join(_lines(plan, description, lang))
    return text + _seal(text)


def is_untouched_draft(data: bytes) -> bool:
    """Whether a plan file is just as it was drafted."""
    *lines, last = data.decode(errors="replace").splitlines(keepends=True) or [""]
    return last == _seal("".join(lines))


def with_present_signatures(plan: str, origins: Origins) -> str:
    """A plan whose titles name their units as they are numbered now, after a fresh numbering."""
    present = {key: pin.signature for own in origins.pins.values() for key, pin in own.items()}
    renamed = _TITLE_KEY.sub(lambda key: f"{key[1]}{present.get(key[2]) or key[2]}", plan)
    try:
        tomllib.loads(renamed)
    except tomllib.TOMLDecodeError:  # a title that is unused has one of the new signatures
        renamed = plan
    return _SERIES_NOTE.sub("]]", renamed)


def _seal(text: str) -> str:
    return f"# Drafted as {opaque_key(text)}\n"


def _toml(value: object) -> str:
    """JSON's strings, numbers, booleans and lists are TOML's too."""
    return json.dumps(value, ensure_ascii=False)


def _entries(values: Mapping[str, object]) -> Iterator[str]:
    return (f"{_toml(name)} = {_toml(value)}\n" for name, value in values.items())


def _lines(plan: Plan, description: DescribedFonds, lang: str) -> Iterator[str]:
    doubts = sorted(
        {d for fonds in description.fonds.values() for unit in fonds.walk() for d in unit.doubts}
    )
    yield f"{translate(_INTRODUCTION, lang)}archive = {_toml(plan.archive)}\n"
    yield f"{translate(_CREATOR, lang)}creator_genitive = {_toml(plan.creator_genitive)}\n"
    yield translate(_GENITIVES, lang)
    wanted = {words: "" for doubt, words in doubts if doubt is Doubt.NO_GENITIVE}
    yield from _entries(wanted | plan.genitives)
    yield translate(_ABBREVIATIONS, lang)
    unknown = {
        words: Abbreviation("", "") for doubt, words in doubts if doubt is Doubt.ABBREVIATION
    }
    for short, meaning in (unknown | plan.abbreviations).items():
        forms = f"nominative = {_toml(meaning.nominative)}, genitive = {_toml(meaning.genitive)}"
        yield f"{_toml(short)} = {{ {forms} }}\n"
    yield translate(_LEVELS, lang)
    yield from _entries(plan.levels)
    yield translate(_FONDS, lang)
    for number in sorted({*plan.fonds, *description.fonds}):
        yield from _fonds_lines(number, plan.of_fonds(number), description.fonds.get(number), lang)
    yield "\n"


def _fonds_lines(number: str, plan: FondsPlan, fonds: Unit | None, lang: str) -> Iterator[str]:
    yield f"\n[fonds.{number}]\n"
    yield f"title = {_toml(plan.title)}\n"
    yield f"creator_genitive = {_toml(plan.creator_genitive)}\n"
    yield f"school_years = {_toml(plan.school_years)}\n"
    for name, texts in (("titles", plan.titles), ("renamed", plan.renamed)):
        yield f"\n[fonds.{number}.{name}]\n"
        yield from _entries(texts)
    series = {key: unit for (_, key), unit in fonds.children.items()} if fonds else {}
    rules = [r for r in plan.series if not r.decides_nothing or title_key(r.title) in series]
    planned = {title_key(rule.title) for rule in rules}
    rules += [
        SeriesRule(title=unit.name, from_series=(unit.name,))
        for key, unit in series.items()
        if key not in planned
    ]
    for rule in rules:
        unit = series.get(title_key(rule.title))
        rows = sum(len(lower.rows) for lower in unit.walk()) if unit else 0
        size = Note(N_("rows: %(count)s"), {"count": rows}).text(lang)
        note = f"{unit.signature}, {unit.period}, {size}" if unit else size
        yield f"\n[[fonds.{number}.series]]  # {note}\n"
        for field in fields(rule):
            if (value := getattr(rule, field.name)) != field.default:
                yield f"{field.name} = {_toml(value)}\n"
