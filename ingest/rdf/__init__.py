"""Reads RDF that uses our ontology."""
