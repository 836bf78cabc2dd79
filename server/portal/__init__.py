"""The pages that anyone may see."""

from collections.abc import Callable

from flask import Blueprint, Flask

from fondsgraph.model.terms import local_name
from fondsgraph.server.portal import (
    api,
    browse,
    changes,
    finding_aid,
    indexes,
    labels,
    links,
    query,
    search,
    validate,
)

_FOR_TEMPLATES: tuple[Callable[..., object], ...] = (
    *(labels.name_of, labels.kind_of, labels.has_kind, labels.years, labels.years_of, local_name),
    *(labels.term_label, labels.code_label, labels.level_label, labels.format_title),
    *(links.address_of, links.address_with),
)


def register(app: Flask) -> None:
    """Add these routes to an application."""
    blueprint = Blueprint(
        "portal",
        __name__,
        template_folder="templates",
        static_folder="static",
        static_url_path="/static/catalogue",
    )
    blueprint.get("/")(browse.home)
    blueprint.get("/browse")(indexes.browse)
    blueprint.get("/search")(search.search)
    blueprint.get("/finding-aid/<path:path>")(finding_aid.finding_aid)
    blueprint.get("/changes")(changes.changes)
    blueprint.get("/changes.atom")(changes.feed)
    blueprint.get("/api")(api.api_page)
    blueprint.get("/openapi.json")(api.openapi)
    blueprint.get("/query")(query.query)
    blueprint.get("/query/terms")(query.terms)
    blueprint.route("/validate", methods=["GET", "POST"])(validate.validate)
    blueprint.get("/template/<format_name>.xlsx")(validate.template)
    for shown in _FOR_TEMPLATES:
        blueprint.add_app_template_global(shown)
    app.register_blueprint(blueprint)
