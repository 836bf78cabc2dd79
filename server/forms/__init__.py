"""Forms that are generated from the shapes."""

from flask import Blueprint, Flask, request

from fondsgraph.model import limits
from fondsgraph.server.forms import rearranging, routes
from fondsgraph.server.forms.page import keep_refused_input

_MOST_CONTROLS = 100_000
_GET_AND_POST = ("GET", "POST")

blueprint = Blueprint(
    "forms",
    __name__,
    url_prefix="/workbench/forms",
    template_folder="templates",
    static_folder="static",
)
blueprint.add_url_rule("/new/<format_name>", view_func=routes.new, methods=_GET_AND_POST)
blueprint.add_url_rule("/edit/<path:name>", view_func=routes.edit, methods=_GET_AND_POST)
blueprint.add_url_rule("/move/<path:name>", view_func=rearranging.move, methods=_GET_AND_POST)
blueprint.add_url_rule("/delete/<path:name>", view_func=rearranging.delete, methods=_GET_AND_POST)
blueprint.add_app_template_global(routes.form_address)
blueprint.after_request(keep_refused_input)


@blueprint.url_value_preprocessor
def _allow_long_texts(endpoint: str | None, values: object) -> None:
    """This hook runs before the CSRF check reads the form, which may hold a signature file."""
    request.max_form_memory_size = limits.UPLOAD_BYTES
    request.max_form_parts = _MOST_CONTROLS


def register(app: Flask) -> None:
    """Add these routes to an application."""
    app.register_blueprint(blueprint)
