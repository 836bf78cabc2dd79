"""The address of an OAI-PMH server, in the forms in which it is asked, shown and linked to."""

import re
from dataclasses import dataclass, field
from urllib.parse import parse_qsl, quote, unquote, urlencode, urlsplit

from fondsgraph.model.errors import FondsgraphError
from fondsgraph.model.text import for_terminal

_ARGUMENTS = ("verb", "metadataPrefix", "set", "from", "until", "identifier", "resumptionToken")
_PARAMETER = re.compile(rf"([?&](?!(?:{'|'.join(_ARGUMENTS)})=)(?:[^=&]*=)?)[^&]+")
_QUOTED_CHARACTERS = 200
_NO_ADDRESS = "that is no address of an OAI-PMH server"


@dataclass(frozen=True, slots=True)
class Endpoint:
    """What to harvest. Without a `prefix`, the richest format is chosen.

    The `base` may be shown. The `parameters` of the address may not, as one may be a key.
    """

    base: str
    prefix: str = ""
    set_spec: str = ""
    parameters: tuple[tuple[str, str], ...] = field(default=(), repr=False)
    credentials: tuple[str, str] | None = field(default=None, repr=False)

    @classmethod
    def at(cls, address: str, prefix: str | None = None, set_spec: str | None = None) -> "Endpoint":
        """From an address as people paste it, which may be that of a request."""
        try:
            url = urlsplit(address.strip())
            is_valid = url.scheme in ("http", "https") and url.hostname and url.port != 0
        except ValueError:
            raise FondsgraphError(_NO_ADDRESS) from None
        # With a bare / ? or # in a password, the user would be taken for the host.
        has_stray_sign = re.search("[^/@]@", f"{url.path}?{url.query}#{url.fragment}")
        if has_stray_sign or not (is_valid and address.strip().isprintable()):
            raise FondsgraphError(_NO_ADDRESS)
        given = parse_qsl(url.query, keep_blank_values=True)
        path = quote(url.path, safe="/%:@!$&'()*+,;=")
        return cls(
            f"{url.scheme}://{url.netloc.rpartition('@')[2]}{path}",
            prefix or dict(given).get("metadataPrefix", ""),
            set_spec or dict(given).get("set", ""),
            tuple(pair for pair in given if pair[0] not in _ARGUMENTS),
            (unquote(url.username), unquote(url.password or "")) if url.username else None,
        )

    def request(self, arguments: dict[str, str]) -> str:
        """The address of a request. It is not to be shown."""
        return f"{self.base}?{urlencode([*self.parameters, *arguments.items()], quote_via=quote)}"

    def record_address(self, identifier: str, prefix: str) -> str:
        """The GetRecord request for a record, as the public may see it."""
        arguments = {"verb": "GetRecord", "metadataPrefix": prefix, "identifier": identifier}
        return f"{self.base}?{urlencode(arguments, quote_via=quote)}"

    def quoted(self, text: str) -> str:
        """What the server said, as one short line. It may have repeated the request's secrets."""
        user, password = self.credentials or ("", "")
        for secret in filter(None, (password or user, *(value for _, value in self.parameters))):
            text = text.replace(secret, "***").replace(quote(secret, safe=""), "***")
        text = " ".join(text.split())
        return for_terminal(text[:_QUOTED_CHARACTERS] + "…" * (len(text) > _QUOTED_CHARACTERS))


def masked(address: str) -> str:
    """An address as it may be shown, even one that is malformed. Any parameter may be a key."""
    try:
        Endpoint.at(address)
        credentials = "(?<=://)[^/?#]*@"
    except FondsgraphError:
        credentials = "(?s)(?<=://).*@"
    return _PARAMETER.sub(r"\1***", re.sub(credentials, "***@", address, count=1))
