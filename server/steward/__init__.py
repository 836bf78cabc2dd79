"""Accounts, and the steward's workbench."""

from flask import Flask

from fondsgraph.server.steward import documents, entrance
from fondsgraph.server.steward.access import set_up_access
from fondsgraph.server.steward.sessions import set_up_sessions


def register(app: Flask) -> None:
    """Add these routes to an application, and guard all of its routes."""
    set_up_sessions(app)
    set_up_access(app)
    app.register_blueprint(entrance.blueprint)
    app.register_blueprint(documents.blueprint)
