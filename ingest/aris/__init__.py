"""Builds the multi-level description of a fonds from the flat table that ARIS gives."""
