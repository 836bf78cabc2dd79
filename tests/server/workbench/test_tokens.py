import io
from urllib.parse import urlencode

import pytest

import fondsgraph
from tests.support.accounts import add_account, add_token, signed_in
from tests.support.pages import parsed, texts
from tests.support.workbench import (
    CORRECTED,
    FAULTY,
    FIRST_HALF,
    NAME,
    SECOND_HALF,
    WATERWORKS,
    info_of,
    logged,
    press,
)


@pytest.fixture
def app(tmp_path):
    add_account(tmp_path)
    return fondsgraph.create_app(tmp_path)


def bearing(app, token):
    client = app.test_client()
    client.environ_base |= {"HTTP_AUTHORIZATION": f"Bearer {token}", "HTTP_ACCEPT": "*/*"}
    return client


@pytest.fixture
def script(app, tmp_path):
    return bearing(app, add_token(tmp_path))


def post(script, data, options=""):
    return script.post(f"/api/import?name=fonds.xml&{options}", data=data)


def test_a_script_imports_in_its_accounts_name(script, tmp_path):
    response = post(script, WATERWORKS)
    (imported,) = response.json["imported"]
    assert (response.status_code, "Set-Cookie" in response.headers) == (200, False)
    assert [imported[key] for key in ("outcome", "document", "state")] == [
        "added",
        NAME,
        "published",
    ]
    assert {(e.action, e.actor) for e in logged(tmp_path, "changes")} == {
        ("import", "steward"),
        ("publish", "steward"),
    }

    response = post(script, FAULTY)
    (imported,) = response.json["imported"]
    assert (response.status_code, imported["state"], imported["public_revision"]) == (
        422,
        "draft",
        1,
    )
    assert [(f["line"], f["field"]) for f in imported["findings"]] == [(16, "Kolicina")]


@pytest.mark.parametrize(
    ("way", "outcome", "units"), [(0, "replaced", [2, 0, 0, 2]), (1, "added", [3, 0, 0, 0])]
)
def test_a_held_file_is_answered_with_its_ways_on(script, way, outcome, units):
    assert post(script, FIRST_HALF).json["imported"][0]["held"] is None
    for options in ("dry_run=true", ""):
        response = post(script, SECOND_HALF, options)
        (held,) = response.json["imported"]
        assert (response.status_code, held["outcome"], held["state"]) == (422, "held", "held")
        assert held["held"]["other"] == "arhinet/7-1" and "arhinet/7-1" in held["held"]["reason"]
        assert "--" not in response.text
    response = post(script, SECOND_HALF, urlencode(held["held"]["ways_on"][way]))
    (settled,) = response.json["imported"]
    assert (response.status_code, settled["outcome"], settled["held"]) == (200, outcome, None)
    assert [settled["units"][kind] for kind in ("added", "changed", "moved", "gone")] == units


def test_an_unreadable_file_does_not_stop_the_others(script, tmp_path):
    files = [(io.BytesIO(b"<a>"), "broken.xml"), (io.BytesIO(WATERWORKS), "good.xml")]
    response = script.post("/api/import?publishing=draft", data={"file": files})
    assert (response.status_code, [e["file"] for e in response.json["errors"]]) == (
        400,
        ["broken.xml"],
    )
    assert info_of(tmp_path).state == "draft"


def test_what_is_refused_or_only_tried_stores_nothing(script, tmp_path):
    post(script, WATERWORKS)
    for options, status in {
        "dry_run=true": 200,
        "dry_run=yes": 400,
        "dryrun=true": 400,
        "new=yes": 400,
        f"new=true&replaces={NAME}": 400,
        "publishing=never": 400,
        "expected_revision=1": 400,
        "encoding=nonsense": 400,
        "replaces=arhinet/none": 404,
        f"replaces={NAME}&expected_revision=2": 409,
    }.items():
        response = post(script, CORRECTED, options)
        assert (response.status_code, response.is_json) == (status, True), options
    misplaced = {"file": (io.BytesIO(CORRECTED), "a.xml"), "publishing": "draft"}
    assert script.post("/api/import", data=misplaced).status_code == 400
    assert script.post("/api/import", data=CORRECTED).status_code == 400
    assert info_of(tmp_path).revision == 1
    assert post(script, CORRECTED, f"replaces={NAME}&expected_revision=1").status_code == 200


@pytest.mark.parametrize("revoker", ["steward", "chief"])
def test_a_token_is_shown_once_and_works_until_it_is_revoked(app, tmp_path, revoker):
    add_account(tmp_path, "chief", "administrator")
    client = signed_in(app)
    made = press(client, "/account/tokens", "Make a token", fields={"label": "nightly"})
    (token,) = texts(parsed(made), "//code[@class='token']")
    assert token not in client.get("/account/tokens").text
    assert post(bearing(app, token), WATERWORKS).status_code == 200

    page = "/admin/accounts" if revoker == "chief" else "/account/tokens"
    press(signed_in(app, revoker), page, "Revoke: nightly")
    refused = post(bearing(app, token), WATERWORKS)
    assert (refused.status_code, refused.www_authenticate.type) == (401, "bearer")
