"""The messages of findings that come from field shapes and from readers."""

import tomllib
from collections.abc import Mapping
from functools import cache
from pathlib import Path

from fondsgraph.model.translations import translate


@cache
def messages_by_kind() -> dict[str, list[str]]:
    """The English message and mend of each kind of finding. One of the two may be empty."""
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


def message_and_mend(kind: str, lang: str, details: Mapping[str, str]) -> tuple[str, str]:
    """What is wrong and what to do."""
    message, mend = (translate(text, lang, kind) for text in messages_by_kind()[kind])
    return message.format_map(details), mend.format_map(details)
