"""Accounts, and the steward's workbench."""

from collections.abc import Callable

from flask import Blueprint, Flask

from fondsgraph.server.workbench import (
    accounts,
    agents,
    api,
    aris,
    documents,
    explanations,
    imports,
    labels,
    login,
    nsesss,
    pairs,
    providers,
    settings,
    syncs,
)
from fondsgraph.server.workbench.access import set_up_access
from fondsgraph.server.workbench.confirmation import UnconfirmedError, ask_to_repeat
from fondsgraph.server.workbench.repeats import set_up_repeats
from fondsgraph.server.workbench.sessions import set_up_sessions
from fondsgraph.server.workbench.throttle import throttle

_FOR_TEMPLATES: tuple[Callable[..., object], ...] = (
    *(labels.moment, labels.state_label, labels.role_label, labels.visibility),
    *(labels.standing_label, labels.withholding),
    *(labels.withheld_label, labels.event_label, labels.password_rule, labels.note_text),
    labels.stage_label,
    settings.iris_elsewhere,
)


def register(app: Flask) -> None:
    """Add these routes to an application, and guard all of its routes."""
    set_up_sessions(app)
    set_up_access(app)
    set_up_repeats(app)
    guarded = [_workbench(), agents.blueprint, accounts.own, accounts.admin, api.blueprint]
    guarded += [providers.blueprint, syncs.blueprint, aris.blueprint, nsesss.blueprint]
    for blueprint in (*guarded, login.blueprint):
        app.register_blueprint(blueprint)
    app.register_error_handler(UnconfirmedError, ask_to_repeat)
    throttle(app, "login.sign_in", "account.password")


def _workbench() -> Blueprint:
    blueprint = Blueprint(
        "workbench",
        __name__,
        url_prefix="/workbench",
        template_folder="templates",
        static_folder="static",
    )
    both = ["GET", "POST"]
    blueprint.get("/")(documents.workbench)
    blueprint.get("/quality")(documents.quality)
    blueprint.get("/why")(explanations.why)
    blueprint.route("/agents", methods=both)(documents.agents)
    blueprint.route("/upload", methods=both)(imports.upload)
    blueprint.route("/upload/<key>", methods=both)(imports.preview)
    blueprint.route("/upload/<key>/pairs", methods=both)(pairs.pairs)
    blueprint.get("/document/<path:name>")(documents.document)
    blueprint.get("/records/<path:name>")(documents.records)
    blueprint.get("/findings/<path:name>")(documents.findings)
    blueprint.get("/history/<path:name>")(documents.history)
    blueprint.get("/difference/<path:name>")(documents.difference)
    blueprint.get("/download/<path:name>")(documents.download)
    blueprint.post("/publish/<path:name>")(documents.publish)
    blueprint.post("/unpublish/<path:name>")(documents.unpublish)
    blueprint.post("/restore/<path:name>")(imports.restore)
    blueprint.post("/settle/<path:name>")(imports.settle)
    blueprint.route("/remove/<path:name>", methods=both)(documents.remove)
    for shown in _FOR_TEMPLATES:
        blueprint.add_app_template_global(shown)
    return blueprint
