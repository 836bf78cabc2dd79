"""Finds what a store has to say in its error page, be that text, HTML, XML or JSON."""

import html
import json
import re
from contextlib import suppress

from fondsgraph.sparql.remote import address

_MOST_CHARACTERS = 300
_MOST_BYTES = 20_000
_MARKUP = re.compile(r"(?is)<(head|style|script)\b.*?</\1>|<[^<>]*>")
_MESSAGE_KEYS = ("message", "detailedMessage", "error", "detail", "exception")


def complaint_in(body: bytes, media_type: str, setting: str) -> str:
    """One line that anyone may see: it has neither a secret nor a host of the setting."""
    text = body[:_MOST_BYTES].decode(errors="replace").strip()
    if "json" in media_type:
        with suppress(ValueError, TypeError, StopIteration):
            said = json.loads(text)
            text = str(next(said[key] for key in _MESSAGE_KEYS if key in said))
    # Virtuoso labels some plain messages as HTML.
    if "ml" in media_type and text.startswith("<"):
        text = html.unescape(_MARKUP.sub(" ", text))
    else:
        text = text.partition("\n\n")[0]  # what follows is the request again, or a stack trace
    text = address.without_secrets(text, setting)
    for host in re.findall(r"//([^/?#]+)", address.without_credentials(setting)):
        name = re.escape(re.sub(":[0-9]+$", "", host))
        text = re.sub(rf"(?<![\w.-]){name}(:[0-9]+)?(?![\w-])", "***", text)
    return "".join(filter(str.isprintable, " ".join(text.split())))[:_MOST_CHARACTERS]
