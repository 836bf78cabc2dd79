"""Dumps, their description, OAI-PMH, and the data behind each IRI."""

from flask import Flask


def register(app: Flask) -> None:
    """Add these routes to an application."""
