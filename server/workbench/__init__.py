"""Accounts, and the steward's workbench."""

from collections.abc import Callable

from flask import Blueprint, Flask

from fondsgraph.server.workbench import (
    actions,
    administration,
    api,
    documents,
    entrance,
    labels,
    own_account,
    quality,
    uploading,
)
from fondsgraph.server.workbench.access import set_up_access
from fondsgraph.server.workbench.sessions import set_up_sessions

_FOR_TEMPLATES: tuple[Callable[..., object], ...] = (
    *(labels.moment, labels.state_label, labels.role_label, labels.standing),
    *(labels.withheld_label, labels.event_label, labels.password_rule),
)


def register(app: Flask) -> None:
    """Add these routes to an application, and guard all of its routes."""
    set_up_sessions(app)
    set_up_access(app)
    app.register_blueprint(_workbench())
    for part in (entrance, own_account, administration, api):
        app.register_blueprint(part.blueprint)
    entrance.throttle(app, "entrance.sign_in", "account.password")


def _workbench() -> Blueprint:
    blueprint = Blueprint(
        "steward",
        __name__,
        url_prefix="/workbench",
        template_folder="templates",
        static_folder="static",
    )
    both = ["GET", "POST"]
    blueprint.get("/")(documents.workbench)
    blueprint.get("/quality")(quality.quality)
    blueprint.route("/agents", methods=both)(actions.agents)
    blueprint.route("/upload", methods=both)(uploading.upload)
    blueprint.route("/upload/<key>", methods=both)(uploading.preview)
    blueprint.get("/document/<path:name>")(documents.document)
    blueprint.get("/records/<path:name>")(documents.records)
    blueprint.get("/findings/<path:name>")(documents.findings)
    blueprint.get("/history/<path:name>")(documents.history)
    blueprint.get("/difference/<path:name>")(documents.difference)
    blueprint.get("/download/<path:name>")(documents.download)
    blueprint.post("/publish/<path:name>")(actions.publish)
    blueprint.post("/unpublish/<path:name>")(actions.unpublish)
    blueprint.post("/restore/<path:name>")(uploading.restore)
    blueprint.route("/remove/<path:name>", methods=both)(actions.remove)
    for shown in _FOR_TEMPLATES:
        blueprint.add_app_template_global(shown)
    return blueprint
