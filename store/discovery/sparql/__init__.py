"""Keeps a SPARQL index in step with the public triples, and runs queries on it."""
