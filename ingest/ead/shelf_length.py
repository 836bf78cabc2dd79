"""Finds the shelf length in the words of an extent, in eight languages."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import Enum
from functools import lru_cache
from itertools import pairwise
from unicodedata import normalize


class Unread(Enum):
    """Why a text that speaks of a shelf length gives none. A value is a kind of finding."""

    SEPARATOR = "ead-length-separator"
    UNCLEAR = "ead-length-unclear"
    PART = None  # nothing to mend: it measures some of the records only


@dataclass(frozen=True, slots=True)
class Length:
    """`unit` is as the text spells it, and `is_converted` if that is not the metre."""

    metres: Decimal
    unit: str
    is_converted: bool

    def is_about(self, other: "Length") -> bool:
        """Whether the two are equal, but for the rounding of one that was converted."""
        slack = max(self.metres, other.metres) / 10 * (self.is_converted != other.is_converted)
        return abs(self.metres - other.metres) <= slack


def _words(text: str) -> str:
    """A pattern for any of some words, each of which may be a pattern."""
    return rf"(?<![^\W\d])(?:{'|'.join(text.split())})(?![^\W\d])"


_METRE = r"(?:m[eè]t(?:re|er|r|ar)\w{0,3}|метр\w{0,3}|[mм])"
_FOOT = r"(?:feet|foot|ft|pieds?)"
_CENTIMETRE = r"(?:centim[eè]t(?:re|er)s?|cm)"
_LINEAR = (
    r"(?:lin[eé]a\w{1,4}|lin|ln|l|running|shelf|laufende\w?|lfd|lauf|regal|strekkende|str"
    r"|du[žz]n\w{1,3}|du[žz]|b[ěe][žz]n\w{1,3}|b[ěe][žz]|teko[čc]\w{1,3}|tek|dol[žz]insk\w{1,3}"
    r"|погонн\w{1,3}|пог|лінійн\w{1,3}|лін|л|п)"
)
_OF_SHELVES = r"(?:lin[eé]a\w{1,4}|lin|of shel\w+|of textual|de documents textuels|пог\w*)"
_GAP = r"(?:\(s\))?[ ._/-]{0,2}"


def _linear(unit: str) -> str:
    return rf"(?:{_LINEAR}{_GAP}){{1,2}}{unit}|{unit}{_GAP}{_OF_SHELVES}"


# The name of each group is a key of _METRES_IN. A bare one may just as well give a size.
_UNIT = re.compile(
    rf"(?<![^\W\d])(?:(?P<metre>{_linear(_METRE)}|lfm|m\.? ?l|[bt]\.? ?m|d[./] ?m|m1)"
    rf"|(?P<foot>{_linear(_FOOT)}|l\.? ?f)|(?P<inch>lin(?:ear)?[ ._]+in(?:ch(?:es)?)?)"
    rf"|(?P<centimetre>{_linear(_CENTIMETRE)})|(?P<yard>{_linear('yards?')})|(?P<doubtful>dm)"
    rf"|(?P<bare_metre>{_METRE})|(?P<bare_foot>{_FOOT}))"
    r"(?!\w| (?:cub|kub|carr|squa|čtver|куб|квад))(?:\(s\))?"
)
_METRES_IN = {
    "metre": Decimal(1),
    "foot": Decimal("0.3048"),
    "yard": Decimal("0.9144"),
    "inch": Decimal("0.0254"),
    "centimetre": Decimal("0.01"),
}

_FIGURES = (
    r"(?:[0-9]{1,4}[ -])?[0-9]{1,2}/[1-9][0-9]?|[.,]?[0-9](?:[.,']?[0-9]| [0-9]{3}(?![0-9]))*+"
)
_NUMBER_BEFORE = re.compile(rf"(?<![0-9/])(?<![^\W\d](?=[.,]))({_FIGURES})\.?[ -]?$")
_NUMBER_AFTER = re.compile(rf"\.?\)? ?[:=] ?(?:ca?\.? ?)?({_FIGURES})(?! ?[-–/\w])")
_NUMBER_FORMS = re.compile(
    r"(?P<whole>[0-9]{0,9}|[1-9][0-9]{0,2}(?P<between>[ .,'])[0-9]{3}(?:(?P=between)[0-9]{3})?)"
    r"(?:(?!(?P=between))[.,](?P<decimals>[0-9]{1,9}))?"
)
_TWO_READINGS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_VULGAR_FRACTION = re.compile("(?<=[0-9])(?=[¼-¾⅐-⅞])")
# What stands before or after a number that makes it a bound, a factor, or half of a length.
_QUALIFIED_BY = re.compile(
    r"(?:[0-9] ?(?:[-–—x×*]|to|or|à|bis|do|až|tot|до)|[0-9][.,]$|^-$|[<>≤≥]|"
    + _words("""than under over up.to at.least je po über unter als bis.zu moins.de plus.de dan
    manje.od više.od preko než přes kot nad до понад менше більше по""")
    + ") ?$"
)
_QUALIFIED_AFTER = re.compile(
    r"\.?,? (?:each|chacun\w*|elk|[0-9]+ ?(?:cm|in\.|inch\w*|in$))(?![^\W\d])"
)
_SIZE = re.compile(
    r"[0-9m.t] ?[x×] ?[0-9]|"
    + _words(r"""\w*film\w* reels? \w*roll?\w{0,2} tapes? long wide high deep length width height
    lang breit hoch länge breite höhe hoog breed longueur large largeur haut hauteur bobines?
    rouleaux? vrp\w+ svit\w+ dug\w? širin\w visin\w dél\w+ šíř\w+ výš\w+ dolg\w? višin\w \w*плівк\w*
    довжин\w* ширин\w* висот\w* flacons? bottles? audio\w* video\w* cassettes? duration""")
)
_CONTAINERS = re.compile(
    _words(r"""box\w* cartons? files folders volumes vols items units boîtes? articles
    liasses bundles regist\w+ ordner pakken omslagen svaz\w+
    \w*karton\w* kartón\w* akten bände \w*einheiten ve doos dozen \w*nummers delen kutij\w* knjig\w*
    knih\w* svež\w+ škat\w+ fascik\w+ короб\w+ справ\w* од""")
)
_LEADING = re.compile(
    r"(?:[^0-9:]*:)?\W*(?:"
    + _words(r"""c ca cca circa about approx\w* around env\w* etwa rund rd ongeveer oko asi okoli
    pribli\w+ přibli\w+ близько бл приблизно""")
    + r"\W*)?"
)
_ONE_THING = re.compile("(?:1 )?[^0-9]*")
_OF_WHICH = re.compile(
    _words("""including includes incl of.which davon darunter dont waarvan od.toga od.čega z.toho
    od.tega з.них у.тому.числі""")
    + "[^)]*"
)
_TOTAL = re.compile(
    _words(r"total\w* in.all insgesamt gesamt\w* zusammen totaal ukupno celkem skupaj всього разом")
    + r"[^0-9§,;]{0,12}$"
)
_AND_WORDS = "and plus und sowie et i te a ter та і й"
_AND = re.compile(rf"[+&]|{_words(_AND_WORDS)}")
# Slovene "in" and Dutch "en" mean something else in English and French, but not before a length.
_ADDED = re.compile(rf"(?:[+&]|{_words(f'{_AND_WORDS} in en')}) ?(?:ca?\.? ?)?$|^\).*[0-9].*\($")
_CLAUSE_END = re.compile(rf";|(?:{_AND.pattern})(?= [0-9])")
_ASIDE = re.compile(r"\([^()]*\)")
_DIGITAL = re.compile(_words(r"[kmgt]i?[bo] \w*bytes? \w*octets? [кмгт]б digit\w+ online"))
_DIGIT = re.compile("[0-9]")
_MARK = "§"
_LONGEST_EXTENT = 2000


@dataclass(frozen=True, slots=True)
class _Found:
    length: Length
    start: int
    end: int


def is_unit_of_length(text: str) -> bool:
    """Whether a text names a unit that only shelves are measured in."""
    return any(unit.lastgroup in _METRES_IN for unit in _UNIT.finditer(text.lower()))


def takes_no_shelf(text: str) -> bool:
    """Whether an extent is that of digital records."""
    return bool(_DIGITAL.search(text.lower()))


@lru_cache(maxsize=4096)
def length_in(extent: str, has_decimal_point: bool = False) -> Length | Unread | None:
    """The length of all that an extent describes, or None if it speaks of no shelf length.

    With `has_decimal_point`, 1.200 is known to be little more than one.
    """
    text = normalize("NFKC", _VULGAR_FRACTION.sub(" ", extent)).lower()
    text = text.replace("⁄", "/").replace("’", "'").replace(_MARK, " ")
    if not _UNIT.search(text):
        return None
    if len(text) > _LONGEST_EXTENT:
        return Unread.UNCLEAR if is_unit_of_length(text) else None
    whole = _OF_WHICH.sub("", text)
    found = _lengths(whole, has_decimal_point)
    if isinstance(found, Unread):
        return found
    if not found:
        return Unread.PART if whole != text and _lengths(text, has_decimal_point) else None
    # Beside a length, what stands in brackets restates it or divides it.
    asides = [aside.span() for aside in _ASIDE.finditer(whole)]
    outer = [each for each in found if not any(start < each.start < end for start, end in asides)]
    if len(found) == 2 and len(outer) == 1:
        restated = one_of([each.length for each in found], may_repeat=False)
        outer = [replace(outer[0], length=restated)] if restated else outer
    found = outer or found
    edges = [0, *(edge for each in found for edge in (each.start, each.end)), len(whole)]
    around = [whole[start:end] for start, end in zip(edges[::2], edges[1::2], strict=True)]
    return _combined([each.length for each in found], [_ASIDE.sub("", text) for text in around])


def _lengths(text: str, has_decimal_point: bool) -> list[_Found] | Unread:
    found: list[_Found] = []
    for unit in _UNIT.finditer(text):
        name = (unit.lastgroup or "").removeprefix("bare_")
        is_bare = name != unit.lastgroup or name == "doubtful"
        number = _NUMBER_BEFORE.search(text, max(unit.start() - 40, 0), unit.start())
        number = number or _NUMBER_AFTER.match(text, unit.end())
        if number is None:
            follows_a_digit = text[max(unit.start() - 2, 0) : unit.start()].rstrip()[-1:].isdigit()
            if is_bare or found or (len(unit[0]) <= 4 and not follows_a_digit):
                continue
            return Unread.UNCLEAR
        start, end = min(number.start(), unit.start()), max(number.end(), unit.end())
        before = text[max(start - 80, 0) : start]
        if (is_bare or unit[0] == "ml") and _SIZE.search(_clause(text, start, end)):
            continue
        is_qualified = _QUALIFIED_BY.search(before) or _QUALIFIED_AFTER.match(text, end)
        if is_bare and not (found or _LEADING.fullmatch(before) or _CONTAINERS.search(text)):
            if _ONE_THING.fullmatch(before):
                continue
            return Unread.UNCLEAR
        if is_qualified or name == "doubtful":
            return Unread.UNCLEAR
        value = _value(number[1], has_decimal_point or name in ("foot", "inch"))
        if isinstance(value, Unread):
            return value
        found.append(_Found(Length(value * _METRES_IN[name], unit[0], name != "metre"), start, end))
    return found


def _clause(text: str, start: int, end: int) -> str:
    before, after = text[max(start - 80, 0) : start], text[end : end + 80]
    return _CLAUSE_END.split(before)[-1] + text[start:end] + _CLAUSE_END.split(after)[0]


def _value(figures: str, has_decimal_point: bool) -> Decimal | Unread:
    if "/" in figures:
        *whole, above, below = map(Decimal, re.split("[ /-]", figures))
        return round(sum(whole, above / below), 4) if above < below else Unread.UNCLEAR
    if _TWO_READINGS.fullmatch(figures):
        return Decimal(figures) if has_decimal_point and "." in figures else Unread.SEPARATOR
    parts = _NUMBER_FORMS.fullmatch(figures)
    if parts is None:
        return Unread.UNCLEAR
    return Decimal(f"0{re.sub('[^0-9]', '', parts['whole'])}.{parts['decimals'] or 0}")


def _combined(lengths: list[Length], around: list[str]) -> Length | Unread:
    """What some lengths come to. `around` are the texts before, between and after them."""
    first, between = lengths[0], around[1:-1]
    totals = [each for each, text in zip(lengths, around, strict=False) if _TOTAL.search(text)]
    if len(totals) == 1:
        return totals[0]
    if between and ":" in between[0] and ":" not in around[0]:
        return first
    if _leaves_some_out(_MARK.join(around)):
        return Unread.PART
    if between and _ADDED.search(between[-1]):
        if all(_ADDED.search(text) or text.rstrip().endswith((",", ";")) for text in between):
            metres = sum((each.metres for each in lengths), Decimal(0))
            return Length(metres, first.unit, any(each.is_converted for each in lengths))
    elif restated := one_of(lengths, may_repeat=False):
        return restated
    return Unread.UNCLEAR


def _leaves_some_out(text: str) -> bool:
    """As in "40 boxes and § of photographs", where the mark stands for a length."""

    def is_unmeasured(term: str) -> bool:
        return _MARK not in term and bool(_DIGIT.search(term)) and not takes_no_shelf(term)

    return any(
        (is_unmeasured(one) and other.startswith(_MARK))
        or (
            _MARK in one
            and not _DIGIT.search(one.rpartition(_MARK)[2])
            and other[:1].isdigit()
            and is_unmeasured(other)
        )
        for one, other in pairwise(map(str.strip, _AND.split(text)))
    )


def one_of(lengths: list[Length], may_repeat: bool) -> Length | None:
    """The length that all of these state, in metres if one is. None if they may be several.

    Two that read just the same may be two equal parts, unless they `may_repeat`.
    """
    best = min(lengths, key=lambda each: each.is_converted)
    differ_in_unit = len({each.unit for each in lengths}) == len(lengths)
    return best if (may_repeat or differ_in_unit) and all(map(best.is_about, lengths)) else None
