"""The pages that anyone may see."""

from flask import Blueprint, Flask

from fondsgraph.server.catalogue import labels, links, overview, query, search, validate
from fondsgraph.server.frame import set_up_frame


def register(app: Flask) -> None:
    """Add these routes to an application."""
    set_up_frame(app)
    blueprint = Blueprint(
        "catalogue",
        __name__,
        template_folder="templates",
        static_folder="static",
        static_url_path="/static/catalogue",
    )
    blueprint.get("/")(overview.home)
    blueprint.get("/browse")(overview.browse)
    blueprint.get("/search")(search.search)
    blueprint.get("/query")(query.query)
    blueprint.route("/validate", methods=["GET", "POST"])(validate.validate)
    for shown in (labels.name_of, labels.kind_of, labels.format_title, labels.years):
        blueprint.add_app_template_global(shown)
    blueprint.add_app_template_global(links.address_of)
    blueprint.add_app_template_global(links.address_with)
    app.register_blueprint(blueprint)
