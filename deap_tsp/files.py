"""Users' files by their paths: which is meant, how errors name it, and writing it so that nothing is lost."""

import errno
import gzip
import os
import re
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from deap_tsp.errors import InputError

FilePath = str | os.PathLike[str]
_WITH_SHEET = re.compile(r"(.+\.xls[xm])#(.+)", re.IGNORECASE)
# What another path would mend. Python maps Windows's own codes to these.
_WRONG_PATH = {errno.ENOENT, errno.ENOTDIR, errno.EISDIR, errno.ENAMETOOLONG, errno.ELOOP, errno.EINVAL}
_WRONG_PATH |= {errno.EACCES, errno.EPERM, errno.EROFS, errno.EEXIST, errno.ENXIO, errno.EILSEQ}


@contextmanager
def blaming(path: FilePath) -> Iterator[None]:
    """Turn what goes wrong inside into one ``InputError`` line that begins with the file's name.

    A fault of the system, such as a full disk, is no fault of the input: it stays an ``OSError``, and names
    the file.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {type(path).__name__}")
    label = str(path) if str(path).isprintable() else repr(str(path))
    if "\0" in str(path):
        raise InputError(f"{label}: not a valid file name")
    try:
        yield
    except (InputError, OSError) as error:
        if isinstance(error, OSError) and error.errno and error.errno not in _WRONG_PATH:
            raise OSError(error.errno, error.strerror, str(path)) from None
        raise InputError(f"{label}: {getattr(error, 'strerror', None) or error}") from None


def write_text(path: FilePath, text: str) -> None:
    """Write UTF-8, as `write_bytes` does."""
    write_bytes(path, text.encode(errors="replace"))


def write_bytes(path: FilePath, content: bytes) -> None:
    """Write `content`, gzipped if the name ends in ``.gz``; a failure leaves the old file whole."""
    with blaming(path):
        _refuse_locked(Path(path))
        if Path(path).suffix.lower() == ".gz":
            content = gzip.compress(content, mtime=0)
        if Path(path).exists() and not Path(path).is_file():
            Path(path).write_bytes(content)  # a pipe or a device must not be replaced
        else:
            replace_whole(path, content)


def write_durably(file: BinaryIO, content: bytes) -> None:
    file.write(content)
    file.flush()
    os.fsync(file.fileno())


def check_writable(path: FilePath) -> None:
    """Refuse now a path that writing would fail on later. An existing file is not touched."""
    with blaming(path):
        target = Path(path)
        if target.is_dir() or os.fspath(path).endswith(("/", os.sep)):
            raise InputError("this is a folder; give the name of a file")
        _refuse_locked(target)
        if target.is_file() or not target.exists():
            draft = _draft(Path(os.path.realpath(path)))
            # Also as it is spelt: to `realpath`, absent/../stops.csv is stops.csv, which no check has seen.
            if not (draft.parent.is_dir() and os.path.isdir(os.path.dirname(path) or os.curdir)):
                raise InputError("its folder does not exist")
            draft.touch(exist_ok=False)
            draft.unlink()


def stem(path: FilePath) -> str:
    """The file's name without its folder, its extension or ``.gz``."""
    name = Path(path)
    return Path(name.stem).stem if name.suffix.lower() == ".gz" else name.stem


def _draft(target: Path) -> Path:
    # Not tempfile, whose files only their owner may read.
    return target.with_name(f".{secrets.token_hex(8)}.tmp")


def _refuse_locked(target: Path) -> None:
    # The mode is for root, whom the system lets write anywhere.
    if target.exists() and not (os.access(target, os.W_OK) and target.stat().st_mode & 0o222):
        raise InputError("the file is read-only")
    if target.is_file():
        try:
            target.open("r+b").close()  # which Windows refuses while Excel has the file open
        except PermissionError:
            advice = "if it is open in another program, such as Excel, close it"
            raise InputError(f"the file cannot be changed; {advice}") from None


def replace_whole(path: FilePath, content: bytes) -> None:
    """Not by safer or boltons: they lose the file's group, and fail on a share that cannot set a mode."""
    target = Path(os.path.realpath(path))
    draft = _draft(target)
    try:
        with draft.open("xb") as file:
            if target.exists():
                _take_permissions(draft, target)
            write_durably(file, content)
        os.replace(draft, target)
    finally:
        draft.unlink(missing_ok=True)


def _take_permissions(draft: Path, target: Path) -> None:
    """The target's group, owner, mode and access list, as far as the system lets this user set them."""
    with suppress(OSError, AttributeError):  # Windows has no chown
        os.chown(draft, -1, target.stat().st_gid)
        os.chown(draft, target.stat().st_uid, -1)
    with suppress(OSError):
        shutil.copystat(target, draft)


def files_in(folder: FilePath) -> list[Path]:
    """Those that are not hidden, in the order of their names; none if it is no folder that can be read."""
    with suppress(OSError, TypeError, ValueError):
        return sorted(path for path in Path(folder).iterdir() if path.is_file() and path.name[0] not in ".~")
    return []


def split_sheet(path: FilePath) -> tuple[FilePath, str | None]:
    """The file and the sheet of ``week.xlsx#Tuesday``, unless a file has that very name."""
    named = None if os.path.exists(path) else _WITH_SHEET.fullmatch(os.fspath(path))
    return (named[1], named[2]) if named else (path, None)


def split_clocks(entry: FilePath) -> tuple[list[str], FilePath]:
    """The times of day and the file of ``07:30,09:15=times.npy``, unless a file has that very name."""
    if isinstance(entry, str) and "=" in entry and not os.path.exists(entry):
        clocks, path = entry.split("=", 1)
        if clocks.strip()[:1].isdigit() and "/" not in clocks:
            return clocks.split(","), os.path.expanduser(path.strip())
    return [], entry
