"""Puts names in the order of a language, and codes in the order of their numbers, with ICU."""

from collections.abc import Callable
from functools import cache


@cache
def name_key(language: str) -> Callable[[str], bytes]:
    """A key to sort texts by, as readers of a language expect them. 2 comes before 10."""
    import icu  # most commands sort nothing

    collator = icu.Collator.createInstance(icu.Locale(language))
    collator.setAttribute(icu.UCollAttribute.NUMERIC_COLLATION, icu.UCollAttributeValue.ON)
    collator.setAttribute(icu.UCollAttribute.NORMALIZATION_MODE, icu.UCollAttributeValue.ON)
    # Titles begin with quotes and brackets, which nobody looks under.
    return lambda text: collator.getSortKey(text.lstrip(" \t\r\n\"'„“”‘’«»([") or text)


def code_key(code: str) -> bytes:
    """A key to sort reference codes by, alike for every reader: 2, 2а, 3, 10."""
    return name_key("root")(code)
