"""Readable pages for the ontology, the rules and the code lists."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from flask import render_template
from flask_babel import gettext as _

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, local_name, plain
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.code_lists import code_list, code_list_names
from fondsgraph.ontology.files import ontology, ontology_files, read_turtle
from fondsgraph.ontology.labels import in_language
from fondsgraph.ontology.turtle import prefixed_name
from fondsgraph.schemas.formats import format_named, format_names
from fondsgraph.server.languages import language
from fondsgraph.server.portal.diagram import RICO, model_diagram, rico_names
from fondsgraph.server.portal.labels import format_title, term_label
from fondsgraph.shapes.fields import FieldShape, field_shapes
from fondsgraph.shapes.library import COMMON, PROFILE, all_files, shapes_graph


@dataclass(frozen=True, slots=True)
class _Term:
    name: str
    label: str
    definition: str
    above: list[str]
    domain: list[str]
    range: list[str]


@dataclass(frozen=True, slots=True)
class _Rule:
    name: str
    severity: str
    message: str
    mend: str
    clause: str


def ontology_page() -> str:
    """The model, the classes and properties of each part of the ontology, and the code lists."""
    sections = [
        (
            name,
            _("All formats") if name == "core" else format_title(name),
            _terms(graph, classes=True),
            _terms(graph, classes=False),
        )
        for name, graph in _ontology_parts().items()
    ]
    return render_template(
        "portal/ontology.html",
        namespace=v.PREFIXES["fg"],
        version=ontology().text(Iri(f"<{v.HOME}ontology>"), v.term("owl:versionInfo")),
        diagram=model_diagram(),
        rico=RICO,
        rico_names=rico_names(),
        sections=sections,
        code_lists=[code_list(name) for name in code_list_names()],
    )


def shapes_page() -> str:
    """The rules and the fields of each format."""
    sections: list[tuple[str, str, list[_Rule], Mapping[Iri, list[FieldShape]]]]
    sections = [("common", _("All formats"), _rules([COMMON, PROFILE]), {})]
    for name in format_names():
        files = [f for f in all_files() if f.parent.name == name and f.stem != "fields"]
        fields = field_shapes(name) if format_named(name).mapping else {}
        if files or fields:
            sections.append((name, format_title(name), _rules(files), fields))
    return render_template("portal/shapes.html", sections=sections)


def code_list_page(name: str) -> str:
    """One of the `code_list_names`."""
    codes = code_list(name)
    note = in_language(codes.graph.values(codes.iri, v.term("skos:note")), language())
    return render_template("portal/code_list.html", codes=codes, note=note)


@cache
def _ontology_parts() -> dict[str, Graph]:
    """The core, then the terms of each format, whose files are named after it."""
    files: dict[str, list[Path]] = {name: [] for name in ("core", *format_names())}
    for file in ontology_files():
        files.setdefault(file.stem.partition("-")[0], []).append(file)
    return {name: read_turtle(own) for name, own in files.items() if own}


def _terms(graph: Graph, classes: bool) -> list[_Term]:
    def named(subject: Iri, *predicates: str) -> list[str]:
        values = (value for name in predicates for value in graph.values(subject, v.term(name)))
        return [prefixed_name(value) for value in values if not value.startswith("_:")]

    return [
        _Term(
            local_name(subject),
            term_label(subject),
            _text(graph, subject, "skos:definition"),
            named(subject, "rdfs:subClassOf", "rdfs:subPropertyOf"),
            named(subject, "rdfs:domain"),
            named(subject, "rdfs:range"),
        )
        for subject, node in graph.nodes.items()
        if prefixed_name(subject).startswith("fg:")
        and v.TYPE in node
        and (v.term("owl:Class") in node[v.TYPE]) == classes
    ]


def _rules(files: list[Path]) -> list[_Rule]:
    graph = shapes_graph(tuple(files))
    return [
        _Rule(
            local_name(shape),
            local_name(graph.value(shape, v.term("sh:severity")) or v.term("sh:Violation")).lower(),
            message,
            _text(graph, shape, "fg:mend"),
            _text(graph, shape, "fg:clause"),
        )
        for shape in graph.nodes
        if plain(shape).startswith(v.SHAPES) and (message := _text(graph, shape, "sh:message"))
    ]


def _text(graph: Graph, subject: Iri, predicate: str) -> str:
    return in_language(graph.values(subject, v.term(predicate)), language()) or ""
