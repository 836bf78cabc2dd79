"""What the commands say of many findings, and while they take long."""

import re
import threading

import pytest
from click.testing import CliRunner

from fondsgraph.cli import fondsgraph, progress
from tests.support.round_trip import EXAMPLES

WATERWORKS = EXAMPLES / "data/arhinet-waterworks.xml"


def finding_aid(folder, number, dates):
    parts = "".join(
        f"<c level='file'><did><unittitle>{n}</unittitle><unitdate>{date}</unitdate></did></c>\n"
        for n, date in enumerate(dates)
    )
    (folder / f"{number}.xml").write_text(
        f"<ead><eadheader><eadid>aid-{number}</eadid></eadheader><archdesc level='fonds'><did>"
        f"<unitid>F {number}</unitid><unittitle>Mill {number}</unittitle><unitdate>1900-1950"
        f"</unitdate><repository>Archive</repository></did><dsc>\n{parts}</dsc></archdesc></ead>"
    )


def said(store, *arguments):
    return CliRunner().invoke(fondsgraph, ["--store", str(store), *map(str, arguments)])


@pytest.mark.parametrize("command", ["validate", "import"])
@pytest.mark.parametrize(("files", "where"), [(1, "1 file"), (6, "6 files")])
def test_many_findings_are_summed_up_by_rule(tmp_path, command, files, where):
    (folder := tmp_path / "in").mkdir()
    for number in range(files):
        finding_aid(folder, number, ["Dec. 17-31"] * 2 + ["1890-1910"] * 21)
    rules = said(tmp_path / "store", command, folder).stdout.partition("Findings by rule:\n")[2]
    assert re.findall(r"^  (\S.*), such as .*(0\.xml:\d+)$", rules, re.MULTILINE) == [
        (f"start-outside-parent: {21 * files} warnings in {where}", "0.xml:4"),
        (f"date-unread: {2 * files} warnings in {where}", "0.xml:2"),
    ]
    assert rules.count("“Dec. 17-31” was not read") == 1


@pytest.mark.parametrize("command", ["validate", "import"])
def test_a_few_findings_are_only_listed(tmp_path, command):
    finding_aid(tmp_path, 0, ["1890-1910"])
    output = said(tmp_path / "store", command, tmp_path / "0.xml").output
    assert output.count("start-outside-parent") == 1


def test_a_long_import_names_each_stage_in_a_log(tmp_path, monkeypatch):
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    log = said(tmp_path, "import", WATERWORKS).stderr
    stages = re.findall(
        r"^\d:\d\d:\d\d importing: ([A-Za-z ]+)(?:, \d+ of \d+)?$", log, re.MULTILINE
    )
    assert len(stages) == len(log.splitlines())
    main = ["reading files", "storing documents", "publishing", "building the SPARQL index"]
    assert [stage for stage in dict.fromkeys(stages) if stage in main] == main


def test_a_short_import_logs_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr(progress, "QUIET_SECONDS", 3600)
    result = said(tmp_path, "import", WATERWORKS)
    assert ("added as" in result.stdout, result.stderr) == (True, "")


def test_a_stage_that_reports_nothing_more_is_still_logged(monkeypatch):
    lines = threading.Semaphore(0)
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0.01)
    monkeypatch.setattr(progress, "SECONDS_BETWEEN_LINES", 0.01)
    monkeypatch.setattr(progress, "remark", lambda line: "7 of 9" in line and lines.release())
    with progress.showing_progress("importing") as advance:
        advance("publishing", 7, 9)
        assert all(lines.acquire(timeout=30) for _ in range(3))
