import gzip
import json
import os
import subprocess
import sys

import pytest

from tests.support.arhinet import fonds, listing, unit, units
from tests.support.processes import COMMAND, run
from tests.support.round_trip import EXAMPLES, essence
from tests.support.stores import dump_of

WATERWORKS = EXAMPLES / "data/arhinet-waterworks.xml"
COUNT = "SELECT (COUNT(*) AS ?n) { ?unit a rico:RecordResource }"


@pytest.mark.thorough
def test_a_documents_life(tmp_path):
    def fondsgraph(*arguments, expect=0):
        return run(*arguments, expect=expect, cwd=tmp_path, env={"FONDSGRAPH_STORE": "s"}).stdout

    assert "added as arhinet/90001-1, revision 1: 8 units; published" in fondsgraph(
        "import", WATERWORKS
    )
    assert fondsgraph("query", COUNT, "--format", "csv").split() == ["n", "8"]
    assert essence(fondsgraph("export", WATERWORKS.name).encode()) == essence(
        WATERWORKS.read_bytes()
    )
    (tmp_path / "v2.xml").write_bytes(WATERWORKS.read_bytes().replace(b'"0.8"', b'"0,8"'))
    assert "draft, and revision 1 stays public" in fondsgraph("import", "v2.xml", expect=1)
    assert "v2.xml:16: violation" in fondsgraph("validate", expect=1)
    fondsgraph("publish", "v2.xml", expect=1)
    fondsgraph("export", "v2.xml", "--original", "--revision", 1, "-o", "first.xml")
    assert (tmp_path / "first.xml").read_bytes() == WATERWORKS.read_bytes()
    fondsgraph("unpublish", "arhinet/90001-1")
    assert "Vodotoranj" not in fondsgraph("dump")
    fondsgraph("dump", "--all", "-o", "all.ttl.gz")
    assert b"Vodotoranj" in gzip.decompress((tmp_path / "all.ttl.gz").read_bytes())
    fondsgraph("backup", "copy")
    fondsgraph("remove", "arhinet/90001-1")
    assert json.loads(fondsgraph("list", "--format", "json")) == []
    assert "private" in fondsgraph("--store", "copy", "list")
    assert fondsgraph("history").splitlines()[-1].split()[1:] == ["remove", "arhinet/90001-1", "2"]


@pytest.mark.parametrize("command", [["validate"], ["convert", "--to", "turtle"]])
def test_an_output_never_replaces_the_input(tmp_path, command):
    file = tmp_path / "list.xml"
    file.write_bytes(WATERWORKS.read_bytes())
    assert "would overwrite" in run(*command, file, "-o", file, expect=2).stderr
    assert file.read_bytes() == WATERWORKS.read_bytes()


def test_an_output_never_replaces_the_catalogue(store, tmp_path):
    store.import_(WATERWORKS)
    folder = tmp_path / "store"
    refused = run("dump", "--store", folder, "-o", folder / "catalogue.sqlite", expect=2)
    assert "is a database" in refused.stderr
    assert "arhinet/90001-1" in run("list", "--store", folder).stdout


BAD_INPUTS = {
    "broken": (b"<ARHiNET>\n<a></ARHiNET>", "bad.xml:2: not well-formed"),
    "unknown": (b"<html/>", "unknown format"),
    "empty": (b"", "empty"),
    "missing": (None, "no such file"),
    "outside-entity": (
        b'<!DOCTYPE a [<!ENTITY e SYSTEM "secret.txt">]><ARHiNET>&e;</ARHiNET>',
        "never read",
    ),
}


@pytest.mark.parametrize("kind", BAD_INPUTS)
@pytest.mark.thorough(after=1)
def test_bad_input_gets_one_message_and_exit_2(store, tmp_path, kind):
    data, cause = BAD_INPUTS[kind]
    (tmp_path / "secret.txt").write_text("secret words")
    if data is not None:
        (tmp_path / "bad.xml").write_bytes(data)
    store.import_(WATERWORKS)
    before = store.history(), dump_of(store, everything=True)
    for command in (["import", "--store", "store"], ["validate"], ["convert", "--to", "turtle"]):
        done = run(*command, "bad.xml", expect=2, cwd=tmp_path)
        (message,) = done.stderr.splitlines()
        assert "bad.xml" in message
        assert cause in message
        assert done.stdout == ""
    assert (store.history(), dump_of(store, everything=True)) == before


def test_warnings_exit_0_and_violations_1(tmp_path):
    (tmp_path / "warned.xml").write_bytes(listing(unit("A", level=0)))
    report = json.loads(run("validate", tmp_path / "warned.xml", "--format", "json").stdout)
    assert (report["conforms"], report["findings"][0]["severity"]) == (True, "warning")
    run("validate", EXAMPLES / "faulty/arhinet-decimal-comma.xml", expect=1)


@pytest.mark.thorough
def test_worker_processes_give_the_same_store_as_one_process(store, tmp_path):
    (tmp_path / "in").mkdir()
    lower = [unit(f"Spis {n}", f"<Sadrzaj>{'riječ ' * 900}</Sadrzaj>", number=n) for n in range(60)]
    for number in range(6):
        (tmp_path / f"in/{number}.xml").write_bytes(listing(fonds("F", *lower, holder=number)))
    (tmp_path / "in/broken.xml").write_text("<a>")
    store.import_(tmp_path / "in")
    run("import", tmp_path / "in", "--store", tmp_path / "parallel", expect=2)
    assert run("dump", "--store", tmp_path / "parallel").stdout.encode() == dump_of(store)


def test_output_is_utf_8_whatever_the_locale_and_cannot_steer_a_terminal(store, tmp_path):
    store.import_(listing(fonds("Đakovo\x9b2J", *units("B"))))
    shown = run("list", "--store", tmp_path / "store", env={"PYTHONIOENCODING": "ascii"}).stdout
    assert "Đakovo\\x9b2J" in shown


def test_an_output_that_cannot_be_written_is_named(tmp_path):
    done = run("convert", WATERWORKS, "--to", "turtle", "-o", tmp_path / "no/where.ttl", expect=2)
    assert "where.ttl: cannot be written" in done.stderr


def test_a_closed_pipe_is_no_traceback():
    reader, writer = os.pipe()
    os.close(reader)
    command = [*COMMAND, "convert", WATERWORKS, "--to", "turtle"]
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert done.stderr == b""


def test_help_loads_no_heavy_library():
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "click" in loaded
    heavy = {"rdflib", "pyshacl", "pyoxigraph", "shacl", "lxml", "flask", "sqlite3", "xlsxwriter"}
    assert not loaded & heavy
