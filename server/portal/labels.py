"""Names resources, properties, classes and codes in the reader's language."""

import re
from collections.abc import Sequence

from flask_babel import gettext as _

from fondsgraph.model.archival_dates.spells import Bound, Spell, spells_in
from fondsgraph.model.terms import Iri, Term, language_of, plain
from fondsgraph.model.translations import translate
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.borrowed_terms import COMMON_TERMS, labels_of_term
from fondsgraph.ontology.code_lists import all_code_lists, code_list
from fondsgraph.ontology.files import ontology
from fondsgraph.ontology.labels import in_language
from fondsgraph.schemas.formats import all_formats, format_named, format_names
from fondsgraph.schemas.languages import language_name, script_name
from fondsgraph.server.languages import language
from fondsgraph.store.discovery.resources import Resource

_NUMBERED = re.compile(r"(\w+) (holder|creator|archive|originator) (.+)")

LABEL_CONTEXT = "label"
"""The msgctxt of labels in the .po files."""


def term_label(term: Term, field_labels: Sequence[Term] = ()) -> str:
    """The label of a property or class. That of its field comes first, being the most exact."""
    return _translated(field_labels or labels_of_term(Iri(term)))


def code_label(concept: Term) -> str | None:
    """The label of a concept of a closed list, if that is what the term is."""
    labels = all_code_lists().values(concept, v.PREF_LABEL)
    return _translated(labels) if labels else None


def _translated(labels: Sequence[Term]) -> str:
    """The label that the data gives in the reader's language, else the English one translated."""
    lang, english = language(), in_language(labels, "en") or ""
    own = (plain(label) for label in labels if language_of(label) == lang)
    return next(own, None) or translate(english, lang, LABEL_CONTEXT)


def level_label(name: str) -> str:
    """The label of a shared level, such as `fonds`."""
    concept = code_list("level").concepts.get(name)
    return (concept and code_label(concept)) or name


def format_title(name: str) -> str:
    """What people call a format."""
    return format_named(name).title if name in format_names() else name


def name_of(resource: Resource) -> str:
    """The title or name of a resource, else the end of its IRI."""
    name = (resource.label or "").strip() or iris.identifier_in(Iri(f"</{resource.path}>")) or "?"
    if resource.path.startswith("term/language/"):
        return language_name(resource.path.rpartition("/")[2], language()) or name
    if resource.path.startswith("term/script/"):
        return script_name(resource.path.rpartition("/")[2], language()) or name
    return _stand_in(resource, name) or name


def _stand_in(resource: Resource, name: str) -> str | None:
    """The reader's words for a name that we made up, as the source gave none."""
    if resource.is_unit and resource.format in format_names():
        untitled = format_named(resource.format).page_hints.untitled
        if name == untitled.format(resource.identifier):
            numbered = _("Fonds %(code)s", code=resource.identifier)
            return str(numbered if "{}" in untitled else _("[Untitled]"))
    found = _NUMBERED.fullmatch(name) if resource.path.startswith("agent/") else None
    if found and any(found[1] == each.title for each in all_formats()):
        names = {"format": found[1], "number": found[3]}
        worded = {
            "holder": _("%(format)s holder %(number)s", **names),
            "creator": _("%(format)s creator %(number)s", **names),
            "archive": _("%(format)s archive %(number)s", **names),
            "originator": _("%(format)s originator %(number)s", **names),
        }
        return str(worded[found[2]])
    return None


def has_kind(resource: Resource) -> bool:
    """Whether `kind_of` says more than that it is a unit."""
    return bool(not resource.is_unit or resource.level or resource.to_be_destroyed)


def kind_of(resource: Resource) -> str:
    """A unit's level, else the label of the resource's class."""
    if resource.level:
        return level_label(resource.level)
    if not has_kind(resource):
        return str(_("unit of description"))
    for prefix in ("fg", "rico", "skos"):
        term = v.term(f"{prefix}:{resource.node_class}")
        if term in ontology().nodes or term in COMMON_TERMS:
            return term_label(term)
    return _("record")


def years(first: int | None, last: int | None) -> str:
    """A run of years, either end of which may be open."""
    ends = ["" if year is None else _year(year) for year in (first, last)]
    return ends[0] if first == last else "–".join(ends)


def years_of(resource: Resource) -> str:
    """A unit's years, with their gaps and doubts."""
    spells = map(_spell, spells_in(resource.spells or ""))
    return ", ".join(spells) or years(resource.start_year, resource.end_year)


def _spell(spell: Spell) -> str:
    first, last = (
        "?" if bound is Bound.UNKNOWN else "" if year is None else _year(year)
        for year, bound in ((spell.start_year, spell.start_is), (spell.end_year, spell.end_is))
    )
    if spell.start_is is Bound.APPROXIMATE:
        first = _("circa %(year)s", year=first)
    elif spell.end_is is Bound.APPROXIMATE:
        last = _("circa %(year)s", year=last)
    return first if spell.start == spell.end else f"{first}–{last}"


def _year(year: int) -> str:
    return str(year) if year > 0 else _("%(year)s BCE", year=1 - year)
