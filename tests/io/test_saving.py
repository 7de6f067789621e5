"""A saved file is whole, and as private as the one that it replaces."""

import os
import stat

import pytest

import gpushop
from gpushop.io import saving

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs modes")


@pytest.fixture(params=["nameless draft", "named draft"], autouse=True)
def _draft(request, monkeypatch, tmp_path):
    if request.param == "named draft":
        monkeypatch.setattr(saving, "_OPEN_FILES", tmp_path / "missing")


@pytest.mark.parametrize("mode", [0o600, 0o640, 0o444, 0o666, 0o755], ids=oct)
def test_a_file_keeps_its_mode_from_its_first_byte_on(tmp_path, monkeypatch, mode):
    (path := tmp_path / "result.json").write_text("old")
    path.chmod(mode)
    (tmp_path / "link").symlink_to(path)
    modes = []
    monkeypatch.setattr(
        os, "fsync", lambda descriptor: modes.append(stat.S_IMODE(os.fstat(descriptor).st_mode))
    )
    saving.write_atomically(tmp_path / "link", "new")
    assert (path.read_text(), stat.S_IMODE(path.stat().st_mode), set(modes)) == ("new", mode, {mode})
    assert sorted(path.name for path in tmp_path.iterdir()) == ["link", "result.json"]


def test_a_new_file_gets_the_mode_of_any_other(tmp_path):
    (tmp_path / "other").touch()
    saving.write_atomically(tmp_path / "new", "")
    assert (tmp_path / "new").stat().st_mode == (tmp_path / "other").stat().st_mode


def test_a_groups_rights_do_not_pass_to_another_group(tmp_path, monkeypatch):
    def refuse(*_):
        raise PermissionError

    (path := tmp_path / "result.json").touch()
    path.chmod(0o664)
    monkeypatch.setattr(os, "fchown", refuse)
    saving.write_atomically(path, "new")
    assert stat.S_IMODE(path.stat().st_mode) == 0o644


def test_a_full_disk_leaves_the_old_file_and_no_draft(tmp_path, monkeypatch):
    def fail(_):
        raise OSError(28, "No space left on device")

    (path := tmp_path / "result.json").write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(gpushop.InputError, match=r"result\.json: No space left"):
        saving.write_atomically(path, "new")
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]
