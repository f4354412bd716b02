"""The bytes or the text of a plain or gzipped file, with a bound on the work that a small file can cause."""

import gzip
import io
import math
import os
import zlib
from collections.abc import Iterator
from dataclasses import dataclass

from deap_tsp.errors import InputError
from deap_tsp.files import FilePath
from deap_tsp.limits import check_limit

MAX_BYTES = 256 * 2**20
_BLOCK_BYTES = 2**20
_GZIP_MAGIC = b"\x1f\x8b"
_MOST_COMPRESSION = 200  # real files shrink 3 to 30 times, and a bomb 1,000 times
_ALWAYS_ALLOWED = 16 * 2**20
_MOST_MEMBERS = 100_000
_UNICODE = ["utf_8", "utf_16", "utf_32"]


@dataclass(frozen=True)
class LoadedFile:
    """A path with what was read from it, which any reader takes: a pipe cannot be read a second time."""

    path: str
    content: bytes

    def __fspath__(self) -> str:
        return self.path

    __str__ = __fspath__


def read_text(path: FilePath) -> str:
    """The text of a plain or gzipped file, with ``\\n`` for line ends. Call it within `blaming`."""
    content = read_bytes(path)
    # Keywords and numbers are ASCII, so a wrong code page can only blur a name or a comment.
    text = unicode_text(content) or content.decode("cp1252", errors="replace")
    del content
    return plain_text(text)


def unicode_text(content: bytes) -> str | None:
    """The text, if it is UTF-8, or UTF-16 or UTF-32 with a byte-order mark."""
    from charset_normalizer import from_bytes

    # No code page competes and no text is too odd: either would garble UTF-8 that has rare characters.
    match = from_bytes(content, cp_isolation=_UNICODE, threshold=math.inf, preemptive_behaviour=False).best()
    return None if match is None else str(match)


def plain_text(text: str) -> str:
    """Decoded text without its marks and with ``\\n`` for line ends, unless it is empty or binary."""
    if "\0" in text:
        raise InputError(
            "not a text file; save it as UTF-8, or unpack it if it is an archive other than gzip"
        )
    text = text.lstrip("\ufeff")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    text = text.removesuffix("\x1a")  # the end-of-file mark of DOS
    if not text or text.isspace():
        raise InputError("the file is empty")
    return text


def read_bytes(path: FilePath) -> bytes:
    """The content of a plain or gzipped file, up to `MAX_BYTES`. Call it within `blaming`."""
    if isinstance(path, LoadedFile):
        return path.content
    with open(path, "rb") as file:
        _check_size(os.fstat(file.fileno()).st_size)
        content = b"".join(_blocks(file))
    if not content.startswith(_GZIP_MAGIC):
        return content
    check_limit(content.count(_GZIP_MAGIC + b"\x08"), _MOST_MEMBERS, "gzip members")
    try:
        return b"".join(_unpacked_blocks(io.BytesIO(content)))
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise InputError("the gzip data is damaged or cut short") from None


def _blocks(file: io.BufferedIOBase) -> Iterator[bytes]:
    size = 0
    while block := file.read(_BLOCK_BYTES):
        _check_size(size := size + len(block))
        yield block


def _unpacked_blocks(packed: io.BytesIO) -> Iterator[bytes]:
    file = gzip.GzipFile(fileobj=packed)
    for block in _blocks(file):
        if file.tell() > max(_ALWAYS_ALLOWED, _MOST_COMPRESSION * packed.tell()):
            fault = f"the file unpacks to over {_MOST_COMPRESSION} times its size, the limit"
            raise InputError(f"{fault}; if you trust it, unpack it first")
        yield block


def _check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"the file holds more than the limit of {MAX_BYTES // 2**20} MiB")
