"""Finding aids inside an OAI-PMH reply, METS or eadgrp. All are invented."""

import pytest

import fondsgraph
from tests.support.ead import EAD2002, HEADER, RICO, finding_aid, titled
from tests.support.identity import Desk
from tests.support.saved_xml import line_of, refusal

OAI = "http://www.openarchives.org/OAI/2.0/"
DELETED = '<record><header status="deleted"><identifier>oai:gone</identifier></header></record>'


def aid(title, key=None, below="Minutes", **more):
    header = HEADER.replace("F1", key or title)
    xml = finding_aid(header=header, components=titled(f"{below} of {title}"), **more).decode()
    return xml.replace(">Top<", f">{title}<")


def record(payload):
    header = "<header><identifier>oai:1</identifier></header>"
    return f"<record>{header}\n<metadata>{payload}</metadata></record>"


def reply(*records):
    body = "\n".join(records)
    return f'<OAI-PMH xmlns="{OAI}"><request/>\n<ListRecords>{body}</ListRecords></OAI-PMH>'


def mets(*aids):
    sections = (f"<dmdSec><mdWrap><xmlData>{each}</xmlData></mdWrap></dmdSec>" for each in aids)
    return (
        f'<mets xmlns="http://www.loc.gov/METS/"><metsHdr/>{"".join(sections)}<structMap/></mets>'
    )


def group(*aids):
    return f"<eadgrp><archdescgrp><dscgrp>{''.join(aids)}</dscgrp></archdescgrp></eadgrp>"


WRAPPERS = {
    "reply": lambda *aids: reply(*map(record, aids)),
    "mets": mets,
    "eadgrp": group,
    "mets-in-a-reply": lambda *aids: reply(record(mets(*aids))),
}
each_wrapper = pytest.mark.parametrize("wrap", WRAPPERS.values(), ids=WRAPPERS)


def rules(text):
    return [(f.rule, f.line) for f in fondsgraph.validate(text.encode()).findings]


def titles(text):
    return sorted(map(str, fondsgraph.read(text.encode()).objects(None, RICO.title)))


@each_wrapper
def test_each_finding_aid_is_read_as_it_is_alone(wrap):
    alone = {*fondsgraph.read(aid("Mill").encode()), *fondsgraph.read(aid("Club").encode())}
    assert {*fondsgraph.read(wrap(aid("Mill"), aid("Club")).encode())} == alone


@each_wrapper
def test_findings_and_mends_have_the_lines_of_the_whole_file(wrap):
    text = wrap(aid("Mill"), aid("Club").replace('level="fonds"', 'level="Fonds"'))
    assert rules(text) == [("ead-value-read-as", line_of(text, 'level="Fonds"'))]
    assert fondsgraph.mend(text.encode()).data.decode() == text.replace('"Fonds"', '"fonds"')


@pytest.mark.thorough(after=1)
@each_wrapper
def test_a_store_keeps_each_as_a_document(wrap, tmp_path):
    desk = Desk(tmp_path)
    (desk.folder / "in.xml").write_text(wrap(aid("Mill"), aid("Club")))
    desk.run("import in.xml")
    desk.assert_settled("in.xml")
    before = desk.iris
    (desk.folder / "in.xml").write_text(wrap(aid("Inn"), aid("Club"), aid("Mill")))
    desk.run("import in.xml")
    (desk.folder / "mill.xml").write_text(aid("Mill"))
    desk.run("import mill.xml")
    assert {info.name: info.revision for info in desk.store.documents()} == {
        "ead/ZZ-A-Mill": 3,
        "ead/ZZ-A-Club": 2,
        "ead/ZZ-A-Inn": 1,
    }
    assert before.items() < desk.iris.items()
    assert not desk.store.validate().findings
    desk.assert_settled("mill.xml")


@pytest.mark.thorough(after=3)
@pytest.mark.parametrize("mark", ['audience="internal"', 'AUDIENCE="Internal"', 'audience=""'])
@pytest.mark.parametrize(
    ("wrap", "element", "public"),
    [
        (group, "eadgrp", []),
        (group, "archdescgrp", []),
        (group, "dscgrp", []),
        (mets, "dmdSec", ["Club", "Minutes of Club"]),
        (WRAPPERS["reply"], "record", ["Club", "Minutes of Club"]),
    ],
)
def test_an_audience_on_the_wrapper_withholds_what_is_inside(wrap, element, public, mark, tmp_path):
    secret = aid("Clinic").replace("<ead ", '<ead audience="external" ')
    desk = Desk(tmp_path)
    text = wrap(secret, aid("Club")).replace(f"<{element}>", f"<{element} {mark}>", 1)
    (desk.folder / "in.xml").write_text(text)
    desk.run("import in.xml")
    assert desk.titles == public
    assert not desk.shows("Clinic")


def test_two_with_one_identifier_stay_two(tmp_path):
    text = group(aid("Mill", "1"), aid("Club", "1", below="Accounts"))
    assert len({*fondsgraph.read(text.encode()).subjects(RICO.title)}) == 4
    desk = Desk(tmp_path)
    (desk.folder / "in.xml").write_text(text)
    desk.run("import in.xml")
    assert (desk.titles, desk.states) == (titles(text), ["published"] * 2)
    desk.assert_settled("in.xml")


def test_what_else_a_reply_says_is_told():
    withdrawn = DELETED.replace("</record>", f"<metadata>{aid('Inn')}</metadata></record>")
    more = "<resumptionToken>2</resumptionToken>"
    text = reply(withdrawn, record("<dc/>"), record("<ead/>"), record(aid("Mill")), more)
    assert titles(text) == ["Mill", "Minutes of Mill"]
    assert rules(text) == [
        ("ead-deleted-record", 2),
        ("ead-other-record", line_of(text, "<dc/>") - 1),
        ("ead-describes-nothing", line_of(text, "<ead/>")),
        ("ead-more-pages", line_of(text, more)),
    ]


def test_a_record_on_its_own_and_a_finding_aid_in_no_namespace():
    text = record(aid("Mill").replace(f'xmlns="{EAD2002}"', ""))
    text = text.replace("<record>", f'<record xmlns="{OAI}">')
    assert (titles(text), rules(text)) == (["Mill", "Minutes of Mill"], [])


def test_the_description_of_a_group_is_not_lost_in_silence():
    text = group(aid("Mill")).replace(
        "<dscgrp>", "<did><unittitle>Trades</unittitle></did><dscgrp>"
    )
    assert rules(text) == [("ead-group-description", 1)]
    assert fondsgraph.convert(text.encode(), "turtle").not_carried == {"did": 1}


@pytest.mark.parametrize(
    ("text", "cause", "line"),
    [
        (reply(DELETED), "only says that records were deleted: oai:gone", 1),
        (reply(record("<dc/>")), "but only dc. Harvest with", 1),
        (reply(record("<ead/>")), "has no archdesc", 3),
        ('<OAI-PMH>\n<error code="badVerb">No such</error></OAI-PMH>', "(badVerb: No such)", 2),
        ("<mets><dmdSec><mdRef/></dmdSec></mets>", "use that file itself", 1),
        (group(), "eadgrp holds no EAD finding aid", 1),
    ],
)
def test_a_wrapper_with_no_finding_aid_is_refused(text, cause, line):
    error = refusal(text)
    assert cause in error.cause
    assert error.line == line


def test_a_real_reply(reference):
    path = reference / "samples/wrapped/oai-list-with-deleted.xml"
    assert "FRAD051_204M" in fondsgraph.convert(path, "turtle").data.decode()
    assert fondsgraph.validate(path).findings[0].rule == "ead-deleted-record"
