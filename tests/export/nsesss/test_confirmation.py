import io

import openpyxl
import pytest
from lxml import etree

import fondsgraph
from fondsgraph.api.nsesss import confirm
from tests.support import nsesss as n
from tests.support.processes import run
from tests.support.round_trip import EXAMPLES, essence

ENTRIES = n.decided("01", n.SELECT), n.decided("02", n.DESTROY), n.decided("č. 3", n.SELECT)
DECISIONS = n.seznam(*ENTRIES)
HEADER = "Identifikator,IdentifikatorDA\n"
TABLE = f"{HEADER}č. 3,DA-3\n01,DA<&>1\n".encode()


def pairs(reply):
    return [tuple(child.text for child in entry) for entry in etree.fromstring(reply.data)]


def test_the_reply_confirms_the_selected_entities_in_their_order():
    time = "2024-06-04T14:05:00+02:00"
    reply = confirm(DECISIONS, TABLE, list_id="reply", transfer="PR-2", source="DA", created=time)
    entries = n.transferred("01", "DA<&>1"), n.transferred("č. 3", "DA-3")
    expected = n.seznam(*entries, ID="reply", identifikatorPrejimky="PR-2", datumVytvoreni=time)
    assert essence(reply.data) == essence(expected)
    assert (reply.confirmed, reply.lacking, reply.excess) == (2, (), ())


def test_the_reply_passes_the_official_xsd_of_the_version_that_came_in(reference):
    for version, schema in n.official_xsds(reference).items():
        reply = confirm(n.seznam(*ENTRIES, version=version), TABLE)
        schema.assertValid(etree.fromstring(reply.data))


def test_what_the_table_lacks_or_has_in_excess_is_named():
    reply = confirm(DECISIONS, f"{HEADER}01,DA-1\n02,DA-2\nč. 3,\n04,DA-4\n01,DA-1\n".encode())
    assert pairs(reply) == [("01", "DA-1")]
    assert reply.lacking == ("č. 3 (ERMS)",)
    assert reply.excess == (
        "<bytes>:3: 02: the decision is “zničit”",
        "<bytes>:5: 04: it is not among the decisions",
    )


def test_two_partial_replies_do_not_replace_each_other(store):
    replies = [confirm(DECISIONS, f"{HEADER}{row}".encode()) for row in ("01,A", "č. 3,B")]
    store.import_(DECISIONS, *(reply.data for reply in replies))
    assert len(store.documents()) == 3
    assert store.validate().findings == ()


def test_a_workbook_with_sources_answers_decisions_in_turtle():
    decisions = n.seznam(n.decided("7", n.SELECT, "A"), n.decided("7", n.SELECT, "B"))
    workbook, saved = openpyxl.Workbook(), io.BytesIO()
    for row in (["Přejímka"], ["Zdroj", "Identifikátor", "Identifikátor DA", "Zdroj DA"]):
        workbook.active.append(row)
    workbook.active.append(["B", 7, 900, "NDA"])
    workbook.save(saved)
    reply = confirm(fondsgraph.convert(decisions, "turtle").data, saved.getvalue())
    assert pairs(reply) == [("7", "900")]
    assert etree.fromstring(reply.data).xpath("//@zdroj") == ["B", "NDA"]
    assert reply.lacking == ("7 (A)",)


@pytest.mark.parametrize(
    ("decisions", "table", "words"),
    [
        (DECISIONS, "a,b\n01,DA-1\n", "no header row"),
        (DECISIONS, f"{HEADER}02,DA-2\n", "nothing to confirm"),
        (DECISIONS, f"{HEADER}01,DA-1\n01,DA-2\n", ":3: 01 has another IdentifikatorDA in row 2"),
        (DECISIONS, f"{HEADER}01,DA-1\nč. 3,DA-1\n", ":3: .* another entity in row 2"),
        (DECISIONS, f"{HEADER}01,{'x' * 51}\n", ":2: IdentifikatorDA has 51 characters"),
        (n.seznam(*ENTRIES, n.decided("01", n.SELECT, "B")), f"{HEADER}01,A\n", "several sources"),
        (n.seznam(*ENTRIES, ID=None), f"{HEADER}01,A\n", ":1: ID is missing"),
        (n.seznam(*ENTRIES, n.decided("02", n.SELECT)), f"{HEADER}02,A\n", "another decision"),
        (b"<UIO/>", f"{HEADER}01,A\n", "not one NSESSS list"),
    ],
)
def test_unusable_input_is_refused_with_its_cause(decisions, table, words):
    with pytest.raises(fondsgraph.InputError, match=words):
        confirm(decisions, table.encode())


@pytest.mark.parametrize("option", [{"list_id": "17"}, {"created": "today"}, {"source": "x" * 101}])
def test_an_option_cannot_make_the_reply_invalid(option):
    with pytest.raises(fondsgraph.FondsgraphError, match="would be invalid"):
        confirm(n.seznam(*ENTRIES, version=2), TABLE, **option)


def test_the_command_writes_the_reply_and_tells_a_partial_one_by_its_exit_code(tmp_path):
    decisions, reply = EXAMPLES / "data" / "nsesss-decisions.xml", tmp_path / "reply.xml"
    run("confirm", decisions, EXAMPLES / "tables" / "nsesss-identifiers.csv", "-o", reply)
    assert reply.read_bytes().count(b"<IdentifikatorDA ") == 2

    table = tmp_path / "table.csv"
    table.write_text(f"{HEADER}MUPR-2013-000141,A\nMUPR-9,B\n", encoding="utf-8")
    done = run("confirm", decisions, table, expect=1)
    assert done.stdout.count("<IdentifikatorDA ") == 1
    assert "MUPR-2013-000207" in done.stderr
    assert "table.csv:3: MUPR-9" in done.stderr
    assert "overwrite" in run("confirm", decisions, table, "-o", table, expect=2).stderr
