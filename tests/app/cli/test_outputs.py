"""No output takes the place of an input, or of a file of a store."""

import shutil
import zipfile

import pytest

import fondsgraph
from tests.support.aris_tables import FILE, HEADER, delimited
from tests.support.processes import run
from tests.support.round_trip import EXAMPLES

TABLE = delimited([HEADER, ["1", "1970", "1975", "Dopisi", "", FILE, "0920", ""]])
XSD = '<schema xmlns="http://www.w3.org/2001/XMLSchema">{}</schema>'


@pytest.fixture
def desk(tmp_path, store):
    (tmp_path / "in/deep").mkdir(parents=True)
    for name in ("in/deep/a.xml", "linked.xml"):
        shutil.copy(EXAMPLES / "data/arhinet-waterworks.xml", tmp_path / name)
    store.import_(tmp_path / "linked.xml")
    (tmp_path / "one").mkdir()
    (tmp_path / "one/link.xml").symlink_to("../linked.xml")
    (tmp_path / "shortcut").symlink_to("store")
    (tmp_path / "out.txt").symlink_to("in/deep/a.xml")
    (tmp_path / "bad").mkdir()
    (tmp_path / "bad/cut.zip").write_bytes(b"PK\x03\x04")
    with zipfile.ZipFile(tmp_path / "in.zip", "w") as archive:
        archive.write(tmp_path / "linked.xml", "a.xml")
    (tmp_path / "own.ttl").write_text("# no shapes yet\n")
    (tmp_path / "main.xsd").write_text(XSD.format('<include schemaLocation="part.xsd"/>'))
    (tmp_path / "part.xsd").write_text(XSD.format(""))
    (tmp_path / "table.csv").write_bytes(TABLE)
    return tmp_path


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {file: file.read_bytes() for file in files if not file.name.endswith(("-wal", "-shm"))}


def refusal(desk, line):
    before = contents(desk)
    done = run(*line.split(), expect=2, cwd=desk, env={"FONDSGRAPH_STORE": "store"})
    assert contents(desk) == before
    return done.stderr


@pytest.mark.parametrize(
    "line",
    [
        "validate in -o in/deep/a.xml",
        "validate in -o out.txt",
        "validate one -o linked.xml",
        "validate in.zip -o in.zip",
        "validate bad -o bad/cut.zip",
        "validate --shapes own.ttl -o own.ttl",
        "validate in --xsd main.xsd -o main.xsd",
        "validate in --xsd main.xsd -o part.xsd",
        "convert in --to turtle -o in/deep/a.xml",
        "confirm one table.csv -o linked.xml",
    ],
)
@pytest.mark.thorough(after=3)
def test_an_input_is_not_overwritten(desk, line):
    assert "would overwrite" in refusal(desk, line)


@pytest.mark.thorough(after=2)
@pytest.mark.parametrize(
    "line",
    [
        "validate -o store/catalogue.sqlite",
        "validate in --fix -o store/mended",
        "convert linked.xml --to turtle -o store/catalogue.sqlite-wal",
        "template hkb -o store/lock",
        "export arhinet/90001-1 -o shortcut/lock",
        "dump -o store/accounts.sqlite",
        "backup store/dumps",
        "aris table.csv -o store",
    ],
)
def test_nothing_is_written_into_a_store(desk, line):
    assert "belongs to the store" in refusal(desk, line)


def test_a_report_may_lie_among_the_inputs_unless_it_is_read_as_one(desk):
    (desk / "in/catalogue.sqlite").write_text("another program's file")
    for _ in range(2):
        run("validate", "in", "--format", "html", "-o", "store/../in/report.html", cwd=desk)
    run("validate", "in", "--format", "csv", "-o", "in/report.csv", cwd=desk)
    assert "would overwrite" in refusal(desk, "validate in --format csv -o in/report.csv")


def test_a_transfer_does_not_overwrite_its_table_or_its_plan(desk):
    out = desk / "transfer"
    assert fondsgraph.transfer_aris(TABLE, out).written
    draft = (out / "plan.toml").read_bytes()
    fondsgraph.transfer_aris(TABLE, out, plan=out / "plan.toml", creator_genitive="Občine")
    assert (out / "plan.toml").read_bytes() == draft
    (out / "review.html").write_bytes(draft)
    (table := next((out / "tables").iterdir())).write_bytes(TABLE)
    for arguments in ("table.csv --plan transfer/review.html", f"transfer/tables/{table.name}"):
        assert "would overwrite" in refusal(desk, f"aris {arguments} -o transfer")
