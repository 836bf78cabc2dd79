import csv
import html
import io
import json
import zipfile
from base64 import b64decode
from importlib import import_module
from threading import BoundedSemaphore

import lxml.html
import pytest

import fondsgraph
from fondsgraph.examples import DATA
from fondsgraph.model import limits
from fondsgraph.server.portal import validate
from tests.support.arhinet import fonds, listing, unit
from tests.support.pages import HTML, client_of, parsed, texts

VALID = listing(fonds("Fond"))
FAULTY = listing(
    fonds(
        "Čitaonica",
        unit("A", level=9),
        unit("1990", number=2, GodinaOd=1990, GodinaDo=1980),
        unit("C", level=8, number=3),
    )
)


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    return client_of(tmp_path_factory.mktemp("empty"))


def upload(client, files, headers=None, **fields):
    sent = [(io.BytesIO(data), name) for name, data in files.items()]
    return client.post("/validate", data={"file": sent, **fields}, headers=headers)


def zipped(files):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return out.getvalue()


def test_a_program_gets_the_report_of_the_command_line(client, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "list.xml").write_bytes(FAULTY)
    expected = json.loads(fondsgraph.validate("list.xml").render("json"))
    assert len(expected["findings"]) == 3
    assert upload(client, {"list.xml": FAULTY}).json == expected
    for content_type in (None, "application/xml", "application/x-www-form-urlencoded"):
        response = client.post("/validate?name=list.xml", data=FAULTY, content_type=content_type)
        assert (response.status_code, response.json) == (200, expected)
        assert "Set-Cookie" not in response.headers


def test_findings_are_grouped_by_rule_beside_their_marked_lines(client):
    tree = parsed(upload(client, {"list.xml": FAULTY}, HTML))
    headers = texts(tree, "//section/header")
    assert [header.split()[0] for header in headers] == ["violation", "warning"]
    assert "start-after-end" in headers[0]
    assert "2 findings" in headers[1]
    assert texts(tree, "//dt[. = 'Line']/../dd") == ["5", "3", "7"]
    assert texts(tree, "//mark") == ["1990", "9", "8"]
    assert tree.xpath("//*[@class='source']")[0].text.endswith('Naziv="1990" GodinaOd="')


@pytest.mark.parametrize(
    ("data", "encoding"),
    [
        (FAULTY.decode().encode("utf-16"), ""),
        (FAULTY.replace(b"\n", b"\r\n"), ""),
        (FAULTY.decode().encode("cp1250"), "Windows-1250"),
    ],
    ids=["utf-16", "crlf", "named"],
)
def test_source_lines_are_decoded_as_the_file_was(client, data, encoding):
    tree = parsed(upload(client, {"list.xml": data}, HTML, encoding=encoding))
    assert texts(tree, "//mark") == ["1990", "9", "8"]
    assert texts(tree, "//*[@class='source']") == texts(
        parsed(upload(client, {"list.xml": FAULTY}, HTML)), "//*[@class='source']"
    )


def test_a_flood_of_findings_on_one_line_is_cut_down_and_says_so(client):
    data = listing(fonds("F", *(unit("U", level=9, number=n) for n in range(200))))
    response = upload(client, {"list.xml": data.replace(b"\n", b"")}, HTML)
    lines = texts(parsed(response), "//*[@class='source']")
    assert len(lines) == 50
    assert max(map(len, lines)) < 300
    assert "Only the first 50 of 200 are shown." in response.text


def test_a_valid_file_and_a_table(client):
    files = {"list.xml": VALID, "school.csv": (DATA / "aris-school.csv").read_bytes()}
    assert upload(client, files).json["conforms"]
    assert "Everything is valid." in upload(client, files, HTML).text


def test_messages_come_in_the_readers_language(client):
    report = upload(client, {"list.xml": FAULTY}, {"Accept-Language": "hr"}).json
    assert "Početna godina je nakon završne." in [f["message"] for f in report["findings"]]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"<a><b></a>", "ova završna oznaka ne zatvara <b> iz retka 1"),
        ("<a>Čitaonica</a>".encode("cp1250"), "najvjerojatnije s “Kodiranje: windows-1250”"),
        ("Naziv\nČitaonica".encode("cp1250"), "nepoznat format"),
        (b"PK\x03\x04", "oštećena"),
    ],
)
def test_an_unreadable_file_is_explained_in_the_readers_language(client, data, words):
    page = client.post("/validate?lang=hr", data=data, headers=HTML)
    assert words in html.unescape(page.text)
    assert "--encoding" not in page.text


def test_a_mend_names_the_pages_own_control(client):
    table = "ImateljId,RazinaId,Signatura,Naziv\n90007,0,1,Čitaonica".encode("cp1250")
    assert (
        "real encoding with “Encoding”" in client.post("/validate", data=table, headers=HTML).text
    )
    assert "--encoding" in fondsgraph.validate(table).findings[0].mend


def test_the_causes_of_the_python_api_follow_lang(store):
    for result in (fondsgraph.validate(b"", lang="cs"), store.import_(b"", lang="cs")):
        assert [error.cause for error in result.errors] == ["soubor je prázdný"]


def test_csv(client):
    response = upload(client, {"list.xml": FAULTY}, HTML, format="csv")
    rows = csv.DictReader(io.StringIO(response.data.decode("utf-8-sig")))
    assert [row["line"] for row in rows] == ["3", "5", "7"]


@pytest.mark.parametrize("name", ["findings.csv", "findings.csv.zip"])
def test_the_page_holds_its_findings_as_csv(client, monkeypatch, name):
    if name.endswith(".zip"):
        monkeypatch.setattr(
            import_module("fondsgraph.server.portal.validate"), "_LARGEST_UNZIPPED", 9
        )
    files = {"list.xml": FAULTY, "cut.xml": VALID[:-9]}
    (link,) = lxml.html.fromstring(upload(client, files, HTML).text).xpath("//a[@download]")
    data = b64decode(link.get("href").partition(",")[2])
    if name.endswith(".zip"):
        data = zipfile.ZipFile(io.BytesIO(data)).read("findings.csv")
    assert link.get("download") == name
    assert data == upload(client, files, HTML, format="csv").data
    unread, *rest = csv.DictReader(io.StringIO(data.decode("utf-8-sig")))
    assert (unread["file"], unread["rule"], len(rest)) == ("cut.xml", "unread", 3)
    assert "cut short" in unread["message"]


def test_one_unreadable_file_does_not_stop_the_others(client):
    files = {"a.zip": zipped({"in/list.xml": FAULTY, "cut.xml": VALID[:-9]}), "b.zip": zipped({})}
    report = upload(client, files).json
    assert {finding["file"] for finding in report["findings"]} == {"a.zip/in/list.xml"}
    assert {error["file"] for error in report["errors"]} == {"a.zip/cut.xml", "b.zip"}


@pytest.mark.parametrize("data", [b"", b"<a>", b"<html/>", b"\x00\xff\x01", b"PK\x03\x04", b"{"])
def test_what_cannot_be_read_gets_a_cause(client, data):
    response = upload(client, {"x.xml": data})
    assert (response.status_code, response.json["conforms"]) == (422, False)
    assert [error["file"] for error in response.json["errors"]] == ["x.xml"]
    assert "could not be read" in parsed(upload(client, {"x.xml": data}, HTML), 422).text_content()


@pytest.mark.parametrize("encoding", ["nonsense", "hex", "\x00"])
def test_an_unknown_encoding(client, encoding):
    data = FAULTY.decode().encode("cp1250")
    assert upload(client, {"list.xml": data}, encoding=encoding).status_code == 422


def test_no_file(client):
    for response in (client.post("/validate"), upload(client, {"": b""})):
        assert response.status_code == 400
        assert response.json["error"] == "No file came with the request."


def test_nothing_is_stored(tmp_path, monkeypatch):
    (tmp_path / "scratch").mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "scratch"))
    client = client_of(tmp_path / "store")

    def everything():
        return {file: file.is_file() and file.read_bytes() for file in tmp_path.rglob("*")}

    before = everything()
    assert upload(client, {"a.xml": VALID, "b.zip": zipped({"c.xml": FAULTY})}).status_code == 200
    assert everything() == before


def test_both_sides_of_the_upload_limit(client):
    comment = b"<!--" + b" " * (limits.MEBIBYTE - 7) + b"-->"
    largest = (VALID + comment * (limits.UPLOAD_BYTES // limits.MEBIBYTE - 1)).ljust(
        limits.UPLOAD_BYTES
    )
    assert client.post("/validate", data=largest).json["conforms"]
    for refused in (client.post("/validate", data=largest + b" "), upload(client, {"a": largest})):
        assert refused.status_code == 413
        assert "64 MiB" in refused.json["error"]


def test_a_zip_counts_as_what_it_unpacks_to(client, monkeypatch):
    data = zipped({"a.xml": VALID, "b.xml": FAULTY})
    monkeypatch.setattr(limits, "UPLOAD_BYTES", len(VALID + FAULTY))
    assert client.post("/validate", data=data).status_code == 200
    monkeypatch.setattr(limits, "UPLOAD_BYTES", len(VALID + FAULTY) - 1)
    assert client.post("/validate", data=data).status_code == 413


def test_too_many_at_once_are_told_to_come_back(client, monkeypatch):
    place = BoundedSemaphore(1)
    monkeypatch.setattr(validate, "_AT_ONCE", place)
    monkeypatch.setattr(validate, "_WAIT_SECONDS", 1)
    with place:
        busy = client.post("/validate", data=VALID)
    assert (busy.status_code, busy.headers["Retry-After"]) == (503, "1")
    assert client.post("/validate").status_code == 400
    assert client.post("/validate", data=VALID).status_code == 200
