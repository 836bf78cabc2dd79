"""Walks every route of the application, with every method, as every kind of visitor."""

import pytest
from flask import Blueprint

import fondsgraph
from tests.support.accounts import add_account, add_token, signed_in
from tests.support.pages import HTML
from tests.support.workbench import NAME, WATERWORKS, logged

PUBLIC = {"stranger", "token", "steward", "administrator"}
STEWARDS = {"steward", "administrator"}

_RULES = [
    (PUBLIC, "", "static"),
    (PUBLIC, "sparql.", "endpoint health"),
    (
        PUBLIC,
        "harvest.",
        "resource ontology shapes code_list dump checksum void oai oai_schema",
    ),
    (PUBLIC, "harvest.", "json_ld_context schema robots sitemap dataset dump_changes"),
    (PUBLIC, "portal.", "static home browse search query validate template"),
    (PUBLIC, "portal.", "terms openapi api_page changes feed finding_aid"),
    (PUBLIC, "login.", "sign_in sign_out setup"),
    (PUBLIC, "workbench.", "static"),
    (PUBLIC, "forms.", "static"),
    (STEWARDS, "workbench.", "workbench quality agents upload preview document records findings"),
    (STEWARDS, "workbench.", "history difference download publish unpublish restore remove"),
    (STEWARDS, "workbench.", "settle pairs why"),
    (STEWARDS, "agents.", "listing agent twins merge part undo changes table download"),
    (STEWARDS, "aris.", "start review"),
    (STEWARDS, "replies.", "confirm"),
    (STEWARDS, "forms.", "new edit move delete"),
    (STEWARDS, "account.", "password tokens revoke"),
    ({"administrator"}, "admin.", "accounts account revoke log settings"),
    ({"administrator"}, "providers.", "listing change remove adopt"),
    ({"administrator"}, "syncs.", "overview trial findings history progress sync"),
    ({"token"}, "api.", "import_"),
]
ALLOWED = {part + name: who for who, part, names in _RULES for name in names.split()}
WITHOUT_CSRF = {"sparql.endpoint", "harvest.oai", "portal.validate", "api.import_"}

METHODS = ("GET", "HEAD", "OPTIONS", "POST", "PUT", "PATCH", "DELETE")
ARGUMENTS = {
    "name": NAME,
    "path": "arhinet/90001/1",
    "format_name": "arhinet",
    "filename": "site.css",
    "suffix": "ttl",
    "number": 99,
    "part": "profile",
}


@pytest.fixture
def app(tmp_path):
    fondsgraph.Store(tmp_path).import_(WATERWORKS)
    add_account(tmp_path)
    add_account(tmp_path, "administrator", "administrator")
    return fondsgraph.create_app(tmp_path)


def routes(app):
    """Each rule with an address that leads to it. Signing out comes last."""
    adapter = app.url_map.bind("localhost")
    for rule in sorted(app.url_map.iter_rules(), key=lambda r: r.endpoint == "login.sign_out"):
        values = {name: ARGUMENTS.get(name, "x") for name in rule.arguments}
        if "<int:part>" in rule.rule:
            values["part"] = 1
        if "<name>" in rule.rule:
            values["name"] = "x"
        address = adapter.build(rule.endpoint, values | (rule.defaults or {}))
        assert adapter.match(address, min(rule.methods - {"OPTIONS"}))[0] == rule.endpoint
        yield rule, address


def visitor(app, folder, who):
    if who in STEWARDS:
        return signed_in(app, who)
    client = app.test_client()
    if who == "token":
        client.environ_base["HTTP_AUTHORIZATION"] = f"Bearer {add_token(folder, 'administrator')}"
    return client


def test_every_route_has_a_stated_rule(app):
    assert {rule.endpoint for rule in app.url_map.iter_rules()} == set(ALLOWED)


@pytest.mark.thorough(after=1)
@pytest.mark.parametrize("who", sorted(PUBLIC))
def test_every_route_lets_in_just_those_whom_its_rule_names(app, tmp_path, who):
    client, changes = visitor(app, tmp_path, who), logged(tmp_path, "changes")
    for rule, address in routes(app):
        taken = app.url_map.bind("localhost").allowed_methods(address)
        for method in (m for m in METHODS if m in rule.methods or m not in taken):
            with client.open(address, method=method, headers=HTML) as response:
                status, where = response.status_code, (method, address, response.status_code)
                if method not in taken:
                    assert status == 405, where
                    continue
                turned_away = status in (401, 403) or "/sign-in?next=" in (response.location or "")
                if method == "POST" and rule.endpoint in ("login.sign_in", "account.password"):
                    turned_away &= b'type="password"' not in response.data  # none was sent
                assert status < 500, where
                assert turned_away == (who not in ALLOWED[rule.endpoint]), where
                assert "default-src 'none'" in response.headers["Content-Security-Policy"], where
                if ALLOWED[rule.endpoint] != PUBLIC:
                    assert response.headers["Cache-Control"] == "no-store", where
                    assert "Access-Control-Allow-Origin" not in response.headers, where
    assert (logged(tmp_path, "changes") != changes) == (who in STEWARDS)


def test_no_post_is_taken_without_its_csrf_token(app, tmp_path):
    client, other = signed_in(app, "administrator"), signed_in(app)
    before = logged(tmp_path, None)
    for token in ("", other.environ_base["HTTP_X_CSRFTOKEN"]):
        client.environ_base["HTTP_X_CSRFTOKEN"] = token
        for rule, address in routes(app):
            if rule.methods - {"GET", "HEAD", "OPTIONS"} and rule.endpoint not in WITHOUT_CSRF:
                response = client.post(address)
                assert (response.status_code, "out of date" in response.text) == (400, True), (
                    address
                )
    assert logged(tmp_path, None) == before


def test_a_new_blueprint_is_closed_to_the_public(app):
    blueprint = Blueprint("later", __name__)
    blueprint.add_url_rule("/later", "page", lambda: "for stewards")
    app.register_blueprint(blueprint)
    assert app.test_client().get("/later").status_code == 401
    assert signed_in(app).get("/later").text == "for stewards"
