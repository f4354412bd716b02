import errno
import os
from pathlib import Path

import pytest

from deap_tsp import InputError, files, write_tour


@pytest.mark.parametrize("code", [errno.ENOSPC, errno.EDQUOT, errno.EIO, errno.EFBIG])
def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch, code):
    def fail(descriptor):
        raise OSError(code, os.strerror(code))

    path = tmp_path / "file"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(OSError, match=os.strerror(code)) as caught:
        files.write_text(path, "new")
    assert (caught.value.errno, caught.value.filename) == (code, str(path))
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_device_is_a_fault_of_the_system():
    with pytest.raises(OSError, match="No space left on device: '/dev/full'"):
        files.write_text("/dev/full", "new")


@pytest.mark.parametrize("name", ["absent/file", "file/file", "a" * 300, "."], ids=lambda name: name[:12])
def test_a_wrong_path_is_a_fault_of_the_input(tmp_path, name):
    (tmp_path / "file").touch()
    with pytest.raises(InputError):
        files.write_text(tmp_path / name, "new")


@pytest.mark.parametrize("write", [files.check_writable, lambda path: files.write_text(path, "new")])
def test_a_file_that_another_program_holds_open_is_refused(tmp_path, monkeypatch, write):
    def as_on_windows(file, mode="r", *arguments, real=Path.open, **options):
        if file == path and mode not in ("r", "rb"):
            raise PermissionError(errno.EACCES, "Permission denied")
        return real(file, mode, *arguments, **options)

    (path := tmp_path / "plan.xlsx").write_text("old")
    monkeypatch.setattr(Path, "open", as_on_windows)
    with pytest.raises(InputError, match="plan.xlsx: .*open in another program.*close it"):
        write(path)
    assert path.read_text() == "old"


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


@as_root
def test_a_write_keeps_owner_and_group(foreign):
    os.utime(foreign, (0, 0))
    files.write_text(foreign, "new")
    found = foreign.stat()
    assert (found.st_uid, found.st_gid, found.st_mode & 0o777) == (1234, 5678, 0o660) and found.st_mtime
    assert foreign.read_text() == "new" and list(foreign.parent.iterdir()) == [foreign]


@as_root
def test_a_colleagues_file_keeps_its_group_and_mode(foreign, monkeypatch):
    def as_a_user(path, owner, group, real=os.chown):
        if owner != -1:
            raise PermissionError(errno.EPERM, "Operation not permitted")
        real(path, owner, group)

    monkeypatch.setattr(os, "chown", as_a_user)
    files.write_text(foreign, "new")
    assert (foreign.read_text(), foreign.stat().st_gid, foreign.stat().st_mode & 0o777) == (
        "new",
        5678,
        0o660,
    )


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
