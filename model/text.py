"""Keeps users' text from acting as anything but text where it is shown."""

import re

NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")
_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_NUMBER = re.compile(r"[+-]?[0-9]+(?:[.,][0-9]+)?")


def for_terminal(text: str) -> str:
    """One line, with control characters spelt out so that they cannot steer a terminal."""
    return _CONTROL.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def for_spreadsheet(text: str) -> str:
    """A CSV cell of a report, with an apostrophe before what a spreadsheet would run."""
    return f"'{text}" if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text


def for_xml(text: str) -> str:
    """The text with U+FFFD for each character that XML cannot carry, where a reply must go out."""
    return NOT_IN_XML.sub("\ufffd", text)


def counted(number: int, noun: str) -> str:
    """A number with its English noun: `1 file`, `2 files`."""
    return f"{number:,} {noun}" if number == 1 else f"{number:,} {noun}s"


def is_link_address(text: str) -> bool:
    """Whether a link in a user's text may lead there: to the web, or to a mailbox."""
    return is_web_address(text) or text.lower().startswith("mailto:")


def is_web_address(text: str) -> bool:
    """Whether a user's text may be the target of a link. A `javascript:` address may not."""
    return text.lower().startswith(("http://", "https://")) and len(text.split()) == 1
