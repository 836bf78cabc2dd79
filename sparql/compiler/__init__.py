"""Turns the common subset of SPARQL into SQL for the column index, and declines the rest."""
