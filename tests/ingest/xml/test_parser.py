import re
from unicodedata import normalize

import pytest

import fondsgraph
from fondsgraph.ingest.xml.parser import parse_xml
from fondsgraph.model.errors import InputError
from fondsgraph.model.search_text import fold
from tests.support.saved_xml import SAMPLES, each_format, line_of, new_findings, refusal, triples


def with_doctype(sample, text, rest):
    return text.replace("?>", f"?><!DOCTYPE {sample.root} {rest}>", 1)


def prefixed(text):
    if 'xmlns="' not in text:
        return text.replace("<UIO ", '<UIO xmlns:unused="urn:example" ')
    return re.sub(r"<(/?)(?=\w)", r"<\1p:", text).replace('xmlns="', 'xmlns:p="')


FORMS = {
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "other prefix": prefixed,
    "comments": lambda text: re.sub(r"(</\w+>)", r"<!-- <a> &b; -->\1<?note c?>", text),
    "comment in a value": lambda text: re.sub(r">(\w)(?=\w)", r">\1<!-- - -->", text),
    "cdata": lambda text: re.sub(r">([^<>&\s][^<>&]*)</", r"><![CDATA[\1]]></", text),
    "blank lines first": lambda text: f"\n \r\n\t{text}",
    "no declaration": lambda text: text.partition("?>")[2],
    "single quotes": lambda text: re.sub(r'="([^"\']*)"', r" = '\1'", text),
    "character references": lambda text: text.encode("ascii", "xmlcharrefreplace").decode(),
    "outside dtd": lambda text: text.replace("?>", '?><!DOCTYPE a SYSTEM "absent.dtd">', 1),
}


@each_format()
@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_each_way_to_write_the_same_xml_reads_the_same(sample, form):
    assert triples(form(sample.text)) == triples(sample.text)
    assert not new_findings(sample, form(sample.text))


@each_format()
def test_spaces_round_a_number_or_a_date(sample):
    value = re.search(r"[0-9][0-9:+T-]+", sample.number or "")
    old = value[0] if value else sample.date or "1901/1968"
    text, found = re.subn(rf'(?<=[">])({old}[^"<]*)', r" \1\n ", sample.text, count=1)
    assert found
    assert triples(text) == triples(sample.text)
    assert not new_findings(sample, text)


@each_format()
def test_decomposed_accents_in_free_text(sample):
    decomposed = normalize("NFD", "Računi, Київ")
    assert not new_findings(sample, sample.titled(decomposed))
    assert ("Računi, Київ" if sample.is_ead else decomposed) in triples(sample.titled(decomposed))


def test_decomposed_accents_are_found_by_a_search_for_composed_ones():
    assert fold(normalize("NFD", "Računi, Київ")) == fold("Računi, Київ")


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_lines_are_those_of_the_file(line_end):
    sample = SAMPLES["aes"]
    text = "\n\n" + with_doctype(sample, sample.titled("&eacute;"), 'SYSTEM "x.dtd"')
    text = text.replace("periodRestrictionAccess", "extra='' periodRestrictionAccess")
    (finding,) = new_findings(sample, text.replace("\n", line_end))
    assert finding.line == line_of(text, "extra")


@each_format()
@pytest.mark.parametrize("dtd", ['SYSTEM "a.dtd"', '[<!ENTITY % iso SYSTEM "iso.ent"> %iso;]'])
def test_standard_entities_of_an_outside_dtd_are_known(sample, dtd):
    text = with_doctype(sample, sample.titled("Caf&eacute; &Zcaron;&mdash;&Dcy;&LT;"), dtd)
    assert triples(text) == triples(sample.titled("Café Ž—Д&lt;"))


def test_a_files_own_entities_come_before_the_standard_ones():
    text = """<!DOCTYPE a SYSTEM "a.dtd" [<!ENTITY % p SYSTEM "p"> %p; <!-- ]> ' -->
        <!ENTITY copy "own &eacute;">]><a b="&copy;&nbsp;">&copy;<![CDATA[&none;]]></a>"""
    root = parse_xml(text, "a.xml").root
    assert (root.attributes, root.text) == ({"b": "own é\xa0"}, "own é&none;")


@each_format()
@pytest.mark.parametrize("dtd", ['SYSTEM "a.dtd"', '[<!ENTITY name SYSTEM "{secret}">]'])
def test_an_entity_from_outside_is_neither_read_nor_dropped(sample, dtd, tmp_path):
    secret = tmp_path / "secret.txt"
    secret.write_text("planted")
    text = with_doctype(sample, sample.titled("of &name; here"), dtd.format(secret=secret.as_uri()))
    if sample.is_ead:
        (finding,) = new_findings(sample, text)
        assert (finding.rule, finding.line) == ("unread-entity", line_of(text, "&name;"))
        assert "of &name; here" in triples(text)
        assert fondsgraph.convert(text.encode(), "turtle").not_carried["the text of &name;"] == 1
    else:
        error = refusal(text)
        assert "&name;" in error.cause
        assert error.line == line_of(text, "&name;")


def test_an_outside_dtd_is_not_read(tmp_path):
    dtd = tmp_path / "a.dtd"
    dtd.write_text('<!ENTITY name "planted"><!ATTLIST a b CDATA "planted">')
    assert not parse_xml(f'<!DOCTYPE a SYSTEM "{dtd.as_uri()}"><a/>', "a.xml").root.attributes


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("<a>\n<b>", 2, "ends inside <b> of line 2"),
        ("<a>\n<b>\n</c></a>", 3, "does not close <b> of line 2"),
        ("\n<a>R & D</a>", 2, "write & as &amp;"),
        ("<a b='x?y=1&z=2'/>", 1, "write & as &amp;"),
        ("<a>1 < 2</a>", 1, "&lt;"),
        ("<a>\x0b</a>", 1, "U+000B"),
        ("<a/>\n<a/>", 2, "one document"),
        ("<p:a/>", 1, "prefix"),
        ("<a b='&amp;&nbsp;'/>", 1, "&nbsp; is not declared in the file. Write &#160;"),
        ("<!DOCTYPE a><a>&nbsp;</a>", 1, "&nbsp; is not declared"),
        ("<!DOCTYPE a SYSTEM 'a' [<!ATTLIST a b CDATA '&c;'>]><a/>", 1, "&c; is not declared"),
        ("<!DOCTYPE a SYSTEM 'a' [<!ENTITY b '&#38;c;'>]><a d='&b;'/>", 1, "&c; is not declared"),
        ("<!DOCTYPE a [<!ENTITY b '&b;'>]><a>&b;</a>", 1, "contains itself"),
        ("<!DOCTYPE a [<!ENTITY b 'c'><a/>", 1, "DOCTYPE"),
    ],
)
def test_broken_xml_gets_its_line_and_cause(text, line, cause):
    with pytest.raises(InputError) as raised:
        parse_xml(text, "a.xml")
    assert raised.value.line == line
    assert cause in raised.value.cause
