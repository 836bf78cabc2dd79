"""The pages that anyone may see."""

from flask import Flask

from fondsgraph.server.frame import set_up_frame


def register(app: Flask) -> None:
    """Add these routes to an application."""
    set_up_frame(app)
