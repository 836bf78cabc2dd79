"""Writes apeEAD, which is validated too if the official schema is at hand."""

import os
from pathlib import Path

from lxml import etree

import fondsgraph
from benchmarks.apeead import official_schema
from tests.support.ead import HEADER, finding_aid

ISIL = "NL-Test"


def valid(data):
    root = etree.fromstring(data, etree.XMLParser(huge_tree=True))
    if reference := os.environ.get("FONDSGRAPH_REFERENCE"):
        official_schema(Path(reference)).assertValid(root)
    return root


def narrowed(source, isil=ISIL, **options):
    return valid(fondsgraph.convert(source, "apeead", isil=isil, **options).data)


def kept_by(holder, attributes="", key="F1", **parts):
    """A finding aid with these attributes on its eadid. Its holder may be empty."""
    header = HEADER.replace('mainagencycode="ZZ-A">F1', f"{attributes}>{key}")
    xml = finding_aid(header=header, **parts).replace(b">Top<", f">Top {key}<".encode())
    return xml.replace(b"<repository>Archive<", f"<repository>{holder}<".encode())


def agency_in(root):
    return root[0][0].get("mainagencycode"), root[0][0].get("countrycode")
