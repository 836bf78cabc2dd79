"""Validates with rdflib and pySHACL alone: `python -m benchmarks.pyshacl_baseline DATA SHAPES`."""

import sys

import pyshacl
import rdflib

if __name__ == "__main__":
    conforms, _, text = pyshacl.validate(rdflib.Graph().parse(sys.argv[1]), shacl_graph=sys.argv[2])
    assert conforms, text
