"""Writes small, invented authority records, and looks into what comes of them."""

from functools import cache

from lxml import etree
from rdflib import RDF

import fondsgraph
from tests.support.ead import FG
from tests.support.round_trip import xsd

EAC2010, EAC2 = "urn:isbn:1-931666-33-4", "https://archivists.org/ns/eac/v2"
AGENT = "http://localhost:8000/id/agent/eac/ZZ-A/P1"
_AGENCY = "<agencyCode>ZZ-A</agencyCode><agencyName>Archive</agencyName>"


def name(text, attributes="", more=""):
    return f"<nameEntry {attributes}><part>{text}</part>{more}</nameEntry>"


def record(
    names=None, description="", relations="", *, number="P1", kind="person", control="",
    agency=_AGENCY, version=2010, attributes="",
):  # fmt: skip
    """The control is on line 2, the identity on 3, the description on 4 and the relations on 5."""
    root, namespace, entity = {
        2010: ("eac-cpf", EAC2010, f"<entityType>{kind}</entityType>"),
        2: ("eac", EAC2, f'<entityType value="{kind}"/>'),
    }[version]
    return f"""<{root} xmlns="{namespace}" xmlns:xlink="http://www.w3.org/1999/xlink" {attributes}>
<control><recordId>{number}</recordId><maintenanceAgency>{agency}</maintenanceAgency>{control}</control>
<cpfDescription><identity>{entity}{name("Miller, Ann") if names is None else names}</identity>
<description>{description}</description>
<relations>{relations}</relations></cpfDescription></{root}>""".encode()


def record_2(*parts, **options):
    return record(*parts, version=2, **options)


def of_agent(xml, path):
    """The sorted texts at a property path from the agent that a record describes."""
    graph = fondsgraph.read(xml)
    (agent,) = graph.objects(graph.value(None, RDF.type, FG.AuthorityRecord), FG.describesAgent)
    return sorted(map(str, graph.objects(agent, path)))


def written(source):
    return etree.fromstring(fondsgraph.convert(source, "eac").data)


def found(root, path):
    """The texts at an XPath, in which EAC-CPF 2010 has the prefix e."""
    results = root.xpath(path, namespaces={"e": EAC2010, "x": "http://www.w3.org/1999/xlink"})
    return [item if isinstance(item, str) else "".join(item.itertext()) for item in results]


@cache
def official_schema(reference, file="cpf-2010.xsd"):
    return xsd(reference / "official" / "eac-cpf" / file)
