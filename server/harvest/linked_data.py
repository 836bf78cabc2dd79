"""Answers for every IRI: those of the data, the ontology, the shapes and the code lists."""

import json
from functools import cache
from pathlib import Path
from string import punctuation
from urllib.parse import quote, unquote, urlsplit

from flask import Blueprint, Response, abort, request, url_for

from fondsgraph.export.compact import compacted, context
from fondsgraph.export.rdf import RDF_SYNTAXES, from_turtle, write_rdf
from fondsgraph.model.terms import Iri, ResourcePath
from fondsgraph.ontology import code_lists
from fondsgraph.ontology.files import ontology_files
from fondsgraph.ontology.vocabulary import CODES
from fondsgraph.schemas.formats import schema_files
from fondsgraph.schemas.profile import vocabularies
from fondsgraph.server.context import site
from fondsgraph.server.negotiation import COMPACT, HTML, JSON, MEDIA_TYPES, OWN_XML, data_syntax
from fondsgraph.server.portal.links import abort_as_not_public
from fondsgraph.server.portal.record import Record
from fondsgraph.server.portal.record_data import as_json
from fondsgraph.server.portal.record_page import record_page
from fondsgraph.server.portal.reference import code_list_page, ontology_page, shapes_page
from fondsgraph.shapes.library import PROFILE, all_files, for_public_data
from fondsgraph.store.agents.who_is_who import Agents
from fondsgraph.store.catalogue.database import base_iri
from fondsgraph.store.catalogue.settings import former_bases, is_local
from fondsgraph.store.discovery.representations import offered_formats, write_resource
from fondsgraph.store.discovery.resources import find_resource
from fondsgraph.store.identity import register

_PAGE_OR_RDF = (*RDF_SYNTAXES, HTML)


def add_routes(blueprint: Blueprint) -> None:
    """Add these routes."""
    blueprint.before_app_request(_leave_former_base)
    blueprint.get("/id/<path:path>")(resource)
    blueprint.get("/ontology")(ontology)
    blueprint.get("/shapes")(shapes)
    for part in ("profile", "input"):
        blueprint.get(f"/shapes/{part}", defaults={"part": part})(shapes)
    blueprint.get("/context.jsonld")(json_ld_context)
    blueprint.get("/schemas/<name>.xsd")(schema)
    blueprint.get("/codes/<name>")(code_list)
    blueprint.get("/codes/<name>/<path:code>")(code_list)


def _leave_former_base() -> Response | None:
    """Redirect an IRI under an earlier base to the same under the present one."""
    if "/id/" not in request.path:
        return None
    with site().repository.catalogue.reading() as db:
        base, earlier = base_iri(db), former_bases(db)
    host = urlsplit(request.host_url).hostname
    # A proxy may pass on requests for the present base in this way, and they would go in circles.
    if request.endpoint and (is_local(request.host_url) or host == urlsplit(base).hostname):
        return None
    for old in map(urlsplit, earlier):
        start = f"{unquote(old.path)}id/"
        for path in (request.root_path + request.path, request.path):
            if old.hostname == host and path.startswith(start):
                return _redirect(f"{base}id/{quote(path.removeprefix(start), safe='/@')}")
    return None


def resource(path: ResourcePath) -> Response:
    """A resource of the data."""
    with site().repository.catalogue.reading() as db:
        found = find_resource(db, path)
        if found and found.status == "removed" and (successor := register.successor(db, path)):
            return _redirect_to(successor)
        if found and found.status != "public" and (present := Agents(db).redirect(path)) != path:
            other = find_resource(db, present)
            if other and other.status == "public":
                return _redirect_to(present)
        if found is None or found.status != "public":
            abort_as_not_public(found)
        chosen = data_syntax([*offered_formats(db, found), HTML, JSON, COMPACT], (OWN_XML, JSON))
        if chosen == HTML:
            return _page_response(record_page(db, found))
        if chosen == JSON:
            said = json.dumps(as_json(Record(db, found)), ensure_ascii=False, indent=1)
            response = data_response(said.encode(), JSON)
            response.vary.update(("Accept-Language", "Cookie"))
            return response
        if chosen == COMPACT:
            turtle = write_resource(db, site().descriptions, found, "turtle")
            address = url_for(".json_ld_context", _external=True)
            return data_response(compacted(turtle, address), COMPACT)
        return data_response(write_resource(db, site().descriptions, found, chosen), chosen)


def ontology() -> Response:
    """The whole ontology."""
    chosen = data_syntax(_PAGE_OR_RDF)
    if chosen == HTML:
        return _page_response(ontology_page())
    return data_response(_joined(tuple(ontology_files()), chosen), chosen)


def shapes(part: str | None = None) -> Response:
    """The shapes that public data meets, the profile's alone, or those for a whole input."""
    chosen = data_syntax(_PAGE_OR_RDF)
    if chosen == HTML:
        return _page_response(shapes_page())
    files = [PROFILE] if part == "profile" else all_files()
    return data_response(_joined(tuple(files), chosen, is_public=part is None), chosen)


def json_ld_context() -> Response:
    """The context of compact JSON-LD."""
    return data_response(json.dumps({"@context": context()}, indent=1).encode(), "jsonld")


def schema(name: str) -> Response:
    """The XSD of a format, as it is made from the mapping."""
    file = schema_files().get(name) or abort(404)
    return data_response(file.read_bytes(), OWN_XML)


def code_list(name: str, code: str | None = None) -> Response:
    """A closed code list, or one of its concepts."""
    if name not in code_lists.code_list_names():
        abort(404)
    graph = vocabularies().only(code_lists.code_list(name).graph.nodes)
    if code is not None:
        graph = graph.only([Iri(f"<{CODES}{name}/{code}>")])
        if not graph.nodes:
            abort(404)
    chosen = data_syntax(_PAGE_OR_RDF)
    if chosen == HTML:
        return _page_response(code_list_page(name))
    return data_response(write_rdf(graph, chosen), chosen)


def data_response(body: bytes, syntax: str) -> Response:
    """Data that a client may keep, as long as it asks whether it has changed."""
    response = Response(body, mimetype=MEDIA_TYPES[syntax])
    response.vary.add("Accept")
    response.add_etag()
    response.make_conditional(request)
    return response


def _redirect_to(path: ResourcePath) -> Response:
    return _redirect(url_for(".resource", path=path))


def _redirect(address: str) -> Response:
    query = quote(request.query_string, safe=punctuation)
    location = address + (query and f"?{query}")
    return Response(status=301, headers={"Location": location})


def _page_response(page: str) -> Response:
    """A page at an address that also serves data."""
    return Response(page, headers={"Vary": "Accept"})


@cache
def _joined(files: tuple[Path, ...], syntax: str, is_public: bool = False) -> bytes:
    """The files as they ship, so that their Turtle keeps its layout and comments."""
    turtle = b"\n".join(file.read_bytes() for file in files)
    return from_turtle(for_public_data(turtle) if is_public else turtle, syntax)
