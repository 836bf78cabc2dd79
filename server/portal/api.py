"""Describes the routes for programs: as OpenAPI, and on a page. openapi.toml has the text."""

import json
import tomllib
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any, get_args

from flask import Response, render_template, request

from fondsgraph.export.rdf import RDF_SYNTAXES
from fondsgraph.model.findings import LANGUAGES
from fondsgraph.ontology.code_lists import code_list_names
from fondsgraph.schemas import formats
from fondsgraph.server.negotiation import COMPACT, CSV, HTML, JSON, OWN_XML
from fondsgraph.store.discovery.dump_changes import CHANGE_SUFFIXES
from fondsgraph.store.discovery.dumps import SUFFIXES
from fondsgraph.store.discovery.search import ORDERS
from fondsgraph.store.documents.intake.results import Publishing

_Table = dict[str, Any]


def openapi() -> Response:
    """OpenAPI 3.1."""
    described = _described() | {"servers": [{"url": request.url_root.rstrip("/")}]}
    return Response(json.dumps(described, indent=1), mimetype="application/json")


def api_page() -> str:
    """The same, to read."""
    return render_template(
        "portal/api.html",
        api=_described(),
        schemas={name: _keys(name) for name in _source()["schemas"]},
        xsds=formats.schema_files(),
    )


@cache
def _source() -> _Table:
    return tomllib.loads(Path(__file__).with_name("openapi.toml").read_text(encoding="utf-8"))


@cache
def _described() -> _Table:
    source = _source()
    return {
        "openapi": "3.1.0",
        "info": source["info"] | {"version": version("fondsgraph")},
        "paths": {
            path: {method: _operation(operation) for method, operation in methods.items()}
            for path, methods in source["paths"].items()
        },
        "components": {
            "schemas": {name: _object(_keys(name)) for name in source["schemas"]},
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
        },
    }


def _operation(short: _Table) -> _Table:
    operation = {key: value for key, value in short.items() if key != "body"}
    operation["parameters"] = [*map(_parameter, short.get("parameters", ()))]
    operation["responses"] = {code: _response(each) for code, each in short["responses"].items()}
    if "body" in short:
        operation["requestBody"] = {"content": {name: {} for name in short["body"]}}
    return operation


def _parameter(key: str) -> _Table:
    short = _source()["parameters"][key]
    schema = {"type": short.get("type", "string")}
    if values := short.get("enum"):
        schema["enum"] = [*_lists()[values]] if isinstance(values, str) else values
    return {
        "name": short.get("name", key),
        "in": short.get("in", "query"),
        "required": short.get("required", "in" in short),
        "description": short["description"],
        "schema": {"type": "array", "items": schema} if short.get("repeats") else schema,
    }


def _lists() -> _Table:
    finding_aids = (format_.name for format_ in formats.finding_aid_formats())
    return {
        "$languages": LANGUAGES,
        "$suffixes": SUFFIXES,
        "$change_suffixes": CHANGE_SUFFIXES,
        "$orders": ORDERS,
        "$sources": (*formats.format_names(), JSON, HTML, CSV),
        "$representations": (JSON, COMPACT, *RDF_SYNTAXES, OWN_XML, *finding_aids, HTML),
        "$publishing": get_args(Publishing),
        "$code_lists": code_list_names(),
        "$schemas": formats.schema_files(),
        "$workbooks": formats.workbook_formats(),
    }


def _response(short: str | list[str]) -> _Table:
    if isinstance(short, str):
        return {"description": short}
    description, schema, *media_types = short
    content: _Table = {"application/json": {"schema": _type(schema)}} if schema else {}
    return {"description": description, "content": content | {name: {} for name in media_types}}


def _keys(name: str) -> dict[str, str]:
    keys = {**_source()["schemas"][name]}
    return _keys("Brief") | keys if keys.pop("$brief", None) is not None else keys


def _object(keys: dict[str, str]) -> _Table:
    properties = {key: _type(short) for key, short in keys.items()}
    return {"type": "object", "required": [*keys], "properties": properties}


def _type(short: str) -> _Table:
    if short.endswith("[]"):
        return {"type": "array", "items": _type(short[:-2])}
    if short[0].isupper():
        return {"$ref": f"#/components/schemas/{short}"}
    return {"type": [short[:-1], "null"] if short.endswith("?") else short}
