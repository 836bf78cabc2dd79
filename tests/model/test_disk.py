import fcntl
import os
import sys

import pytest

from fondsgraph.model.disk import replace_durably, sync

FULL_SYNC = 51


@pytest.mark.parametrize(
    ("supported", "calls"), [(True, [FULL_SYNC]), (False, [FULL_SYNC, "fsync"])]
)
def test_macos_is_asked_to_empty_the_drives_cache(monkeypatch, supported, calls):
    made = []

    def control(_, command):
        made.append(command)
        if not supported:
            raise OSError

    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "darwin")
        patch.setattr(fcntl, "F_FULLFSYNC", FULL_SYNC, raising=False)
        patch.setattr(fcntl, "fcntl", control)
        patch.setattr(os, "fsync", lambda _: made.append("fsync"))
        sync(0)
    assert made == calls


def test_a_file_is_synced_before_its_new_name_and_its_folder_after(monkeypatch, tmp_path):
    draft, target, synced = tmp_path / "draft", tmp_path / "target", []
    draft.write_text("new")
    monkeypatch.setattr(
        "fondsgraph.model.disk.sync",
        lambda fd: synced.append((os.fstat(fd).st_ino, target.exists())),
    )
    replace_durably(draft, target)
    assert synced == [(target.stat().st_ino, False), (tmp_path.stat().st_ino, True)]
