"""Names resources, properties, classes and codes in the reader's language."""

import csv
import re
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from babel.core import Locale, get_global
from flask_babel import gettext as _

from fondsgraph.model.terms import language_of, literal, plain
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.code_lists import all_code_lists, code_list
from fondsgraph.ontology.files import ontology
from fondsgraph.ontology.labels import in_language
from fondsgraph.schemas.formats import format_named, format_names
from fondsgraph.server.languages import language
from fondsgraph.server.portal.common_terms import COMMON_TERMS
from fondsgraph.store.discovery.resources import Resource

_GLOSSARY = Path(__file__).parent / "translations" / "labels.csv"
_WORD_START = re.compile("(?<=[a-z])(?=[A-Z])")


@cache
def glossary() -> dict[str, dict[str, str]]:
    """Translations by English label. A format labels its fields in two languages only."""
    lines = _GLOSSARY.read_text(encoding="utf-8").splitlines()
    return {row["en"]: row for row in csv.DictReader(x for x in lines if not x.startswith("#"))}


def term_label(term: str, field_labels: Sequence[str] = ()) -> str:
    """The label of a property or class. That of its field comes first, being the most exact."""
    spelt_out = COMMON_TERMS.get(term) or _WORD_START.sub(" ", local_name(term)).lower()
    return _translated(field_labels or ontology().values(term, v.LABEL) or [literal(spelt_out)])


def code_label(concept: str) -> str | None:
    """The label of a concept of a closed list, if that is what the term is."""
    labels = all_code_lists().values(concept, v.PREF_LABEL)
    return _translated(labels) if labels else None


def _translated(labels: Sequence[str]) -> str:
    """The label in the reader's language, else that of the glossary, else the English one."""
    lang, english = language(), in_language(labels, "en") or ""
    own = (plain(label) for label in labels if language_of(label) == lang)
    return next(own, None) or glossary().get(english, {}).get(lang) or english


def level_label(name: str) -> str:
    """The label of a shared level, such as `fonds`."""
    return code_label(code_list("level").concepts.get(name, "")) or name


def format_title(name: str) -> str:
    """What people call a format."""
    return format_named(name).title if name in format_names() else name


def name_of(resource: Resource) -> str:
    """The title or name of a resource, else the end of its IRI."""
    name = (resource.label or "").strip() or iris.identifier_in(f"</{resource.path}>") or "?"
    if resource.path.startswith("term/language/"):
        code = get_global("language_aliases").get(name, name)
        return str(Locale(language()).languages.get(code, name))
    return name


def kind_of(resource: Resource) -> str:
    """A unit's level, else the label of the resource's class."""
    if resource.level:
        return level_label(resource.level)
    for prefix in ("fg", "rico", "skos"):
        term = v.term(f"{prefix}:{resource.node_class}")
        if term in ontology().nodes or term in COMMON_TERMS:
            return term_label(term)
    return _("record")


def years(first: int | None, last: int | None) -> str:
    """A run of years, either end of which may be open."""
    ends = ["" if year is None else str(year) for year in (first, last)]
    return ends[0] if first == last else "–".join(ends)


def local_name(term: str) -> str:
    """What follows the namespace of a term."""
    return re.split("[#/]", plain(term))[-1]


def prefixed(term: str) -> str:
    """An IRI with the prefix that queries know it by, if it has one."""
    iri = plain(term)
    for prefix, namespace in v.PREFIXES.items():
        if iri.startswith(namespace):
            return f"{prefix}:{iri.removeprefix(namespace)}"
    return iri
