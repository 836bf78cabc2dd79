import pytest

from tests.support.processes import run
from tests.support.saved_xml import SAMPLES, each_format, refusal


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \r\n", "empty"),
        (b"\xff\xfe", "empty"),
        (b"<html><head/></html>", "unknown format: the root element is html"),
        (b"<head/>", "unknown format"),
        (b"<mods><control/></mods>", "unknown format"),
        (b"%PDF-1.7\n\x00\x01\x02", "unknown format"),
        (b"<?xml version='1.0'?>", "not well-formed"),
        (b"<p:ARHiNET>\n<p:a/></p:ARHiNET>", "prefix"),
    ],
)
def test_bad_input_gets_one_message(data, cause):
    assert cause in refusal(data).cause


@each_format()
def test_a_file_that_is_cut_short_is_refused(sample):
    assert "cut short" in refusal(sample.text[:-30]).cause


def test_a_namespace_that_is_no_uri_in_content_that_is_kept_whole():
    text = SAMPLES["aes"].changed("</UIO>", '<EXT><a xmlns="not a uri"/></EXT></UIO>')
    assert "xmlns" in refusal(text).cause


def test_the_command_says_each_cause_once_and_goes_on(tmp_path):
    files = {"broken.xml": "<a>", "empty.xml": "", "good.xml": SAMPLES["arhinet"].text}
    for name, text in files.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    done = run("validate", *files, "missing.xml", cwd=tmp_path, expect=2)
    assert [line.split(":")[2].strip() for line in done.stderr.splitlines()] == [
        *("missing.xml", "broken.xml", "empty.xml")
    ]
    assert "in 1 file; 3 files could not be read" in done.stdout
