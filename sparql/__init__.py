"""Runs SPARQL queries: the guard, the worker processes, and the remote store."""
