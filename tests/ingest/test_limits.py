"""Each limit, just within it and just past it."""

import json
import re
import tracemalloc
import zipfile
from pathlib import Path

import pytest

import fondsgraph
from fondsgraph.ingest.sources import check_zip_expansion, find_inputs, load
from fondsgraph.ingest.xml.parser import parse_xml
from fondsgraph.model import limits
from fondsgraph.model.errors import InputError
from tests.support.round_trip import OWN_XSDS
from tests.support.saved_xml import SAMPLES, each_format, refusal

DEPTH = limits.NESTING_DEPTH
ARHINET = SAMPLES["arhinet"].text
BOMB = "".join(f'<!ENTITY e{n} "{f"&e{n - 1};" * 10}">' for n in range(1, 30))


def rdf(syntax):
    return fondsgraph.convert(ARHINET.encode(), syntax).data.decode()


def refused_in_little_memory(source, **options):
    fondsgraph.validate(ARHINET.encode(), **options)  # so that loading modules is not counted
    tracemalloc.start()
    try:
        cause = refusal(source, **options).cause
        assert tracemalloc.get_traced_memory()[1] < 2 * limits.MEBIBYTE
    finally:
        tracemalloc.stop()
    return cause


def test_file_size(tmp_path):
    path = tmp_path / "large.xml"
    with path.open("wb") as file:
        file.truncate(limits.FILE_BYTES)
    assert len(load(find_inputs([path])[0][0]).data) == limits.FILE_BYTES
    with path.open("ab") as file:
        file.write(b" ")
    assert "limit of 512 MiB" in refused_in_little_memory(path)


def test_the_size_of_bytes_in_memory(monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", len(ARHINET.encode()))
    assert fondsgraph.validate(ARHINET.encode()).conforms
    assert "larger than the limit" in refusal(f"{ARHINET} ").cause


def nested_units(depth):
    unit = '<RegistraturnaJedinica RazinaId="2" Signatura="1" Naziv="a">'
    units = unit * (depth - 1) + "</RegistraturnaJedinica>" * (depth - 1)
    return f'<ARHiNET xmlns="http://arhinet.arhiv.hr/ARHiNET.xsd">{units}</ARHiNET>'.encode()


def nested_components(depth):
    components = "<c><did/>" * (depth - 4) + "</c>" * (depth - 4)
    return f"<ead><eadheader/><archdesc><did/><dsc>{components}</dsc></archdesc></ead>".encode()


@pytest.mark.parametrize("nested", [nested_units, nested_components])
def test_nesting_of_units(nested, store):
    assert not store.import_(nested(DEPTH)).errors
    (document,) = store.documents()
    assert store.export(document.name).data.count(b"<") > DEPTH
    assert f"limit of {DEPTH}" in refusal(nested(DEPTH + 1)).cause


@pytest.mark.parametrize("syntax", ["hkb", "turtle"])
def test_depth_of_a_hierarchy_of_references(syntax, monkeypatch):
    def chained(depth):
        parent = "<HijerarhijskiOdnos><IdViseJedinice>{}</IdViseJedinice></HijerarhijskiOdnos>"
        units = "".join(
            f"<JedinicaGradje><Identifikator>{n}</Identifikator>"
            f"{parent.format(n - 1) if n else ''}</JedinicaGradje>"
            for n in reversed(range(depth))
        )
        with monkeypatch.context() as patched:
            patched.setattr(limits, "NESTING_DEPTH", depth)
            return fondsgraph.convert(f"<HKB>{units}</HKB>".encode(), syntax).data

    assert not fondsgraph.validate(chained(DEPTH)).errors
    assert f"limit of {DEPTH} levels" in refusal(chained(DEPTH + 1)).cause


@each_format()
def test_nesting_in_each_format(sample):
    def nested(depth):
        end = f"</{sample.root}>"
        return sample.changed(end, "<EXT>" * (depth - 1) + "</EXT>" * (depth - 1) + end)

    assert not fondsgraph.validate(nested(DEPTH).encode()).errors
    assert f"limit of {DEPTH}" in refusal(nested(DEPTH + 1)).cause


@pytest.mark.parametrize(("opening", "closing"), [("[ <a:p> ", " ]"), ("( ", " )")])
def test_nesting_in_turtle(opening, closing):
    def nested(depth):
        return f'{rdf("turtle")}# [[\n<a:s> <a:p> {opening * depth}"[(" {closing * depth} .'

    assert not fondsgraph.validate(nested(DEPTH).encode()).errors
    assert f"limit of {DEPTH}" in refusal(nested(DEPTH + 1)).cause


def test_nesting_that_would_crash_a_parser():
    quoted = "@prefix : <a:> . :s :p " + "<<( :s :p " * 100_000 + ":o" + " )>>" * 100_000 + " ."
    for text in (quoted, '{"a:p":' * 100_000 + "1" + "}" * 100_000):
        assert f"limit of {DEPTH}" in refusal(text).cause


def test_nesting_in_json_ld():
    def nested(depth):
        return (
            f"{rdf('jsonld').rstrip()[:-1]},"
            + '{"a:p":' * (depth - 1)
            + '"{["'
            + "}" * (depth - 1)
            + "]"
        )

    assert not fondsgraph.validate(nested(DEPTH).encode()).errors
    assert f"limit of {DEPTH}" in refusal(nested(DEPTH + 1)).cause


def test_terms_that_define_one_another_in_json_ld():
    def chained(length):
        context = {f"t{n}": f"t{n + 1}:a" for n in range(1, length)} | {
            f"t{length}": "a:/",
            "x": "a:x",
        }
        return f"{rdf('jsonld').rstrip()[:-1]}, {json.dumps({'@context': context, 't1': 1})}]"

    assert not fondsgraph.validate(chained(DEPTH).encode()).errors
    assert f"limit of {DEPTH}" in refusal(chained(DEPTH + 1)).cause


def test_growth_of_rdf_by_its_prefixes():
    def repeating(times):
        objects = ",".join(f":{n}" for n in range(times))
        return f"{rdf('turtle')}@prefix : <a:{'x' * 100_000}> . <a:s> <a:p> {objects} ."

    assert not fondsgraph.validate(repeating(limits.RDF_EXPANSION_RATIO).encode()).errors
    assert "limit of 100 times" in refusal(repeating(2 * limits.RDF_EXPANSION_RATIO)).cause


@pytest.mark.parametrize("use", ["<a>{}</a>", '<a b="{}"/>'], ids=["text", "attribute"])
def test_entity_growth(use):
    doctype = f'<!DOCTYPE a [<!ENTITY k "{"x" * 1024}"><!ENTITY one "x">]>'
    references = "&k;" * (limits.ENTITY_GROWTH_BYTES // 1024)
    root = parse_xml(doctype + use.format(references), "a.xml").root
    assert len(root.text or root.attributes["b"]) == limits.ENTITY_GROWTH_BYTES
    with pytest.raises(InputError, match="limit of 4,194,304 bytes"):
        parse_xml(doctype + use.format(f"{references}&one;"), "a.xml")


def test_a_large_file_may_double():
    size = 2 * limits.ENTITY_GROWTH_BYTES
    doctype = f'<!DOCTYPE a [<!ENTITY k "{"x" * size}">]>'
    assert len(parse_xml(f"{doctype}<a>&k;</a>", "a.xml").root.text) == size
    with pytest.raises(InputError, match="entities would add"):
        parse_xml(f"{doctype}<a>&k;&k;</a>", "a.xml")


def test_nesting_of_entities():
    def chained(depth):
        chain = "".join(f'<!ENTITY e{n} "&e{n - 1};">' for n in range(2, depth + 1))
        return f'<!DOCTYPE a [<!ENTITY e1 "x">{chain}]><a>&e{depth // 2};&e{depth};</a>'

    assert parse_xml(chained(DEPTH), "a.xml").root.text == "xx"
    for depth in (DEPTH + 1, 20_000):
        with pytest.raises(InputError, match=f"limit of {DEPTH}"):
            parse_xml(chained(depth), "a.xml")


@pytest.mark.parametrize(
    "text",
    [
        f'<!DOCTYPE ead [<!ENTITY e0 "x">{BOMB}]><ead>&e29;</ead>',
        f'<!DOCTYPE a [<!ENTITY e0 "">{BOMB}]><a b="&e29;"/>',
        f'<!DOCTYPE a [<!ENTITY e0 "x">{BOMB.replace("&", "&#38;")}]><a>&e29;</a>',
        f'<!DOCTYPE a [<!ENTITY e0 "x">{BOMB}<!ATTLIST b c CDATA "&e29;">]><a/>',
        f'<!DOCTYPE a [<!ATTLIST b c CDATA "{"x" * 10_000}">]><a>{"<b/>" * 10_000}</a>',
        f'<!DOCTYPE RDF [<!ENTITY e0 "x">{BOMB}]><RDF>&e29;</RDF>',
    ],
    ids=["nested", "empty", "escaped", "in a default", "by defaults", "rdf/xml"],
)
def test_a_bomb_is_refused_before_it_grows(text):
    assert "entities would add" in refused_in_little_memory(
        text, xsd=OWN_XSDS / "arhinet/arhinet.xsd"
    )


def test_an_unused_bomb_never_reaches_the_other_parsers():
    doctype = f'?><!DOCTYPE a [<!ENTITY e0 "x">{BOMB}]>'
    assert fondsgraph.validate(rdf("rdfxml").replace("?>", doctype, 1).encode()).conforms
    text = ARHINET.replace("?>", doctype, 1)
    assert fondsgraph.validate(text.encode(), xsd=OWN_XSDS / "arhinet/arhinet.xsd").conforms


def test_a_bomb_in_an_xsd_that_another_includes(tmp_path):
    schema = '<schema xmlns="http://www.w3.org/2001/XMLSchema">{}</schema>'
    (tmp_path / "a.xsd").write_text(schema.format('<include schemaLocation="b.xsd"/>'))
    (tmp_path / "b.xsd").write_text(
        f'<!DOCTYPE a [<!ENTITY e0 "x">{BOMB}]>{schema.format("&e29;")}'
    )
    with pytest.raises(InputError, match=r"b\.xsd:1: entities would add"):
        fondsgraph.validate(ARHINET.encode(), xsd=tmp_path / "a.xsd")


@pytest.mark.parametrize(
    ("size", "most"),
    [
        (100, limits.MEBIBYTE),
        (10_000, 10_000 * limits.ZIP_EXPANSION_RATIO),
        (limits.ZIP_EXPANDED_BYTES, limits.ZIP_EXPANDED_BYTES),
    ],
)
def test_zip_expansion(size, most):
    members = [zipfile.ZipInfo("a.xml"), zipfile.ZipInfo("b.xml")]
    members[0].file_size = most
    check_zip_expansion("a.zip", size, members)
    members[1].file_size = 1
    with pytest.raises(InputError, match=f"limit of {most:,}"):
        check_zip_expansion("a.zip", size, members)


def test_a_real_zip_on_each_side(tmp_path):
    def padded(spaces):
        with zipfile.ZipFile(tmp_path / "a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("a.xml", ARHINET + " " * spaces)
        return tmp_path / "a.zip"

    assert fondsgraph.validate(padded(limits.MEBIBYTE)).conforms
    assert "would unpack to" in refused_in_little_memory(padded(20 * limits.MEBIBYTE))


def test_the_docs_state_each_limit():
    page = (Path(__file__).parents[2] / "docs" / "limits.md").read_text(encoding="utf-8")
    for name, value in vars(limits).items():
        if name.isupper() and name != "MEBIBYTE":
            is_size = name.endswith("BYTES")
            stated = f"{value // limits.MEBIBYTE:,} MiB" if is_size else f"{value:,}"
            assert re.search(rf"\| {stated}\b", page), name
