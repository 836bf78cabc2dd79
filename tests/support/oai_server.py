"""An OAI-PMH server on loopback, with a clock of its own, that a test can make misbehave."""

import threading
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit
from xml.sax.saxutils import escape

EAD = ("urn:isbn:1-931666-22-9", "http://www.loc.gov/ead/ead.xsd")
EAC = ("urn:isbn:1-931666-33-4", "http://eac.staatsbibliothek-berlin.de/schema/cpf.xsd")
DC = (
    "http://www.openarchives.org/OAI/2.0/oai_dc/",
    "http://www.openarchives.org/OAI/2.0/oai_dc.xsd",
)


def finding_aid(key, title=None, eadid=""):
    return f"""<ead xmlns="{EAD[0]}">
<eadheader><eadid mainagencycode="ZZ-EXA" {eadid}>{key}</eadid></eadheader>
<archdesc level="fonds"><did><unitid>{key}</unitid><unittitle>{title or f"Fonds {key}"}</unittitle>
<repository>Example Archive</repository></did>
<dsc><c level="file"><did><unitid>1</unitid><unittitle>Letters of {key}</unittitle></did></c></dsc>
</archdesc></ead>"""


def dublin_core(**fields):
    elements = "".join(f"<dc:{name}>{text}</dc:{name}>\n" for name, text in fields.items())
    return f'<dc xmlns="{DC[0]}" xmlns:dc="http://purl.org/dc/elements/1.1/">\n{elements}</dc>'


class OaiServer:
    """`fault(arguments, request)` may give a reply in place of the right one, or write its own.

    A reply is a body, or a status with headers and a body. `requests` are the arguments asked for.
    """

    def __init__(self):
        self.formats = {"oai_dc": DC, "oai_ead": EAD}
        self.records = {}
        self.deletions = "persistent"
        self.granularity = "YYYY-MM-DDThh:mm:ssZ"
        self.earliest = "2001-01-01"
        self.page_size = 2
        self.namespaces = ""
        self.time = datetime(2011, 3, 10, 12, tzinfo=UTC)
        self.fault = None
        self.requests = []
        self.stopping = threading.Event()

    def put(self, key, metadata=None, prefix="oai_ead"):
        self._stamp(key, prefix, finding_aid(key) if metadata is None else metadata)

    def delete(self, key, prefix="oai_ead"):
        self._stamp(key, prefix, None)
        if self.deletions == "no":
            self.drop(key, prefix)

    def drop(self, key, prefix="oai_ead"):
        del self.records[prefix, f"oai:x:{key}"]

    def wait(self, **span):
        self.time += timedelta(**span)

    def asked(self, verb):
        return [each for each in self.requests if each.get("verb") == verb]

    def fail(self, reply, verb="ListRecords", page=0):
        """Give this reply, or call this function, for one page of a list."""

        def fault(arguments, request):
            number = int(arguments.get("resumptionToken", "0").partition("|")[0])
            if (arguments.get("verb"), number) == (verb, page):
                return reply(request) if callable(reply) else reply
            return None

        self.fault = fault

    def stall(self, request):
        self.stopping.wait(60)
        return ""

    def envelope(self, body):
        return f"""<?xml version="1.0" encoding="UTF-8"?>
<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/" {self.namespaces}>
<responseDate>{self._now()}</responseDate><request>{self.address}</request>
{body}
</OAI-PMH>"""

    def error(self, code, text=""):
        return self.envelope(f'<error code="{code}">{text}</error>')

    def page(self, items, token=None):
        ending = "" if token is None else f"<resumptionToken>{token}</resumptionToken>"
        return self.envelope(f"<ListRecords>{items}{ending}</ListRecords>")

    def record(self, key, prefix="oai_ead"):
        return self._item(prefix, f"oai:x:{key}", "GetRecord")

    def answer(self, arguments):
        verb, prefix = arguments["verb"], arguments.get("metadataPrefix")
        if verb == "Identify":
            body = f"""<baseURL>http://elsewhere.invalid/oai</baseURL>
                <earliestDatestamp>{self.earliest}</earliestDatestamp>
                <deletedRecord>{self.deletions}</deletedRecord>
                <granularity>{self.granularity}</granularity>
                <description><raw xmlns="urn:example">Invented</raw></description>"""
        elif verb == "ListMetadataFormats":
            body = "".join(
                f"<metadataFormat><metadataPrefix>{name}</metadataPrefix><schema>{schema}</schema>"
                f"<metadataNamespace>{namespace}</metadataNamespace></metadataFormat>"
                for name, (namespace, schema) in self.formats.items()
            )
        elif prefix and prefix not in self.formats:
            return self.error("cannotDisseminateFormat")
        elif verb != "GetRecord":
            return self._list(verb, arguments)
        elif (prefix, arguments["identifier"]) in self.records:
            body = self._item(prefix, arguments["identifier"], verb)
        else:
            return self.error("idDoesNotExist")
        return self.envelope(f"<{verb}>{body}</{verb}>")

    def _list(self, verb, arguments):
        if "resumptionToken" in arguments and arguments.keys() & {"metadataPrefix", "from", "set"}:
            return self.error("badArgument")
        start = f"0|{arguments.get('metadataPrefix')}|{arguments.get('from', '')}|+& ="
        page, prefix, since, rest = arguments.get("resumptionToken", start).split("|")
        if len(since) > len(self.granularity) or rest != "+& =":
            return self.error("badArgument")
        found = [i for (p, i), (date, _) in self.records.items() if p == prefix and date >= since]
        first = int(page) * self.page_size
        if not (part := found[first : first + self.page_size]):
            return self.error("noRecordsMatch")
        goes_on = first + len(part) < len(found)
        token = escape(f"{int(page) + 1}|{prefix}|{since}|{rest}") if goes_on else ""
        items = "\n".join(self._item(prefix, identifier, verb) for identifier in part)
        ending = f'<resumptionToken completeListSize="{len(found)}">\n {token}\n</resumptionToken>'
        return self.envelope(f"<{verb}>{items}{ending}</{verb}>")

    def _item(self, prefix, identifier, verb):
        date, metadata = self.records[prefix, identifier]
        status = ' status="deleted"' * (metadata is None)
        header = f"""<header{status}><identifier>{escape(identifier)}</identifier>
            <datestamp>{date}</datestamp></header>"""
        if verb == "ListIdentifiers":
            return header
        content = "" if metadata is None else f"<metadata>\n{metadata}\n</metadata>"
        return f"<record>{header}{content}</record>"

    def _stamp(self, key, prefix, metadata):
        self.wait(minutes=1)
        self.records[prefix, f"oai:x:{key}"] = self._now(), metadata
        self.wait(minutes=1)

    def _now(self):
        return f"{self.time:%Y-%m-%dT%H:%M:%SZ}"


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        oai, arguments = self.server.oai, dict(parse_qsl(urlsplit(self.path).query))
        oai.requests.append(arguments)
        with suppress(OSError):  # the client has given up
            reply = oai.fault(arguments, self) if oai.fault else None
            reply = oai.answer(arguments) if reply is None else reply
            status, headers, body = reply if isinstance(reply, tuple) else (200, {}, reply)
            data = body if isinstance(body, bytes) else body.encode(errors="surrogateescape")
            self.send_response_only(status)
            for name, value in ({"Content-Length": len(data)} | headers).items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(data)

    def log_message(self, *_):
        pass


@contextmanager
def oai_server(*keys, oai=None):
    """A running server that has a finding aid for each key."""
    oai = oai or OaiServer()
    for key in keys:
        oai.put(key)
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as http:
        http.oai, oai.address = oai, f"http://127.0.0.1:{http.server_port}/oai"
        threading.Thread(target=http.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield oai
        finally:
            oai.stopping.set()
            http.shutdown()
