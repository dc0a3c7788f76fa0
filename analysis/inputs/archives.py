"""Unpack zip and gzip files in memory, within a limit on what they hold."""

import gzip
import io
import lzma
import zipfile
import zlib
from pathlib import PurePosixPath

from analysis.errors import InputError

ZIP, GZIP = b"PK\x03\x04", b"\x1f\x8b"
DAMAGED = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError, ValueError)
_MOST_FILES = 1_000


def unpack(data: bytes, name: str, most_bytes: int) -> dict[str, bytes]:
    """Return the files in an archive by name. Nothing is written, so no name can lead to another folder."""
    files = {}
    try:
        if data.startswith(GZIP):
            with gzip.GzipFile(fileobj=io.BytesIO(data)) as file:
                files[name.removesuffix(".gz").removesuffix(".GZ")] = file.read(most_bytes + 1)
            size = sum(map(len, files.values()))
        else:
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                members = [member for member in archive.infolist() if not _is_clutter(member)]
                # zipfile reads no more of a file than the size that it declares.
                size = sum(member.file_size for member in members)
                if size <= most_bytes and len(members) <= _MOST_FILES:
                    files = {member.filename: archive.read(member) for member in members}
    except DAMAGED:
        raise InputError(
            f"{name}: this is not a workbook or an archive that can be opened, so it cannot be read. It may "
            "be damaged, or protected by a password. Unpack it yourself, or save it again."
        ) from None
    if size > most_bytes:
        raise InputError(f"{name} unzips to over {most_bytes:,} bytes, the limit. Pack only what is needed.")
    if not files:
        raise InputError(f"{name} must hold from 1 to {_MOST_FILES:,} files. Pack only what is needed.")
    return files


def _is_clutter(member: zipfile.ZipInfo) -> bool:
    """Folders, and what macOS and Excel leave beside a user's files."""
    parts = PurePosixPath(member.filename).parts
    return not parts or member.is_dir() or "__MACOSX" in parts or parts[-1].startswith((".", "~$"))
