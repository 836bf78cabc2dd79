"""Reads the languages and the scripts of a unit's material."""

from fondsgraph.ingest.ead.statements import Statements
from fondsgraph.ingest.ead.tree import Tag, line
from fondsgraph.model.terms import Iri, literal
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas import ead
from fondsgraph.schemas.languages import (
    LANGUAGE,
    LANGUAGES,
    SCRIPTS,
    is_language_name,
    library_code,
    script_name,
    script_named,
)
from fondsgraph.schemas.values import OpenList


def read_language(minter: Minter, to: Statements, tag: Tag) -> None:
    """Link to a language or a script. EAD 2002 has one element for both."""
    name, code = line(tag), tag.attributes.get("langcode", "").lower()
    script = tag.attributes.get("scriptcode", "")
    if tag.name == "script" or (not code and _is_script(name, script)):
        script = tag.take("scriptcode") or script_named(name)
        if name or script:
            to.add(ead.SCRIPT, _script(minter, to, name, script))
        return
    # A code of the archive's own would mean another language in the next file.
    if code and (library_code(code) or not name):
        tag.take("langcode")
    else:
        code = ""
    if name or code:
        to.add(ead.LANGUAGE, _term(minter, to, LANGUAGES, LANGUAGE, name, code))
    if script:  # it stays a qualifier too, which says whose script it is
        to.document.graph.add(to.iri, ead.SCRIPT, _script(minter, to, "", script))


def _is_script(name: str, script: str) -> bool:
    """“Latin” is the script if it has the script's code, and else the language."""
    if script:
        return script_named(name) == script.title() or not is_language_name(name)
    return bool(name) and not is_language_name(name) and bool(script_named(name))


def _script(minter: Minter, to: Statements, name: str, code: str) -> Iri:
    known = script_name(code.title())
    script = _term(minter, to, SCRIPTS, v.CONCEPT, name, code.title() if known else code)
    if known:
        to.document.graph.add(script, v.PREFERRED_NAME, literal(known))
    return script


def _term(
    minter: Minter, to: Statements, terms: OpenList, node_class: Iri, name: str, code: str
) -> Iri:
    graph = to.document.graph
    if to.withheld:
        term = to.next_part(terms.scheme)
        graph.add(term, v.TYPE, node_class)
    else:
        term = Iri(terms.lift(code or name, minter, graph))
    for predicate, text in ((v.NAME, name), (v.NOTATION, code)):
        if text:
            graph.add(term, predicate, literal(text))
    return term
