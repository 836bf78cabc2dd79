"""Accounts, and the steward's workbench."""

from flask import Flask


def register(app: Flask) -> None:
    """Add these routes to an application."""
