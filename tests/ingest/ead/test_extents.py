from pathlib import Path

import pytest

import fondsgraph
from tests.support.ead import FG, RICO, finding_aid, values

CASES = Path(__file__).parents[2] / "fixtures" / "values"

LENGTHS = {
    "0.3048": ["1 linear foot", "1 Linear Feet", "1 lin. ft.", "1 l.f.", "1 linear_feet", "1 ft."],
    "0.1524": [".5 linear feet", "1/2 linear foot", "½ lin ft", "6 linear inches"],
    "0.4572": ["1 1/2 linear feet", "1½ linear feet", "3 boxes and 1 folder (1.5 linear feet)"],
    "0.3429": ["1.125 linear feet", "1-1/8 linear feet"],
    "1.8288": ["2 linear yards"],
    "12": ["12 laufende Regalmeter", "120 од. зб., 12 л. м.", "150 Ordner, 12 m"],
    "3.6": [
        *("3,60 ml", "3,6 m.l.", "3,60 mètres linéaires", "Métrage linéaire (ml) : 3,6"),
        *("3,6 lfm", "3,6 lfd. m", "3,6 lfd. Meter", "ca. 3,6 laufende Meter", "3,6 Regalmeter"),
        *("3,6 strekkende meter", "3,6 meter", "3,6 m¹", "3,6 m; 40 inventarisnummers"),
        *("3,6 d/m", "3,6 dužnih metara", "kut. 36; 3,6 d/m", "36 kutija (3,6 m)", "3,6 duž. m"),
        *("3,6 bm", "3,6 b. m.", "3,6 běžných metrů", "3,6 tm", "3,6 tekočih metrov", "3,6 t. m."),
        *("3,6 пог. м", "3,6 погонних метрів", "3,6 лін. м", "3,6 п.м.", "Dužni metri: 3,6"),
        *("3.6 linear metres", "3.6m", "3.6 m of textual records", "360 cm of textual records"),
        *("12 linear feet (3.6 linear metres)", "3.6 linear metres / 12 linear feet"),
        *("3,6 lfm, davon 1 lfm Fotos", "3,6 lfm (2 lfm Akten, 1 lfm Karten)"),
        *("3,6 lfm: 2 lfm Akten, 1 lfm Karten", "2 lfm Akten, 1 lfm Karten, insgesamt 3,6 lfm"),
        *("2 lfm Akten und 1,6 lfm Karten", "2 tm in 1,6 tm", "1 bm, 1 bm a 1,6 bm"),
        *("3.6 linear metres in 30 boxes and 2 folders", "3.6 linear metres and 20 GB"),
        *("10 boxes (2 linear metres) and 4 volumes (1.6 linear metres)", "Boxes 1-30, 3.6 lin. m"),
        *("3,6\N{NO-BREAK SPACE}lfm", "3,6 ml (30 boîtes)", "(3.6 linear metres)", "3.6 metres"),
    ],
    "0.125": ["0,125 lfm", "0.125 linear metres"],
    "1200": ["1 200 lfm", "1200 lfm", "1'200 Laufmeter"],
    "1200.5": ["1.200,5 lfm", "1,200.5 linear metres", "1 200,5 bm"],
}
NO_LENGTH = [
    *("3 boxes", "2 cubic feet", "2 cu. ft.", "3 m³", "3 m2", "3 mètres cubes", "35 mm", "30 cm"),
    *("1 map, 2 x 3 m", "1 map ; 1.5 m x 2 m", "300 m of film", "2 reels (400 feet)", "2 m long"),
    *("1 banner, 3 m", "1 bottle, 500 ml", "1 v. ; 30 cm", "5 maps", "20 MB", "3 mappen", "12 ll."),
]
PARTS = [
    "40 boxes and 0.5 linear metres of photographs",
    "40 boxes, including 0.5 linear metres of photographs",
    "2 boxes (1 linear foot) and 30 volumes",
    "12 lfm und 300 Karten",
]
REPORTED = {
    "ead-length-separator": ["1.200 lfm", "1,200 lfm", "1,250 linear feet", "12.500 ml"],
    "ead-length-unclear": [
        *("40 Stück, 3 m", "1 lfm, " * 400 + "1 lfm"),
        *("2-3 lfm", "2 to 3 linear feet", "less than 1 linear foot", "3 x 0,5 lfm", "1.2.3 lfm"),
        *("4 boxes, 0.5 linear feet each", "two linear feet", "12 lfm, 3 lfm unerschlossen"),
        *("2 linear feet 6 inches", "3 dm", "1/0 linear feet", "9" * 5000 + " lfm", "-2 lfm"),
    ],
}


def read(did):
    xml = finding_aid(did)
    return values(xml, FG.linearMetres), [f.rule for f in fondsgraph.validate(xml).findings]


def physdesc(text, coverage=""):
    return f'<physdesc altrender="{coverage}"><extent>{text}</extent></physdesc>'


def structured(quantity, unit, coverage):
    return (
        f'<physdescstructured coverage="{coverage}"><quantity>{quantity}</quantity>'
        f"<unittype>{unit}</unittype></physdescstructured>"
    )


def flat(table):
    return [pytest.param(t, key, id=t[:40]) for key, texts in table.items() for t in texts]


@pytest.mark.parametrize(("text", "metres"), flat(LENGTHS))
def test_a_shelf_length_is_read_whole(text, metres):
    assert read(physdesc(text)) == ([metres], [])


@pytest.mark.parametrize("text", NO_LENGTH)
def test_a_size_or_a_count_is_no_shelf_length(text):
    assert read(physdesc(text)) == ([], [])


@pytest.mark.parametrize(("text", "rule"), flat(REPORTED))
def test_a_length_that_is_not_read_is_reported(text, rule):
    assert read(physdesc(text)) == ([], [rule])
    assert values(finding_aid(physdesc(text)), RICO.recordResourceExtent) == [text]


@pytest.mark.parametrize(
    "did", [*map(physdesc, PARTS), physdesc("2 lfm", "part") + physdesc("51 volumes", "part")]
)
def test_the_length_of_a_part_is_not_that_of_the_whole(did):
    assert read(did) == ([], [])
    lost = fondsgraph.convert(finding_aid(did), "turtle").not_carried
    assert lost["shelf length of only a part"] == 1


@pytest.mark.parametrize(
    ("did", "metres"),
    [
        (physdesc("5 lfm", "whole") + physdesc("2 lfm", "part"), "5"),
        (physdesc("5 lfm") + physdesc("2 lfm", "part"), "5"),
        (physdesc("5 lfm") + physdesc("50 boxes"), "5"),
        (physdesc("5 lfm", "whole") * 2, "5"),
        (physdesc("5 lfm", "part") + physdesc("3 GB", "part"), "5"),
        (physdesc("16.5 linear feet") + physdesc("5 linear metres"), "5"),
        (structured(2, "bm", "part") + structured(3, "bm", "part"), "5"),
        (structured("1.205", "bm", "whole") + structured(3, "kar", "part"), "1.205"),
        (
            '<physdescset parallel="true" coverage="whole">'
            f"{structured(5, 'linear metres', 'part')}{structured(40, 'boxes', 'part')}"
            "</physdescset>",
            "5",
        ),
        (
            '<physdesc><extent>3 articles</extent><lb/><extent unit="ml">5,00</extent></physdesc>',
            "5",
        ),
        ('<physdesc>Soit <extent unit="ml">5</extent>.</physdesc>', "5"),
        ('<physdesc><extent label="Mètres linéaires">5</extent></physdesc>', "5"),
        ("<physdesc>5 metres, <dimensions>2 x 3 m</dimensions></physdesc>", "5"),
        (physdesc("5 lfm") + '<physdesc audience="internal">7 lfm</physdesc>', "5"),
    ],
)
def test_several_extents_give_one_length(did, metres):
    assert read(did) == ([metres], [])


@pytest.mark.parametrize("other", ["1 lfm", "2 lfm", "20 linear feet"])
def test_lengths_that_may_overlap_are_reported(other):
    assert read(physdesc("1 lfm") + physdesc(other)) == ([], ["ead-lengths-differ"])


def test_public_parts_are_not_the_whole_beside_an_internal_one():
    hidden = '<physdesc altrender="part" audience="internal">7 lfm</physdesc>'
    assert read(physdesc("5 lfm", "part") + hidden) == ([], [])


@pytest.mark.parametrize(
    ("name", "metres", "lines"),
    [
        ("ambiguous-extents", [None, "4", None, "5"], [5]),
        ("missed-extents", ["0.1524", "0.1524", "3.6", "12", "10", "0.381"], []),
    ],
)
def test_cases(name, metres, lines):
    graph = fondsgraph.read(CASES / f"{name}.xml")
    units = sorted(
        graph[: RICO.isDirectlyIncludedIn :], key=lambda u: graph.value(u[0], FG.position)
    )
    stated = [graph.value(unit, FG.linearMetres) for unit, _ in units]
    assert [each and str(each) for each in stated] == metres
    assert [f.line for f in fondsgraph.validate(CASES / f"{name}.xml").findings] == lines
