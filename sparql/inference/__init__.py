"""Answers for the terms of RiC-O that no record states, on every engine."""
