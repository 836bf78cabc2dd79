"""Writes any hierarchy as EAD 2002."""
