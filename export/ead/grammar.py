"""What the schema of EAD 2002 allows in and on each element that we write."""

import re
from functools import cache

from fondsgraph.schemas import ead


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


_BARE = "emph extptr lb ptr"
_NO_REFERENCES = f"{_BARE} abbr expan"
_REFERENCES = "archref bibref extref ref title"
_BASIC = f"{_NO_REFERENCES} {_REFERENCES}"
_ACCESS = "corpname famname function genreform geogname name occupation persname subject"
_DATA = f"{_ACCESS} date num origination repository unitdate unittitle"
_BLOCKS = "address blockquote chronlist list note table"
_IN_PARAGRAPH = f"{_BASIC} {_DATA} {_BLOCKS}"
_IN_DID = "abstract container langmaterial materialspec note origination physdesc physloc repository unitdate unitid unittitle"

MIXED = {
    name: _names(children)
    for parents, children in {
        "abbr colspec expan extptr lb ptr": "",
        f"{_ACCESS} addressline author date edition head head01 head02 language num publisher sponsor subarea": _BARE,
        "abstract container descrules emph extent physloc unitdate unitid": _BASIC,
        "archref": f"{_NO_REFERENCES} bibref extref ref title {_IN_DID}",
        "bibref": f"{_NO_REFERENCES} archref bibseries corpname edition extref famname imprint name num persname ref title",
        "bibseries": f"{_BARE} num title",
        "corpname": f"{_BARE} subarea",
        "dimensions": f"{_BASIC} dimensions",
        "entry": f"{_BASIC} {_DATA} address list note",
        "event item p": _IN_PARAGRAPH,
        "extref": f"{_NO_REFERENCES} {_DATA} {_BLOCKS} archref bibref ref title",
        "imprint": f"{_BARE} date geogname publisher",
        "label": f"{_BASIC} {_DATA}",
        "langmaterial": f"{_BASIC} language",
        "legalstatus": f"{_BARE} date",
        "materialspec": f"{_BASIC} materialspec num",
        "origination": f"{_BASIC} corpname famname name persname",
        "physdesc": f"{_BASIC} {_ACCESS} date dimensions extent physfacet",
        "physfacet": f"{_BASIC} {_ACCESS} date",
        "ref": f"{_NO_REFERENCES} {_DATA} {_BLOCKS} archref bibref extref title",
        "repository": f"{_BASIC} address corpname name subarea",
        "subtitle titleproper": f"{_BARE} abbr date expan num",
        "title": f"{_BARE} date num",
        "unittitle": f"{_BASIC} {_ACCESS} bibseries date edition imprint num unitdate",
    }.items()
    for name in parents.split()
}  # fmt: skip
"""The children of each element that has text."""
EMPTY = _names("colspec extptr lb ptr")

_BESIDE_BLOCKS = {
    "accessrestrict": "legalstatus",
    "custodhist": "acqinfo",
    "scopecontent": "arrangement",
    **dict.fromkeys(
        ("bibliography", "otherfindaid", "relatedmaterial", "separatedmaterial"), _REFERENCES
    ),
}
PROSE = {
    **{name: _names(f"p {_BLOCKS} {name} {_BESIDE_BLOCKS.get(name, '')}") for name in ead.NOTES},
    "blockquote": _names(f"p {_BLOCKS}") - {"blockquote"},
    "note": _names(f"p {_BLOCKS}"),
}
"""The children of each element that holds one block or more, in any order."""
HEADED = _names("c controlaccess descgrp did dsc index").union(ead.NOTES)
"""These may begin with a head."""

_NAME = f"(?:{'|'.join([*_ACCESS.split(), 'title'])})"
_BLOCK = f"(?:{'|'.join([*_BLOCKS.split(), 'p'])})"
SEQUENCES = {
    name: re.compile(pattern)
    for name, pattern in {
        "address": "(addressline )+",
        "chronitem": "date (event|eventgrp) ",
        "chronlist": "(head )?(listhead )?(chronitem )+",
        "defitem": "label item ",
        "eventgrp": "(event )+",
        "index": f"(head )?({_BLOCK} )*((listhead )?(indexentry )+|(index )+)",
        "indexentry": f"(namegrp|{_NAME}) ((ptrgrp|ptr|ref) )?(indexentry )*",
        "list": "(head )?((item )+|(listhead )?(defitem )+)",
        "listhead": "(head01 )?(head02 )?",
        "namegrp": f"((note|{_NAME}) )+",
        "ptrgrp": "((ptr|ref) )+",
        "row": "(entry )+",
        "table": "(head )?(tgroup )+",
        "tbody": "(row )+",
        "tgroup": "(colspec )*(thead )?tbody ",
        "thead": "(row )+",
    }.items()
}
"""For the other elements, a pattern for the names of the children, each with a space after it."""

LINKS = _names("archref bibref dao daoloc extptr extref ptr ref title")
XLINK_ATTRIBUTES = _names("arcrole href role title")
WITHOUT_ALTRENDER = _names("colspec eadid lb")
WITHOUT_AUDIENCE = WITHOUT_ALTRENDER | {"emph"}

# Letters that every edition of XML allows in a name token: Latin, Greek and Cyrillic ones.
TOKEN_CHARACTERS = "-.:0-9A-Z_a-zÀ-ÖØ-öø-ıĴ-ľŁ-ňŊ-žΑ-ΡΣ-ώЁ-ЌЎ-яё-ќўџҐґ"
TOKEN = re.compile(f"[{TOKEN_CHARACTERS}]+")
_TEXT = re.compile(".*", re.DOTALL)
_NAMED = f"{_ACCESS} title"
_RENDER = "altrender|bold(doublequote|italic|singlequote|smcaps|underline)?|doublequote|italic|nonproport|singlequote|smcaps|sub|super|underline"
_ATTRIBUTES: list[tuple[str, str, re.Pattern[str] | str]] = [
    ("abbr", "expan", _TEXT),
    ("authfilenumber normal", _NAMED, _TEXT),
    ("calendar era", "date unitdate", TOKEN),
    ("certainty", "date unitdate", _TEXT),
    ("colname", "colspec entry", TOKEN),
    ("colnum", "colspec", TOKEN),
    ("cols", "tgroup", TOKEN),
    ("continuation", "list", "continues|starts"),
    ("countrycode", "eadid unitid", TOKEN),
    ("datechar", "unitdate", _TEXT),
    ("expan", "abbr", _TEXT),
    ("id", "archdesc c container did", TOKEN),
    ("identifier", "eadid unitid", _TEXT),
    ("label", f"{_IN_DID} dimensions extent physfacet", _TEXT),
    ("langcode", "abstract language", TOKEN),
    ("level", "archdesc c", "|".join(ead.LEVELS)),
    ("mainagencycode", "eadid", TOKEN),
    ("mark", "list", _TEXT),
    ("morerows nameend namest", "entry", TOKEN),
    ("normal", "date unitdate", ead.NORMAL_FORM),
    ("numeration", "list", "arabic|(upper|lower)(alpha|roman)"),
    ("otherlevel", "archdesc c", TOKEN),
    ("othertype", "dsc", TOKEN),
    ("parent", "container", f"{TOKEN.pattern}( {TOKEN.pattern})*"),
    ("publicid url urn", "eadid", _TEXT),
    ("render", "emph title titleproper", _RENDER),
    ("repositorycode", "unitid", TOKEN),
    ("role", "corpname famname geogname name persname", _TEXT),
    ("rules source", f"{_NAMED} physdesc physfacet", TOKEN),
    ("scriptcode", "language", TOKEN),
    ("type", "abstract accessrestrict altformavail date descgrp dimensions extent genreform materialspec note num odd originalsloc physfacet physloc phystech processinfo relatedmaterial separatedmaterial title titleproper unitid unittitle userestrict", _TEXT),
    ("type", "archdesc container legalstatus", TOKEN),
    ("type", "dsc", "analyticover|combined|in-depth|othertype"),
    ("type", "list", "simple|deflist|marked|ordered"),
    ("type", "unitdate", "bulk|inclusive"),
    ("unit", "dimensions extent physfacet", _TEXT),
    ("xpointer", " ".join(LINKS), _TEXT),
]  # fmt: skip


@cache
def attribute_forms() -> dict[tuple[str, str], re.Pattern[str]]:
    """The form of the value for each element and attribute, but for altrender and XLink's."""
    return {
        (element, attribute): re.compile(form)
        for attributes, elements, form in _ATTRIBUTES
        for attribute in attributes.split()
        for element in elements.split()
    }
