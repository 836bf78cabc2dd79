"""Translates what the program says, from the one .po file of each language."""

import io
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from fondsgraph.model.findings import LANGUAGES

if TYPE_CHECKING:
    from babel.support import Translations

TRANSLATED = LANGUAGES[1:]
LOCALE_FOLDER = Path(__file__).parent / "locale"


def N_(message: str) -> str:  # noqa: N802
    """Mark an English message that is translated where it is shown."""
    return message


def translate(message: str, lang: str, context: str | None = None) -> str:
    """An English message in `lang`, or as it is if that language lacks it."""
    if lang not in TRANSLATED or not message:
        return message
    found = translations(lang)
    return str(found.pgettext(context, message) if context else found.gettext(message))


@cache
def translations(lang: str) -> "Translations":
    """Compiles a .po file in memory, so that no binary is kept in step with it."""
    # Imported here, as a command that speaks English should not wait for Babel.
    from babel.messages.mofile import write_mo
    from babel.messages.pofile import read_po
    from babel.support import Translations

    if lang not in TRANSLATED:
        return Translations()
    compiled = io.BytesIO()
    with (LOCALE_FOLDER / f"{lang}.po").open("rb") as file:
        write_mo(compiled, read_po(file))
    compiled.seek(0)
    return Translations(compiled)
