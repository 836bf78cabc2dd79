"""Triples to XML, tables and RDF syntaxes. Nothing here reads the bytes that came in."""
