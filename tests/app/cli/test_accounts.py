import subprocess

import pytest

from fondsgraph.store.accounts.database import AccountsFile
from fondsgraph.store.accounts.sessions import start_session
from fondsgraph.store.accounts.tokens import account_with_token
from tests.support.processes import COMMAND, run


def typed(password, *arguments):
    command = [*COMMAND, *map(str, arguments)]
    return subprocess.run(command, input=password, capture_output=True, timeout=120)


@pytest.mark.thorough
def test_the_life_of_an_account_and_a_token(tmp_path):
    store, file = ("--store", tmp_path), AccountsFile(tmp_path)
    for password, cause in ((b"", b"at least 12"), (b"\xff" * 20, b"not UTF-8")):
        refused = typed(password, "account", "add", "keeper", *store)
        assert (refused.returncode, cause in refused.stderr) == (2, True)
    assert typed("lozinka s č i ž\r\n".encode(), "account", "add", "keeper", *store).returncode == 0
    assert start_session(file, "keeper", "lozinka s c\u030c i ž")[0].role == "steward"

    run("account", "role", "keeper", "administrator", *store)
    assert "keeper  administrator" in run("account", "list", *store).stdout
    assert typed(b"a second password\n", "account", "password", "keeper", *store).returncode == 0
    assert start_session(file, "keeper", "a second password")

    token = run("token", "add", "keeper", "nightly", *store).stdout.strip()
    assert account_with_token(file, token).name == "keeper"
    listed = run("token", "list", *store).stdout
    assert "nightly" in listed and token not in listed
    run("token", "revoke", 1, *store)
    assert account_with_token(file, token) is None

    run("account", "remove", "keeper", *store)
    assert "no account 'keeper'" in run("account", "remove", "keeper", *store, expect=2).stderr
