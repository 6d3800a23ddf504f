"""ZIP archives, which hold 3MF and zipped COLLADA models."""

import io
import posixpath
import zipfile
import zlib

from .limits import MAX_UNPACKED_BYTES
from .problems import BadModel, Unavailable
from .resources import Resources, folded

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError)


class Archive(Resources):
    def __init__(self, data: bytes) -> None:
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        except _DAMAGE:
            raise BadModel("not a ZIP archive, or a damaged or truncated one") from None
        size = sum(member.file_size for member in self._zip.infolist())
        if size > MAX_UNPACKED_BYTES:
            raise BadModel(f"it unpacks to {size:,} bytes; the limit is {MAX_UNPACKED_BYTES:,}")
        self.names = self._zip.namelist()
        self._by_key = {member_key(name): name for name in self.names}

    def read(self, location: str) -> bytes:
        member = self._zip.getinfo(location)
        # zipfile unpacks the other methods without a bound, whatever size the archive states.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise Unavailable(f"{location!r} is compressed by a method other than deflate")
        try:
            with self._zip.open(member) as file:
                return file.read(member.file_size)
        except _DAMAGE as error:
            raise Unavailable(f"{location!r} cannot be unpacked ({error})") from None

    def _locate(self, path: str) -> str | None:
        return self._by_key.get(member_key(path))


def member_key(name: str) -> str:
    return folded(posixpath.normpath(name.replace("\\", "/")).lstrip("/"))
