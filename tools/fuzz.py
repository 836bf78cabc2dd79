"""Feeds damaged copies of the examples to the readers, and reports each kind of crash once.

Run `python -m tools.fuzz [SECONDS] [FIRST-SEED]`. A case depends on its seed alone.
"""

import io
import re
import sys
import tempfile
import time
import traceback
import zipfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from itertools import count
from pathlib import Path
from random import Random

from fondsgraph import FondsgraphError, InputError, Store, convert, examples, mend, validate

_SYNTAXES = ("turtle", "ntriples", "jsonld", "rdfxml")
_VALUES = (
    *("", " ", "0", "-1", "0,3", "1992.", "31.12.2015", "01.02.2015", "1e9", "NaN", "9" * 5000),
    *("0000", "-0001-01-01", "999999999-12-31T24:00:00+14:00", "2015-02-30", "1900/1800", "²", "٣"),
    *("a" * 3000, "../..", "a b#c%zz", "\\", "{0}", "%s", "\u202e", "\U0001f600", "zniÄ\x8dit"),
    *("&#13;", "&lt;&gt;&quot;", "<![CDATA[]]>", "<b/>", "<!--x-->", "internal", "http://[", "_:b"),
)
_TOKENS = (
    *("<", ">", "&", "&x;", "&#0;", "&eacute;", '"', "'", "\x00", "\r", "]]>", "<?p?>", "\ufeff"),
    *(' xmlns=""', ' xmlns="a b"', ' xmlns:p="{"', ' xml:lang="-"', ' xmlns:p="u" p:a="1"'),
    *(
        "[",
        "]",
        "(",
        ")",
        "{",
        "}",
        "<<",
        ">>",
        "[]",
        "null",
        "@en",
        "^^<a:b>",
        "\\ud800",
        ";",
        ",",
    ),
)
_DOCTYPES = (
    '<!DOCTYPE ead SYSTEM "x.dtd">',
    '<!DOCTYPE a [<!ENTITY x "<b/>y"><!ENTITY % p SYSTEM "p"> %p; <!ATTLIST b c CDATA "d">]>',
    '<!DOCTYPE a [<!ENTITY x SYSTEM "x.xml"><!-- ] --><!ENTITY eacute "&x;">]>',
)
_VALUE = re.compile(r'(?<=")[^"<>\n=]*(?=")|(?<=>)[^<>\n"]+(?=</)')
_TERM = re.compile(r'<[a-z]+:[^\s<>]+>|"[a-z]+:[^\s"]+"|\b(?:fg|rico):\w+')
_NAME = re.compile(r"[A-Za-z]{2,}")
_LINE = re.compile(r".*\n")
_ELEMENT = re.compile(r"<[^<>]+/>|(?<=\s)<(\w+)\b(?:[^<>]*[^/])?>.*?</\1>", re.DOTALL)


@cache
def _originals() -> list[list[str]]:
    """Each XML example, and then its RDF in each syntax."""
    files = sorted((Path(examples.__file__).parent / "data").glob("*.xml"))
    return [
        [file.read_text(encoding="utf-8"), *(convert(file, to).data.decode() for to in _SYNTAXES)]
        for file in files
    ]


def _replace(text: str, part: re.Pattern[str], random: Random, new: Callable[[str], str]) -> str:
    found = list(part.finditer(text))
    if not found:
        return text
    match = random.choice(found)
    return text[: match.start()] + new(match[0]) + text[match.end() :]


def _damaged_text(text: str, random: Random) -> str:
    def another(part: re.Pattern[str]) -> str:
        return random.choice([match[0] for match in part.finditer(text)] or [""])

    at = random.randrange(len(text) + 1)
    match random.randrange(12):
        case 0 | 1 | 2:
            return _replace(text, _VALUE, random, lambda _: random.choice(_VALUES))
        case 3 | 4 | 5:
            part = random.choice((_VALUE, _TERM, _TERM, _ELEMENT))
            return _replace(text, part, random, lambda _: another(part))
        case 6 | 7:
            part = random.choice((_LINE, _ELEMENT))
            choices = (lambda old: "", lambda old: old * 2, lambda old: another(part) + old)
            return _replace(text, part, random, random.choice(choices))
        case 8:
            name = another(_NAME)
            return text.replace(name, random.choice((name.upper(), name[:-1], another(_NAME))))
        case 9:
            return text.replace("?>", f"?>{random.choice(_DOCTYPES)}", 1)
        case 10:
            return _replace(text, _TERM, random, lambda _: random.choice(('"x"', "_:b", "<a:b>")))
    return text[:at] + random.choice(_TOKENS) + text[at:]


def _damaged_bytes(data: bytes, random: Random) -> bytes:
    at = random.choice(
        (random.randrange(len(data)), -random.randrange(2, 100), random.randrange(60))
    )
    end = b"" if random.random() < 0.1 else data[at + 1 :]
    return data[:at] + random.choice((b"\x00", b"\xff", random.randbytes(1))) + end


def damaged(seed: int) -> bytes:
    """An example in some syntax and encoding, with a few faults, and at times in a zip."""
    random = Random(seed)
    text = random.choices(random.choice(_originals()), weights=(6, 2, 2, 1, 1))[0]
    for _ in range(random.choice((1, 1, 2, 4))):
        text = _damaged_text(text, random)
    encoding = random.choices(("utf-8", "utf-16", "cp1250", "cp1251"), weights=(20, 1, 1, 1))[0]
    text = text.replace('"UTF-8"', f'"{encoding}"', random.randrange(2))
    data = text.encode(encoding, "xmlcharrefreplace")
    if random.random() < 0.1:
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w") as archive:
            archive.writestr(zipfile.ZipInfo("a.xml"), data, zipfile.ZIP_DEFLATED)
        return _damaged_bytes(packed.getvalue(), random)
    return _damaged_bytes(data, random) if random.random() < 0.05 else data


def exercise(file: Path, store: Store) -> bool:
    """Put a file through every reader. True if it was readable. Raises whatever is a fault."""
    report = validate(file)
    for form in ("text", "turtle"):
        report.render(form).encode()
    for target in ("rdfxml", "arhinet", "hkb", "aes", "nsesss", "ead", "eac"):
        with suppress(FondsgraphError):  # a clear refusal is no fault
            convert(file, target)
        if report.errors:
            break
    with suppress(InputError):
        copy = mend(file)
        if copy.changes and not report.errors:
            assert not validate(copy.data).errors, "the mended copy cannot be read"
            assert not mend(copy.data).changes, "the mended copy can be mended further"
    store.import_(file, publish_anyway=True)
    return not report.errors


def main(seconds: int = 60, first_seed: int = 0) -> int:
    """Fuzz for this much processor time. 1 if anything crashed."""
    kinds: set[str] = set()
    readable = 0
    with tempfile.TemporaryDirectory() as folder:
        for done in count():
            if time.process_time() > seconds:
                break
            seed = first_seed + done
            file = Path(folder) / f"{seed}.xml"
            file.write_bytes(damaged(seed))
            try:
                readable += exercise(file, Store(Path(folder) / f"store-{seed // 20}"))
            except Exception as error:
                place = traceback.extract_tb(error.__traceback__)[-1]
                kind = f"{type(error).__name__} at {place.filename}:{place.lineno}"
                if kind not in kinds:
                    print(f"seed {seed}: {kind}: {str(error)[:300]}", flush=True)
                kinds.add(kind)
    print(f"{done} cases, {readable} readable, {len(kinds)} kinds of fault")
    return int(bool(kinds))


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
