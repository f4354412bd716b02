"""The XML parts of a zip archive, such as a workbook or a KMZ file, within limits."""

import io
import zipfile
from collections.abc import Callable, Iterator

from deap_tsp.errors import InputError
from deap_tsp.limits import check_limit

SMALL_PART = 4 * 2**20
_MOST_BYTES, _MOST_PARTS = 128 * 2**20, 2_000
_MOST_COMPRESSION = 100  # real sheets shrink about tenfold


def unpacked_parts(
    content: bytes | bytearray, suffixes: tuple[str, ...], what: str, may_be_large: Callable[[str], object]
) -> Iterator[tuple[str, bytes]]:
    """Each part's name and content. Any exception but `InputError` means that the archive is damaged."""
    check_limit(content.count(b"PK\x01\x02"), _MOST_PARTS, f"parts in a {what}")
    with zipfile.ZipFile(io.BytesIO(content)) as source:
        parts = [part for part in source.infolist() if part.filename.lower().endswith(suffixes)]
        size = sum(part.file_size for part in parts)
        check_limit(size, _MOST_BYTES, f"bytes in the unpacked {what}")
        if size > max(SMALL_PART, _MOST_COMPRESSION * sum(part.compress_size for part in parts)):
            raise InputError(f"the {what} unpacks to over {_MOST_COMPRESSION} times its size, the limit")
        for part in parts:
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile
            if part.file_size <= SMALL_PART or may_be_large(part.filename):
                with source.open(part) as file:
                    yield part.filename, file.read(part.file_size)


def kml_in(content: bytes | bytearray) -> bytes | None:
    """That of a KMZ file; None for any other archive."""
    if b"xl/" in content or b".kml" not in content:
        return None
    try:
        parts = [xml for _, xml in unpacked_parts(content, (".kml",), "KMZ file", bool)]
    except (InputError, MemoryError):
        raise
    except Exception:  # zipfile lets through whatever its decoders raise
        raise InputError("a damaged KMZ file; save it again, or as KML") from None
    if len(parts) > 1:
        raise InputError(f"the KMZ file holds {len(parts)} KML files; unpack it, and give one")
    return parts[0] if parts else None
