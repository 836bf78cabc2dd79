"""Writes authority records in EAC-CPF 2010."""
