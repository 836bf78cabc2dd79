"""Brings the server's .po files into step with its code: `python -m tools.translations [PART...]`.

A part is a folder of server/, such as `catalogue`, or `.` for the frame. New messages get an empty
translation to fill in, and those no longer used are dropped.
"""

import io
import sys
from collections.abc import Iterator
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.extract import DEFAULT_KEYWORDS, extract_from_file
from babel.messages.pofile import read_po, write_po

from fondsgraph.model.findings import LANGUAGES

SERVER = Path(__file__).parent.parent / "server"
TRANSLATED = LANGUAGES[1:]

_KEYWORDS = DEFAULT_KEYWORDS | {
    "lazy_gettext": None,
    "lazy_ngettext": (1, 2),
    "lazy_pgettext": DEFAULT_KEYWORDS["pgettext"],
}
_METHODS = {".py": "python", ".html": "jinja2.ext:babel_extract"}
_OPTIONS = {"trimmed": "true", "silent": "false"}


def parts() -> list[str]:
    """The frame, and each package of the server."""
    return [".", *sorted(file.parent.name for file in SERVER.glob("*/__init__.py"))]


def po_file(part: str, language: str) -> Path:
    """Where a part keeps its translations into a language."""
    return SERVER / part / "translations" / f"{language}.po"


def used_messages(part: str) -> Catalog:
    """The messages in a part's code and templates."""
    used = Catalog()
    for file in sorted(_sources(part)):
        found = extract_from_file(_METHODS[file.suffix], file, _KEYWORDS, options=_OPTIONS)
        for _line, message, _comments, context in found:
            used.add(message, context=context)
    return used


def kept_messages(part: str, language: str) -> Catalog:
    """What a part's .po file holds, which is nothing if there is none."""
    file = po_file(part, language)
    return read_po(io.BytesIO(file.read_bytes())) if file.exists() else Catalog(language)


def write_messages(part: str, catalog: Catalog) -> None:
    """Write a .po file, with a header that holds no date and so changes with no update."""
    out = io.BytesIO()
    write_po(out, catalog, width=0, omit_header=True, ignore_obsolete=True, sort_output=True)
    header = (
        '# Model-translated from English.\nmsgid ""\nmsgstr ""\n'
        f'"Language: {catalog.locale}\\n"\n"Plural-Forms: {catalog.plural_forms}\\n"\n'
        '"Content-Type: text/plain; charset=utf-8\\n"\n\n'
    )
    file = po_file(part, str(catalog.locale))
    file.parent.mkdir(exist_ok=True)
    file.write_bytes(header.encode() + out.getvalue().rstrip() + b"\n")


def update(part: str) -> None:
    """Add a part's new messages to its .po files, and drop the stale ones."""
    used = used_messages(part)
    for language in TRANSLATED:
        catalog = kept_messages(part, language)
        if len(used) or len(catalog):
            catalog.update(used, no_fuzzy_matching=True)
            write_messages(part, catalog)


def _sources(part: str) -> Iterator[Path]:
    folder = SERVER / part
    yield from folder.glob("*.py" if part == "." else "**/*.py")
    yield from folder.glob("templates/**/*.html")


if __name__ == "__main__":
    for name in sys.argv[1:] or parts():
        update(name)
