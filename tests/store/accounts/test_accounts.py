import os
import sqlite3
import time
from contextlib import closing

import pytest

import fondsgraph
from fondsgraph.model.errors import NotFoundError, StoreError
from fondsgraph.store.accounts import people, sessions, tokens
from fondsgraph.store.accounts.database import FILE_NAME, FORMAT_VERSION, AccountsFile
from fondsgraph.store.accounts.people import AccountError
from fondsgraph.store.catalogue.database import Catalogue
from tests.support.accounts import PASSWORD, add_account, add_token
from tests.support.processes import run


@pytest.fixture
def file(tmp_path):
    add_account(tmp_path, "Čuvar")
    return AccountsFile(tmp_path)


def test_reading_a_store_without_accounts_writes_nothing(tmp_path):
    file = AccountsFile(tmp_path)
    assert file.secret() is None
    assert sessions.start_session(file, "admin", "admin") is None
    assert tokens.account_with_token(file, "fgt_0") is None
    assert list(tmp_path.iterdir()) == []


def test_no_password_token_or_session_key_is_on_disk(file, tmp_path):
    secrets = [
        PASSWORD,
        add_token(tmp_path, "čuvar"),
        sessions.start_session(file, "čuvar", PASSWORD)[1],
    ]
    stored = b"".join(each.read_bytes() for each in tmp_path.glob("accounts*"))
    assert "Čuvar".encode() in stored
    assert [secret for secret in secrets if secret.encode() in stored] == []


def test_a_backup_has_the_accounts_and_only_the_owner_reads_either(
    file, tmp_path_factory, tmp_path
):
    copy = tmp_path_factory.mktemp("copy")
    run("backup", copy, "--store", tmp_path)
    assert sessions.start_session(AccountsFile(copy), "Čuvar", PASSWORD)
    if os.name == "posix":
        assert {(f / FILE_NAME).stat().st_mode & 0o777 for f in (tmp_path, copy)} == {0o600}


def test_a_newer_or_damaged_file_is_refused(file, tmp_path):
    with closing(sqlite3.connect(tmp_path / FILE_NAME)) as db:
        db.execute(f"PRAGMA user_version = {FORMAT_VERSION + 1}")
    with pytest.raises(StoreError, match=f"version {FORMAT_VERSION + 1}, from a newer fondsgraph"):
        fondsgraph.create_app(tmp_path)
    (tmp_path / FILE_NAME).write_bytes(b"no database" * 100)
    with pytest.raises(StoreError, match=FILE_NAME):
        file.secret()


def test_an_import_under_way_does_not_hold_up_a_sign_in(file, tmp_path):
    with Catalogue(tmp_path).writing():
        assert sessions.start_session(file, "Čuvar", PASSWORD)


@pytest.mark.parametrize(
    ("name", "password", "field"),
    [
        ("C\u030cUVAR", PASSWORD, "name"),
        ("", PASSWORD, "name"),
        ("..", PASSWORD, "name"),
        ("a/b", PASSWORD, "name"),
        ("<b>", PASSWORD, "name"),
        ("a" * 65, PASSWORD, "name"),
        ("other", "eleven char", "password"),
    ],
)
def test_what_cannot_be_an_account(file, name, password, field):
    with pytest.raises(AccountError) as refused, file.writing() as db:
        people.add_account(db, name, "steward", password, None)
    assert refused.value.field == field


@pytest.mark.parametrize(
    "change",
    [
        lambda db, account: people.set_password(db, account, "another password", None),
        lambda db, account: people.set_role(db, account, "administrator", None),
        lambda db, account: people.remove_account(db, account, None),
    ],
    ids=["password", "role", "removal"],
)
def test_a_change_ends_sessions_and_tokens(file, tmp_path, change):
    (account, key), token = (
        sessions.start_session(file, "Čuvar", PASSWORD),
        add_token(tmp_path, "Čuvar"),
    )
    assert sessions.account_in_session(file, key) and tokens.account_with_token(file, token)
    with file.writing() as db:
        change(db, account)
    add_account(tmp_path, "successor")  # who may get the same id
    assert sessions.account_in_session(file, key) is None
    assert tokens.account_with_token(file, token) is None


def test_a_session_lasts_while_it_is_used(file, monkeypatch):
    _, key = sessions.start_session(file, "Čuvar", PASSWORD)
    start = time.time()
    for hours, alive in ((11, True), (22, True), (35, False)):
        monkeypatch.setattr(time, "time", lambda hours=hours: start + hours * 3600)
        assert bool(sessions.account_in_session(file, key)) == alive


def test_only_its_owner_or_an_administrator_revokes_a_token(file, tmp_path):
    token, other = add_token(tmp_path, "Čuvar"), add_account(tmp_path, "other")
    with pytest.raises(NotFoundError), file.writing() as db:
        tokens.revoke_token(db, 1, other, "other")
    assert tokens.account_with_token(file, token).name == "Čuvar"
