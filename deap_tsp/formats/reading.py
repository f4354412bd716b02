"""The bytes or the text of a plain or gzipped file, with a bound on the work that a small file can cause."""

import codecs
import os
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from io import BufferedIOBase

from deap_tsp.errors import InputError
from deap_tsp.files import FilePath
from deap_tsp.limits import check_limit

MAX_BYTES = 256 * 2**20
_BLOCK_BYTES = 2**20
_USUAL_COMPRESSION = 10
# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = {
    (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE): "utf-32",
    (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE): "utf-16",
}
_GZIP_MAGIC = b"\x1f\x8b"
_GZIP_FRAMING = 16 + zlib.MAX_WBITS
_PACKED_BLOCK = 2**13  # which unpacks to 8 MiB at the most
_MOST_COMPRESSION = 200  # real files shrink 3 to 30 times, and a bomb 1,000 times
_ALWAYS_ALLOWED = 16 * 2**20
_MOST_MEMBERS = 100_000
_DAMAGED = "the gzip data is damaged or cut short"


@dataclass(frozen=True)
class LoadedFile:
    """A path with what was read from it, which any reader takes: a pipe cannot be read a second time."""

    path: str
    content: bytearray

    def __fspath__(self) -> str:
        return self.path

    __str__ = __fspath__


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
    if isinstance(path, LoadedFile):
        return path.content
    with open(path, "rb") as file:
        _check_size(os.fstat(file.fileno()).st_size)
        gzipped = file.peek(len(_GZIP_MAGIC)).startswith(_GZIP_MAGIC)
        if gzipped and file.seekable():
            _refuse_bomb(file)
            file.seek(0)
        content = bytearray()
        for block in _unpacked_blocks(file) if gzipped else iter(lambda: file.read(_BLOCK_BYTES), b""):
            content += block
            _check_size(len(content))
        return content


def _refuse_bomb(file: BufferedIOBase) -> None:
    """While gzip data unpacks unusually well, measure it without keeping it."""
    size = 0
    for block in _unpacked_blocks(file):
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


def _unpacked_blocks(file: BufferedIOBase) -> Iterator[bytes]:
    """Not by the gzip module, which reads names and padding a byte at a time and without an end."""
    member, members, packed, unpacked = zlib.decompressobj(_GZIP_FRAMING), 1, 0, 0
    while pending := file.read(_PACKED_BLOCK):
        packed += len(pending)
        _check_size(packed)
        while pending:
            if member.eof:
                if not (pending := pending.lstrip(b"\0")):
                    break
                member, members = zlib.decompressobj(_GZIP_FRAMING), members + 1
                check_limit(members, _MOST_MEMBERS, "gzip members")
            try:
                block, pending = member.decompress(pending), member.unused_data
            except zlib.error:
                raise InputError(_DAMAGED) from None
            unpacked += len(block)
            if unpacked > max(_ALWAYS_ALLOWED, _MOST_COMPRESSION * packed):
                fault = f"the file unpacks to over {_MOST_COMPRESSION} times its size, the limit"
                raise InputError(f"{fault}; if you trust it, unpack it first")
            yield block
    if not member.eof:
        raise InputError(_DAMAGED)
