"""Taking records out of a reply."""

import pytest
from lxml import etree

from tests.support.oai_server import EAD


def taken_out(mirror, metadata):
    mirror.server.put("A", metadata)
    mirror.sync()
    assert mirror.keys == "ABCDE"
    return mirror.records["oai:x:A"]


@pytest.mark.parametrize(
    "metadata",
    [
        "<ead><p><emph>a</emph> <emph>b</emph>\r\n&#233;</p><!-- </metadata> --></ead>",
        '<ead a="&gt;/>"><![CDATA[</metadata></record>]]><metadata/><metadata>7</metadata></ead>',
        '<ead xmlns:o="urn:o"><o:metadata a="/"><record/></o:metadata><?pi <metadata> ?></ead>',
        "<ead>Smith & Sons \x0b <p></ead>",
        "<ead>\udce8</ead>",
    ],
)
def test_a_record_comes_byte_for_byte_and_spoils_no_other(mirror, metadata):
    assert taken_out(mirror, metadata) == metadata.encode(errors="surrogateescape")


def test_a_declaration_that_was_pasted_in_with_the_record_is_dropped(mirror):
    assert taken_out(mirror, '<?xml version="1.0" encoding="latin1"?>\n<ead/>') == b"<ead/>"


def test_namespaces_of_the_envelope_stay_with_the_record(server, mirror):
    server.namespaces = (
        f'xmlns:e="{EAD[0]}" xmlns:x="urn:x?a&amp;b" xmlns:y="urn:y" xmlns:z="urn:z"'
    )
    data = taken_out(mirror, '<!-- <a> -->\n<e:ead xmlns:y = "urn:own" x:a="1"><y:b/></e:ead>')
    assert etree.fromstring(data).nsmap == {"e": EAD[0], "x": "urn:x?a&b", "y": "urn:own"}


def test_a_default_namespace_of_the_envelope_stays_unless_it_is_the_protocols(server, mirror):
    reply = f"""<o:OAI-PMH xmlns:o="http://www.openarchives.org/OAI/2.0/" xmlns="{EAD[0]}">
        <o:ListRecords><o:record><o:header><o:identifier> A </o:identifier></o:header>
        <o:metadata><ead/></o:metadata></o:record></o:ListRecords></o:OAI-PMH>"""
    server.fail(reply)
    mirror.sync()
    assert mirror.records == {"A": f'<ead xmlns="{EAD[0]}"/>'.encode()}


@pytest.mark.parametrize("encoding", ["utf-16", "iso-8859-2", "utf-8-sig"])
def test_a_reply_is_read_in_the_encoding_that_it_declares(server, mirror, encoding):
    server.put("A", "<ead>Građa</ead>")
    reply = server.page(server.record("A")).replace("UTF-8", encoding.removesuffix("-sig"))
    server.fail(reply.encode(encoding))
    mirror.sync()
    assert mirror.records == {"oai:x:A": "<ead>Građa</ead>".encode()}


def test_a_record_without_metadata_is_named_and_stays(server, mirror):
    mirror.sync()
    server.put("A", "")
    assert "oai:x:A: the server sent no metadata" in str(mirror.sync(full=True).failed["oai:x:A"])
    assert mirror.keys == "ABCDE"
