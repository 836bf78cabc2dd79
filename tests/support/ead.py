"""Writes small finding aids by hand, and looks into what comes of them."""

from functools import cache

from lxml import etree
from rdflib import Namespace

import fondsgraph
from tests.support.round_trip import xsd

EAD2002 = "urn:isbn:1-931666-22-9"
EAD3 = "http://ead3.archivists.org/schema/"
FG = Namespace("https://w3id.org/fondsgraph/ontology#")
RICO = Namespace("https://www.ica.org/standards/RiC/ontology#")
HEADER = (
    '<eadheader><eadid mainagencycode="ZZ-A">F1</eadid>'
    "<filedesc><titlestmt><titleproper>Guide</titleproper></titlestmt></filedesc></eadheader>"
)
TOP = "<unittitle>Top</unittitle><repository>Archive</repository>"


def finding_aid(did="", body="", *, components="", header=HEADER, namespace=EAD2002):
    """`did` goes into the did of the top unit, and `body` after it, on line 2."""
    dsc = f"<dsc>{components}</dsc>" if components else ""
    return (
        f'<ead xmlns="{namespace}" xmlns:xlink="http://www.w3.org/1999/xlink">{header}\n'
        f'<archdesc level="fonds"><did>{TOP}{did}</did>{body}\n{dsc}</archdesc></ead>'
    ).encode()


def in_language(code):
    """The HEADER of a translation."""
    language = f'<profiledesc><langusage><language langcode="{code}"/></langusage></profiledesc>'
    return HEADER.replace("</eadheader>", f"{language}</eadheader>")


def component(did, body="", attributes=""):
    return f"<c {attributes}><did>{did}</did>{body}</c>"


def titled(title, body="", attributes=""):
    return component(f"<unittitle>{title}</unittitle>", body, attributes)


def values(xml, path):
    """The sorted texts at a property path from the unit called Top."""
    graph = fondsgraph.read(xml)
    (top,) = (unit for unit, title in graph[: RICO.title :] if str(title) == "Top")
    return sorted(map(str, graph.objects(top, path)))


def exported(source):
    return etree.fromstring(fondsgraph.convert(source, "ead").data, etree.XMLParser(huge_tree=True))


def found(root, path):
    """The texts at an XPath, in which EAD has the prefix e."""
    results = root.xpath(path, namespaces={"e": EAD2002, "x": "http://www.w3.org/1999/xlink"})
    return [item if isinstance(item, str) else "".join(item.itertext()) for item in results]


def public_text(root):
    """All text and attribute values that nothing marks as internal."""
    outside = "[not(ancestor::*[@audience='internal'])]"
    return " ".join(found(root, f"//text(){outside} | //@*{outside}"))


@cache
def official_schema(reference):
    return xsd(reference / "official" / "ead2002" / "ead.xsd")
