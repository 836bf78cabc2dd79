"""Reads EAD 2002 and EAD3 finding aids."""

from fondsgraph.ingest.ead.hierarchy import read_ead

__all__ = ["read_ead"]
