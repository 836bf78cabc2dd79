import codecs
from pathlib import Path

import pytest

import fondsgraph
from tests.support.saved_xml import (
    SAMPLES,
    each_format,
    line_of,
    new_findings,
    refusal,
    saved,
    triples,
)

FIXTURES = Path(__file__).parents[2] / "fixtures" / "encodings"
CROATIAN = "Općinsko vijeće, Završni računi, Đurđevac, Križevci, Šibenik"
UKRAINIAN = "Протоколи засідань міської ради"
ARHINET = SAMPLES["arhinet"]


@each_format()
@pytest.mark.parametrize(
    ("mark", "encoding", "declared"),
    [
        (codecs.BOM_UTF8, "utf-8", "UTF-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le", "UTF-16"),
        (codecs.BOM_UTF16_BE, "utf-16-be", "UTF-16"),
        (codecs.BOM_UTF16_LE, "utf-16-le", "Unicode"),
        (codecs.BOM_UTF32_LE, "utf-32-le", "UTF-32"),
        (b"", "utf-16-le", "UTF-16"),
        (b"", "utf-16-be", "UTF-16BE"),
        (b"", "cp1250", "windows-1250"),
        (b"", "cp1250", "Win-1250"),
        (b"", "cp1251", "windows-1251"),
        (b"", "iso-8859-2", "ISO-8859-2"),
    ],
)
def test_a_declared_encoding_reads_the_same(sample, mark, encoding, declared):
    text = sample.titled(UKRAINIAN if encoding == "cp1251" else CROATIAN)
    data = mark + saved(f"\r\n{text}", encoding, declared)
    assert triples(data) == triples(text)
    assert not new_findings(sample, data)


@each_format()
@pytest.mark.parametrize(
    ("words", "real", "declared"),
    [
        (CROATIAN, "windows-1250", "UTF-8"),
        (CROATIAN, "iso-8859-2", "UTF-8"),
        (UKRAINIAN, "windows-1251", "UTF-8"),
        (CROATIAN, "utf-8", "UTF-16"),
        (CROATIAN, "windows-1250", "UTF-16"),
        (CROATIAN, "utf-8", "windows-1250"),
        (CROATIAN, "utf-8", "ISO-8859-1"),
        (UKRAINIAN, "utf-8", "windows-1251"),
        (CROATIAN, "utf-8", "US-ASCII"),
        (CROATIAN, "windows-1250", "ANSI"),
    ],
)
def test_bytes_against_the_declaration_are_refused_with_the_real_encoding(
    sample, words, real, declared
):
    text = sample.titled(words)
    data = saved(text, real, declared)
    assert f"--encoding {real}" in refusal(data).cause
    assert triples(data, encoding=real) == triples(text)


@each_format()
@pytest.mark.parametrize(("encoding", "declared"), [("utf-16", "UTF-8"), ("utf-8-sig", "cp1250")])
def test_a_byte_order_mark_overrules_the_declaration_and_says_so(sample, encoding, declared):
    text = sample.titled(CROATIAN)
    data = saved(text, encoding, declared)
    assert triples(data) == triples(text)
    (finding,) = new_findings(sample, data)
    assert (finding.rule, finding.severity, finding.value) == (
        "declared-encoding",
        "warning",
        declared,
    )
    assert "--encoding" in finding.mend


def test_western_text_is_not_taken_for_central_european():
    sample = SAMPLES["ead2002"]
    words = "Bibliothèque, Cæsar, Müller, Tromsø, Peña, £5, 2 m², ½, © l'été, São Tomé"
    data = saved(sample.titled(words), "latin-1", "ISO-8859-1")
    assert words in triples(data)
    assert not new_findings(sample, data)


def test_windows_punctuation_in_latin_1_is_read_with_a_warning():
    sample = SAMPLES["ead2002"]
    data = saved(sample.titled("the “café” at l’Étoile"), "cp1252", "ISO-8859-1")
    assert "the “café” at l’Étoile" in triples(data)
    assert [f.rule for f in new_findings(sample, data)] == ["declared-encoding"]


def test_a_file_that_rightly_declares_latin_1_is_read_so():
    data = (FIXTURES / "declared-latin-1.xml").read_bytes()
    assert "Caffè Centrale" in triples(data)
    assert "Caffč Centrale" in triples(data, encoding="windows-1250")


@pytest.mark.parametrize(
    ("words", "encoding"),
    [
        ("目録", "Shift_JIS"),
        ("档案", "GB18030"),
        ("Ні", "windows-1251"),
        ("Акт", "KOI8-U"),
    ],
)
def test_any_declared_encoding_is_read_and_kept_by_a_mend(words, encoding):
    text = ARHINET.titled(words)
    assert words in triples(saved(text, encoding))
    mended = fondsgraph.mend(saved(text.replace('"1952"', '"1952."'), encoding))
    assert mended.data == saved(text, encoding)


def test_one_encoding_option_spares_the_files_that_are_plainly_unicode():
    for data in (saved(ARHINET.text, "utf-8"), saved(ARHINET.text, "utf-16")):
        assert triples(data, encoding="windows-1250") == triples(ARHINET.text)


def test_a_stray_byte_in_utf8_is_placed_and_no_code_page_is_offered():
    error = refusal(ARHINET.text.encode().replace(b"Vodotoranj", b"Vodo\xe8"))
    assert error.line == line_of(ARHINET.text, "Vodotoranj")
    assert "0xE8" in error.cause
    assert "mixes UTF-8" in error.cause


@pytest.mark.parametrize("name", ["klingon", "hex", "unicode_escape", "undefined", "idna", "a\0b"])
def test_what_is_no_encoding_is_refused(name):
    assert "no known encoding" in refusal(saved(ARHINET.text, "utf-8", name)).cause
    assert "no known encoding" in refusal(ARHINET.text, encoding=name).cause


@each_format()
@pytest.mark.parametrize(
    ("words", "code_page"),
    [("Općinski računi", "cp1250"), ("Općina Đakovo", "cp1252"), ("сільська рада", "cp1251")],
)
def test_text_that_was_garbled_earlier_is_kept_with_a_warning(sample, words, code_page):
    garbled = "".join(bytes([b]).decode(code_page, "ignore") or chr(b) for b in words.encode())
    text = sample.titled(garbled)
    (finding,) = new_findings(sample, text)
    assert (finding.rule, finding.severity, finding.line) == (
        "garbled",
        "warning",
        line_of(text, garbled),
    )
    assert words in finding.mend
    assert words not in triples(text)


@pytest.mark.parametrize(
    "words", ["PÄŤ", "Ні", "Рівне", "TĚŠÍN", "SÃO", "Åland", "«СРСР»", "Ä…x é"]
)
def test_sound_text_is_not_called_garbled(words):
    assert not new_findings(ARHINET, ARHINET.titled(words))


def test_replacement_characters_are_a_warning():
    (finding,) = new_findings(ARHINET, ARHINET.titled("Op\ufffdina"))
    assert (finding.rule, finding.field) == ("lost-characters", "Naziv")


def test_a_garbled_code_is_one_violation_with_the_original():
    sample = SAMPLES["nsesss"]
    garbled = "vyřadit z výběru".encode().decode("iso-8859-2")
    (finding,) = new_findings(sample, sample.changed("vyřadit z výběru", garbled))
    assert finding.severity == "violation"
    assert "garbled encoding" in finding.message
    assert "iso-8859-2" in finding.message
    assert "“vyřadit z výběru”" in finding.mend
