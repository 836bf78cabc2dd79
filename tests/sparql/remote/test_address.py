import threading

import pytest
from werkzeug import Request, Response
from werkzeug.serving import make_server

from fondsgraph.sparql.errors import RemoteStoreError
from fondsgraph.sparql.remote.address import masked, query_address, update_address
from fondsgraph.sparql.remote.client import RemoteClient
from fondsgraph.sparql.remote.complaints import complaint_in


@pytest.mark.parametrize(
    ("setting", "is_virtuoso", "queries", "updates"),
    [
        ("http://h:1", False, "http://h:1/sparql", "http://h:1/sparql"),
        ("http://h/ds/query", False, "http://h/ds/query", "http://h/ds/update"),
        ("http://u:p@h/sparql", True, "http://h/sparql", "http://h/sparql-auth"),
        ("http://h/sparql", True, "http://h/sparql", "http://h/sparql"),
        (
            "http://h/repositories/a",
            False,
            "http://h/repositories/a",
            "http://h/repositories/a/statements",
        ),
        ("http://u:p#/@@h/ds/q#update=u", False, "http://h/ds/q", "http://h/ds/u"),
        ("http://h?t=1", False, "http://h/sparql?t=1", "http://h/sparql?t=1"),
        ("http://h/q?t=1#update=u", False, "http://h/q?t=1", "http://h/u?t=1"),
        ("http://h/q#update=http://w/u", False, "http://h/q", "http://w/u"),
    ],
)
def test_the_addresses_in_a_setting(setting, is_virtuoso, queries, updates):
    assert (query_address(setting), update_address(setting, is_virtuoso)) == (queries, updates)


def test_a_password_is_masked_whatever_it_holds():
    assert masked("https://user:p@s/s#w:d@host/sparql") == "https://***@host/sparql"
    assert masked("https://host/sparql") == "https://host/sparql"


def test_a_token_is_masked_wherever_it_stands():
    assert masked("https://s3cret@host/q") == "https://***@host/q"
    assert masked("https://host/q?a=s3=cret&s3cret#update=u?b=s3cret") == (
        "https://host/q?a=***&***#update=u?b=***"
    )


@pytest.fixture(scope="module")
def guarded():
    """A stand-in for a store that wants Basic credentials, or at /bearer a token."""

    @Request.application
    def application(request):
        given = request.authorization
        if request.path == "/forms":
            if request.mimetype == "application/sparql-update" or request.content_length < 200_000:
                return Response(status=204)
            return Response("Form too large", 400)
        if request.path == "/bearer":
            token = request.args.get("token") or (given and given.token)
            if token != "s3cret":
                return Response(status=401, headers={"WWW-Authenticate": "Bearer"})
            is_query = "query" in request.form
            return (
                Response('{"boolean": true}') if is_query else Response(f"{token} only reads", 400)
            )
        if not given or (given.username, given.password) != ("user", "Đ@:"):
            return Response(status=401, headers={"WWW-Authenticate": 'Basic realm="store"'})
        is_whole = request.form["query"] == "ASK {}"
        return Response('{"boolean": true}' if is_whole else '{"results": {"bindings": [')

    server = make_server("127.0.0.1", 0, application, threaded=True)
    threading.Thread(target=server.serve_forever).start()
    yield f"127.0.0.1:{server.port}"
    server.shutdown()


def test_basic_credentials(guarded):
    assert RemoteClient(f"http://user:%C4%90%40:@{guarded}").query("ASK {}", "a:a", None).boolean
    for setting in (f"http://user:mistyped@{guarded}", f"http://{guarded}"):
        with pytest.raises(RemoteStoreError, match="credentials"):
            RemoteClient(setting).query("ASK {}", "a:a", None)


@pytest.mark.parametrize(
    ("setting", "variable"),
    [
        ("http://{}/bearer", "s3cret"),
        ("http://s3cret@{}/bearer", ""),
        ("http://{}/bearer?token=s3cret", ""),
    ],
)
def test_a_token_is_sent_and_never_shown(guarded, monkeypatch, setting, variable):
    monkeypatch.setenv("FONDSGRAPH_SPARQL_TOKEN", variable)
    client = RemoteClient(setting.format(guarded))
    assert client.query("ASK {}", "a:a", None).boolean
    with pytest.raises(RemoteStoreError, match=r"400: \*\*\* only reads"):
        client.update("CLEAR GRAPH <a:a>")


def test_an_update_is_no_form_and_so_passes_a_limit_on_forms(guarded):
    RemoteClient(f"http://{guarded}/forms").update(f"INSERT DATA {{ <a:a> <a:a> '{'ї' * 10**5}' }}")


@pytest.mark.parametrize(
    ("media_type", "body", "shown"),
    [
        ("text/plain", "Bad <a:b>\nin line 2\n\nthe request again", "Bad <a:b> in line 2"),
        (
            "text/html;charset=iso-8859-1",
            "<html><head><title>400</title></head><h2>Form &gt; 200</h2><td>store.example:3030/ds",
            "Form > 200 ***/ds",
        ),
        ("application/json", '{"code": 7, "message": "read-only for s3cret"}', "read-only for ***"),
        ("application/json", "[1]", "[1]"),
        ("", "\x1b[2Jfull", "[2Jfull"),
    ],
)
def test_an_error_page_gives_one_line_without_secrets_or_the_host(media_type, body, shown):
    setting = "http://user:s3cret@store.example:3030/ds"
    assert complaint_in(body.encode(), media_type, setting) == shown


def test_a_reply_that_breaks_off_is_an_error(guarded):
    with pytest.raises(RemoteStoreError, match="no whole result"):
        RemoteClient(f"http://user:%C4%90%40:@{guarded}").query("SELECT * {}", "a:a", None)


@pytest.mark.parametrize("setting", ["http://[/query", "http://127.0.0.1:port/q#update=http://["])
def test_a_malformed_address_is_an_error_that_does_not_show_it(setting):
    with pytest.raises(RemoteStoreError, match=r"cannot be reached$"):
        RemoteClient(setting).update("CLEAR GRAPH <a:a>")
