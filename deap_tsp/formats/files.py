"""The one place that opens, unpacks, decodes and writes users' files."""

import codecs
import gzip
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from io import BufferedIOBase
from pathlib import Path

from deap_tsp.errors import InputError
from deap_tsp.formats.unpacking import GZIP_MAGIC, unpacked_blocks

FilePath = str | os.PathLike[str]

MAX_BYTES = 256 * 2**20
_BLOCK_BYTES = 2**20
_USUAL_COMPRESSION = 10
# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = {
    (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE): "utf-32",
    (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE): "utf-16",
}


@contextmanager
def blaming(path: FilePath) -> Iterator[None]:
    """Turn what goes wrong inside into one ``InputError`` line that begins with the file's name."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {type(path).__name__}")
    label = str(path) if str(path).isprintable() else repr(str(path))
    if "\0" in str(path):
        raise InputError(f"{label}: not a valid file name")
    try:
        yield
    except InputError as error:
        raise InputError(f"{label}: {error}") from None
    except OSError as error:
        raise InputError(f"{label}: {error.strerror or error}") from None


def read_text(path: FilePath) -> str:
    """The text of a plain or gzipped file, with ``\\n`` for line ends. Call it within `blaming`."""
    content = read_bytes(path)
    # Keywords and numbers are ASCII, so an unknown code page can only blur a name or a comment.
    text = content.decode(marked_encoding(content), errors="replace")
    del content
    return plain_text(text)


def plain_text(text: str) -> str:
    """Decoded text without its marks and with ``\\n`` for line ends, unless it is empty or binary."""
    if "\0" in text:
        raise InputError("not a text file; if it is an archive other than gzip, unpack it first")
    text = text.lstrip("\ufeff")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    text = text.removesuffix("\x1a")  # the end-of-file mark of DOS
    if not text or text.isspace():
        raise InputError("the file is empty")
    return text


def read_bytes(path: FilePath) -> bytearray:
    """The content of a plain or gzipped file, up to `MAX_BYTES`. Call it within `blaming`."""
    with open(path, "rb") as file:
        _check_size(os.fstat(file.fileno()).st_size)
        if not file.peek(len(GZIP_MAGIC)).startswith(GZIP_MAGIC):
            return _joined(iter(lambda: file.read(_BLOCK_BYTES), b""))
        if file.seekable():
            _refuse_bomb(file)
            file.seek(0)
        return _joined(unpacked_blocks(file, MAX_BYTES))


def write_text(path: FilePath, text: str) -> None:
    """Write UTF-8, as `write_bytes` does."""
    write_bytes(path, text.encode(errors="replace"))


def write_bytes(path: FilePath, content: bytes) -> None:
    """Write `content`, gzipped if the name ends in ``.gz``; a failure leaves the old file whole."""
    with blaming(path):
        _refuse_read_only(Path(path))
        if Path(path).suffix.lower() == ".gz":
            content = gzip.compress(content, mtime=0)
        if Path(path).exists() and not Path(path).is_file():
            Path(path).write_bytes(content)  # a pipe or a device must not be replaced
        else:
            _replace(Path(os.path.realpath(path)), content)


def check_writable(path: FilePath) -> None:
    """Refuse now a path that writing would fail on later. An existing file is not touched."""
    with blaming(path):
        target = Path(path)
        if target.is_dir() or os.fspath(path).endswith(("/", os.sep)):
            raise InputError("this is a folder; give the name of a file")
        _refuse_read_only(target)
        if target.is_file() or not target.exists():
            draft = _draft(Path(os.path.realpath(path)))
            if not draft.parent.is_dir():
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


def _refuse_read_only(target: Path) -> None:
    # The mode is for root, whom the system lets write anywhere.
    if target.exists() and not (os.access(target, os.W_OK) and target.stat().st_mode & 0o222):
        raise InputError("the file is read-only")


def _replace(target: Path, content: bytes) -> None:
    draft = _draft(target)
    try:
        with draft.open("xb") as file:
            if target.exists() and not _take_permissions(draft, target):
                return _overwrite(target, content)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    finally:
        draft.unlink(missing_ok=True)


def _take_permissions(draft: Path, target: Path) -> bool:
    """Whether the draft could be given the target's owner, group, mode and access list."""
    old, new = target.stat(), draft.stat()
    try:
        if (old.st_uid, old.st_gid) != (new.st_uid, new.st_gid):
            os.chown(draft, old.st_uid, old.st_gid)
        shutil.copystat(target, draft)
    except OSError:
        return False
    return True


def _overwrite(target: Path, content: bytes) -> None:
    """In place, which keeps the owner. The file grows first, so that a full disk leaves it as it was."""
    size = target.stat().st_size
    try:
        with target.open("ab") as file:
            file.write(content[size:])
            file.flush()
            os.fsync(file.fileno())
    except BaseException:
        os.truncate(target, size)
        raise
    with target.open("r+b") as file:
        file.write(content)
        file.truncate()


def _joined(blocks: Iterable[bytes]) -> bytearray:
    content = bytearray()
    for block in blocks:
        content += block
        _check_size(len(content))
    return content


def _refuse_bomb(file: BufferedIOBase) -> None:
    """While gzip data unpacks unusually well, measure it without keeping it."""
    size = 0
    for block in unpacked_blocks(file, MAX_BYTES):
        size += len(block)
        _check_size(size)
        if 4 * _BLOCK_BYTES <= size < _USUAL_COMPRESSION * file.tell():
            return


def _check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"the file holds more than the limit of {MAX_BYTES // 2**20} MiB")


def marked_encoding(content: bytes | bytearray) -> str:
    """The form of Unicode that the first bytes show, or else UTF-8."""
    for marks, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(marks):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of its first character.
    if content[:2].count(0) == 1:
        return "utf-16-be" if content[0] == 0 else "utf-16-le"
    return "utf-8"
