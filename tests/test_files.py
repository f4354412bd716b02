import os

import pytest

from deap_tsp import InputError, files, write_tour


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def fail(descriptor):
        raise OSError(28, "No space left on device")

    path = tmp_path / "file"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(InputError, match="file: No space left"):
        files.write_text(path, "new")
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.skipif(os.name != "posix", reason="needs links and permissions")
def test_a_write_keeps_links_and_permissions(tmp_path):
    path, link = tmp_path / "file", tmp_path / "link"
    path.write_text("old")
    path.chmod(0o640)
    link.symlink_to(path)
    files.write_text(link, "new")
    assert (path.read_text(), path.stat().st_mode & 0o777, link.is_symlink()) == ("new", 0o640, True)


as_root = pytest.mark.skipif(os.name != "posix" or os.geteuid() != 0, reason="only root gives files away")


@pytest.fixture
def foreign(tmp_path):
    path = tmp_path / "file"
    path.write_text("the old text")
    os.chown(path, 1234, 5678)
    path.chmod(0o660)
    return path


def refuse(*arguments):
    raise PermissionError(1, "Operation not permitted")


@as_root
@pytest.mark.parametrize("may_chown", [True, False])
@pytest.mark.parametrize("text", ["short", "a text that is longer than the old"])
def test_a_write_keeps_owner_and_group(foreign, monkeypatch, may_chown, text):
    if not may_chown:
        monkeypatch.setattr(os, "chown", refuse)
    os.utime(foreign, (0, 0))
    files.write_text(foreign, text)
    found = foreign.stat()
    assert (found.st_uid, found.st_gid, found.st_mode & 0o777) == (1234, 5678, 0o660) and found.st_mtime
    assert foreign.read_text() == text and list(foreign.parent.iterdir()) == [foreign]


@as_root
def test_a_failed_write_in_place_leaves_the_old_file(foreign, monkeypatch):
    monkeypatch.setattr(os, "chown", refuse)
    monkeypatch.setattr(os, "fsync", refuse)
    with pytest.raises(InputError, match="not permitted"):
        files.write_text(foreign, "a text that is longer than the old")
    assert foreign.read_text() == "the old text"


@pytest.mark.parametrize(
    "write",
    [files.check_writable, lambda path: files.write_bytes(path, b""), lambda path: write_tour(path, [0])],
)
def test_a_read_only_file_is_refused(tmp_path, write):
    path = tmp_path / "file"
    path.write_text("old")
    path.chmod(0o444)
    with pytest.raises(InputError, match="file: the file is read-only"):
        write(path)
    assert path.read_text() == "old"


def test_a_path_is_checked_without_touching_it(tmp_path):
    path = tmp_path / "file"
    files.write_bytes(path, b"old")
    files.check_writable(path)
    files.check_writable(tmp_path / "new")
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (b"old", [path])
    for unwritable in (tmp_path, tmp_path / "absent" / "file", path / "file"):
        with pytest.raises(InputError, match="folder"):
            files.check_writable(unwritable)
