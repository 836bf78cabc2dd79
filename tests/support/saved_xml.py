"""One example of each XML format, with the places where tests put a near miss or a word."""

import re
from dataclasses import dataclass

import pytest

import fondsgraph
from tests.support.round_trip import EXAMPLES


@dataclass(frozen=True)
class Sample:
    """`title` is free text in an attribute or element. The other texts occur in the file."""

    file: str
    root: str
    title: str
    element: str
    attribute: str | None
    number: str | None
    date: str | None
    in_order: tuple[str, str]

    @property
    def text(self):
        return (EXAMPLES / "data" / self.file).read_text(encoding="utf-8")

    @property
    def is_ead(self):
        return self.root == "ead"

    def changed(self, old, new):
        assert old in self.text
        return self.text.replace(old, new, 1)

    def titled(self, words):
        return self.changed(self.title, words)

    def renamed(self, old, new):
        """With the first element of that name renamed, and the line of that element."""
        text, found = re.subn(
            rf"<{old}\b(.*?)</{old}>", rf"<{new}\1</{new}>", self.text, count=1, flags=re.S
        )
        assert found
        return text, line_of(text, f"<{new}")

    def swapped(self):
        """With two neighbouring elements the wrong way round."""
        first, second = (rf"(\s*<{name}\b(?:[^<>]*/>|.*?</{name}>))" for name in self.in_order)
        text, found = re.subn(first + second, r"\2\1", self.text, count=1, flags=re.S)
        assert found
        return text


# fmt: off
SAMPLES = {
    "arhinet": Sample("arhinet-waterworks.xml", "ARHiNET", "Vodotoranj", "Sadrzaj", "Signatura",
                      'GodinaOd="1952"', None, ("Sadrzaj", "Stvaratelj")),
    "hkb": Sample("hkb-collections.xml", "HKB", "Luka i brodovi", "Naziv", None,
                  ">1895<", "2008-03-10", ("Oznaka", "Naziv")),
    "aes": Sample("aes-restricted.xml", "UIO", "Плани охорони водозабору", "ArchivalPreserv",
                  "titleRecord", None, "2021-09-01", ("AccessHistory", "AgentAdresseRecord")),
    "nsesss": Sample("nsesss-decisions.xml", "Seznam", "SR-2024-17", "Operace", "zdroj",
                     None, "2024-03-12", ("Identifikator", "Operace")),
    "ead2002": Sample("ead-ferry-company.xml", "ead", "a bridge replaced it", "unittitle", "level",
                      None, None, ("eadheader", "archdesc")),
    "ead3": Sample("ead-choral-society.xml", "ead", "Concert programmes", "unittitle", "level",
                   'standarddate="1950"', None, ("control", "archdesc")),
}
# fmt: on


def each_format(having=None):
    """Run a test on the sample of each format, or of each that has such a place."""
    chosen = {name: s for name, s in SAMPLES.items() if having is None or getattr(s, having)}
    return pytest.mark.parametrize("sample", chosen.values(), ids=chosen)


def saved(text, encoding, declared=None):
    """The bytes of a text. Letters that the encoding lacks become character references."""
    declaring = text.replace('encoding="UTF-8"', f'encoding="{declared or encoding}"', 1)
    return declaring.encode(encoding, "xmlcharrefreplace")


def triples(data, **options):
    data = data.encode() if isinstance(data, str) else data
    return fondsgraph.convert(data, "ntriples", **options).data.decode()


def new_findings(sample, data, **options):
    """The findings that the sample as it ships does not have."""
    report = fondsgraph.validate(data.encode() if isinstance(data, str) else data, **options)
    assert not report.errors
    usual = {(f.rule, f.value) for f in fondsgraph.validate(sample.text.encode()).findings}
    return [f for f in report.findings if (f.rule, f.value) not in usual]


def refusal(data, **options):
    """The one error for a file that cannot be read."""
    report = fondsgraph.validate(data.encode() if isinstance(data, str) else data, **options)
    assert not report.findings
    (error,) = report.errors
    return error


def line_of(text, part):
    return text[: text.index(part)].count("\n") + 1
