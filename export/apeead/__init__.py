"""Writes apeEAD, by narrowing the EAD 2002 that `export/ead` writes."""
