"""Reads Dublin Core."""
