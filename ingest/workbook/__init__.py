"""Reads tables by a format's mapping."""
