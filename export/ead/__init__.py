"""Writes any hierarchy as EAD 2002."""

from fondsgraph.export.ead.finding_aid import ead_element, write_ead

__all__ = ["ead_element", "write_ead"]
