"""A zip archive, such as a workbook or a KMZ file, within limits."""

import io
import zipfile

from deap_tsp.errors import InputError
from deap_tsp.limits import check_limit

_MOST_BYTES, _MOST_PARTS = 128 * 2**20, 2_000
_MOST_COMPRESSION = 100  # real sheets shrink about tenfold
_ALWAYS_ALLOWED = 4 * 2**20


def open_archive(content: bytes, what: str) -> zipfile.ZipFile:
    """Any exception but `InputError` means that the archive is damaged."""
    check_limit(content.count(b"PK\x01\x02"), _MOST_PARTS, f"parts in a {what}")
    archive = zipfile.ZipFile(io.BytesIO(content))
    check_limit(
        size := sum(part.file_size for part in archive.filelist), _MOST_BYTES, f"bytes in the unpacked {what}"
    )
    if size > max(_ALWAYS_ALLOWED, _MOST_COMPRESSION * len(content)):
        raise InputError(f"the {what} unpacks to over {_MOST_COMPRESSION} times its size, the limit")
    if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in archive.filelist):
        raise zipfile.BadZipFile  # zipfile unpacks the other kinds without a bound
    return archive


def kml_in(content: bytes) -> bytes | None:
    """That of a KMZ file; None for any other archive."""
    if b"xl/" in content or b".kml" not in content:
        return None
    try:
        archive = open_archive(content, "KMZ file")
        parts = [archive.read(name) for name in archive.namelist() if name.lower().endswith(".kml")]
    except (InputError, MemoryError):
        raise
    except Exception:  # zipfile lets through whatever its decoders raise
        raise InputError("a damaged KMZ file; save it again, or as KML") from None
    if len(parts) > 1:
        raise InputError(f"the KMZ file holds {len(parts)} KML files; unpack it, and give one")
    return parts[0] if parts else None
