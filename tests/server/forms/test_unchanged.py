"""A form changes what the user changed, and nothing else."""

import pyoxigraph
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from fondsgraph.examples import DATA
from fondsgraph.server.forms.documents import open_revision
from fondsgraph.server.forms.units import position_text
from tests.support import aes, arhinet, hkb_fields, nsesss
from tests.support.forms import Desk
from tests.support.stores import dump_of

AWKWARD = [
    "",
    " ",
    "\n",
    "\nfirst",
    "a\r\nb\rc\nd",
    "\ttab ",
    "</textarea>&amp;",
    "\u0085\u2028𝄞",
    "%0D",
]
HINT = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="urn:a&#10; a.xsd"'


def awkward_cover():
    texts = iter(AWKWARD * 100)
    root = aes.cover(
        lambda field: next(texts) if field.type.kind == "text" else None,
        lambda field: 2 if field.repeats else 1,
    )
    root.find("EXT").append(etree.fromstring('<x:a xmlns:x="urn:x" b="&#10;">1&#13;\n<c/> </x:a>'))
    return etree.tostring(root)


def faulty_fonds():
    inside = [
        "<Napomena>one</Napomena><Napomena>two</Napomena><Oznaka/>",
        '<Medij VrstaMedijaId="999"/><Medij VrstaMedijaId=""/><Medij VrstaMedijaId="a&#13;b"/>',
        '<KolicinaArhivskihJedinica MjernaJedinicaId="1" Kolicina="1,5"/>',
    ]
    xml = arhinet.listing(arhinet.fonds("", *inside, arhinet.unit("x", level=9, GodinaOd="")))
    return xml.replace(b"<ARHiNET", f"<ARHiNET {HINT}".encode())


def old_list():
    entries = (
        nsesss.decided(" a\nb ", "zničit"),
        nsesss.transferred("c", "d"),
        nsesss.decided("", "?"),
    )
    return nsesss.seznam(*entries, version=2).replace(b"<Seznam", f"<Seznam {HINT}".encode())


SOURCES = {
    **{
        f.name: f.read_bytes
        for f in sorted(DATA.glob("*.xml"))
        if not f.name.startswith(("ead", "eac"))
    },
    **{f"arhinet-{n}": lambda n=n: etree.tostring(arhinet.generated(n, n == 0)) for n in range(3)},
    "every-hkb-field": hkb_fields.every_field,
    "awkward-cover": awkward_cover,
    "faulty-fonds": faulty_fonds,
    "old-list": old_list,
}


def triples_of(desk):
    """As they are spelt, so that not even the form of a number may change."""
    turtle = dump_of(desk.store, everything=True)
    return set(map(str, pyoxigraph.parse(turtle, pyoxigraph.RdfFormat.TURTLE)))


def positions(desk, name):
    with desk.app.app_context():
        tree = open_revision(name).content.tree
    return [position_text(at) for at, unit in tree.walk() if unit.part.values]


@pytest.mark.parametrize("source", SOURCES.values(), ids=SOURCES)
@pytest.mark.thorough(after=1)
def test_saving_unchanged_changes_no_triple_and_an_undone_change_leaves_none(
    tmp_path, source, monkeypatch
):
    desk = Desk(tmp_path)
    name = desk.add(source())
    triples, xml = triples_of(desk), desk.xml(name)
    every = positions(desk, name)
    for at in every:
        assert "Nothing was changed" in desk.edit(name, at).press("draft").notices, at
    assert desk.info(name).revision == 1
    assert triples_of(desk) == triples

    # The history that a format keeps of its own is all that would tell of the two saves.
    monkeypatch.setattr("fondsgraph.server.forms.routes.stamped", lambda content, over: content)
    page = desk.edit(name, every[0])
    # A number that is typed again gets its standard form, so one with a comma will not do.
    filled = "//form[@method='post']//input[@type='text'][@value!=''][not(contains(@value, ','))]"
    control = page.tree.xpath(f"{filled}[starts-with(@name, 'unit.')]/@name")[-1]
    before = page.values[control]
    page.values[control] = "9"
    page = page.press("draft")
    assert desk.xml(name) != xml
    page.values[control] = before
    page.press("draft")
    assert desk.xml(name) == xml
    assert triples_of(desk) == triples


@pytest.fixture(scope="module")
def shared_desk(tmp_path_factory):
    return Desk(tmp_path_factory.mktemp("forms"))


@pytest.mark.thorough
@settings(max_examples=12)
@given(st.lists(st.sampled_from(AWKWARD), max_size=4).map("".join))
def test_an_untouched_text_stays_exact_while_rows_come_and_go(shared_desk, text):
    root = etree.fromstring(
        arhinet.listing(arhinet.fonds("F", "<Sadrzaj/><Oznaka Naziv='gone'/><Oznaka/>"))
    )
    root[0][0].text = text
    root[0][2].set("Naziv", text)
    name = shared_desk.add(etree.tostring(root))
    page = shared_desk.edit(name).press("unit.Oznaka-0").press("unit.Medij")
    page.fill({"GodinaOd-0": "1900"}).press("draft")
    saved = etree.fromstring(shared_desk.xml(name))[0]
    assert saved.get("GodinaOd") == "1900"
    assert [(child.text or "", child.get("Naziv")) for child in saved] == [(text, None), ("", text)]


def test_an_empty_value_is_not_an_absent_one(tmp_path):
    desk = Desk(tmp_path)
    name = desk.add(arhinet.listing(arhinet.fonds("F", "<Sadrzaj/><Napomena>text</Napomena>")))
    page = desk.edit(name).fill({"Napomena-0": ""}).press("draft")
    assert b"<Sadrzaj/>" in desk.xml(name)
    assert b"Napomena" not in desk.xml(name)
    del page.values["unit.Sadrzaj-0:empty"]
    page.press("draft")
    assert b"Sadrzaj" not in desk.xml(name)


def test_the_form_names_what_it_cannot_show(tmp_path):
    desk = Desk(tmp_path)
    name = desk.add(arhinet.listing(arhinet.fonds("F", "<Izmisljeno>text</Izmisljeno>")))
    assert "cannot show: Izmisljeno" in desk.edit(name).notices
