"""The catalogue of messages for field shapes and readers' faults, in each language."""

import tomllib
from collections.abc import Mapping
from functools import cache
from pathlib import Path

_FOLDER = Path(__file__).parent / "messages"


@cache
def catalogue() -> dict[str, dict[str, list[str]]]:
    """Each kind of finding, with its message and its mend by language."""
    entries: dict[str, dict[str, list[str]]] = {}
    for file in sorted(_FOLDER.glob("*.toml")):
        entries |= tomllib.loads(file.read_text(encoding="utf-8"))
    return entries


def message_and_mend(kind: str, lang: str, details: Mapping[str, str]) -> tuple[str, str]:
    """What is wrong and what to do, in `lang` if the catalogue has it, else in English."""
    entry = catalogue()[kind]
    message, mend = entry.get(lang) or entry["en"]
    return message.format_map(details), mend.format_map(details)
