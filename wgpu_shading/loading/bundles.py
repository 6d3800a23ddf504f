"""Archives of model files. Their models keep our readers, limits and warnings, which trimesh's would not."""

import bz2
import gzip
import io
import posixpath
import tarfile
import zlib
from collections.abc import Callable
from pathlib import PurePosixPath

from .archive import Archive, member_key
from .builder import SceneBuilder
from .limits import MAX_UNPACKED_BYTES
from .problems import BadModel, reported_as
from .resources import Resources

BUNDLE_SUFFIXES = (".zip", ".tar.gz", ".tgz", ".tar.bz2", ".bz2")

Read = Callable[[bytes, Resources, SceneBuilder], None]


def read_bundle(
    name: str, reader_of: Callable[[str], Read | None], data: bytes, _: Resources, builder: SceneBuilder
) -> None:
    """Add every model in the archive. `reader_of` gives None for a member that is not one."""
    bundle = Archive(data) if name.lower().endswith(".zip") else _Unpacked(name, data)
    for member in bundle.names:
        path = PurePosixPath(member)
        if not path.name.startswith("._") and (read := reader_of(member)) is not None:  # macOS's metadata
            builder.start_model(path.stem)
            with reported_as(BadModel, member):
                read(bundle.read(member), _Beside(bundle, member), builder)


class _Unpacked(Resources):
    """The members of a compressed tar archive, or the one file in a .bz2."""

    def __init__(self, name: str, data: bytes) -> None:
        opener = bz2.open if name.lower().endswith(".bz2") else gzip.open
        try:
            with opener(io.BytesIO(data)) as file:
                unpacked = io.BytesIO()
                while piece := file.read(2**24):
                    if unpacked.tell() + unpacked.write(piece) > MAX_UNPACKED_BYTES:
                        raise BadModel(
                            f"it unpacks to more than {MAX_UNPACKED_BYTES:,} bytes, which is the limit"
                        )
            unpacked.seek(0)
            if name.lower().endswith(".bz2") and not name.lower().endswith(".tar.bz2"):
                self._members = {name[: -len(".bz2")]: unpacked.getvalue()}
            else:
                with tarfile.open(fileobj=unpacked, mode="r:") as tar:
                    plain = [member for member in tar if member.isreg() and not member.issparse()]
                    self._members = {m.name: f.read() for m in plain if (f := tar.extractfile(m))}
        except (OSError, EOFError, zlib.error, tarfile.TarError) as error:
            raise BadModel(f"not an archive, or a damaged or truncated one ({error})") from None
        self.names = list(self._members)
        self._by_key = {member_key(name): name for name in self.names}

    def read(self, location: str) -> bytes:
        return self._members[location]

    def _locate(self, path: str) -> str | None:
        return self._by_key.get(member_key(path))


class _Beside(Resources):
    """An archive as one of its members sees it."""

    def __init__(self, bundle: Resources, member: str) -> None:
        self._bundle, self._folder = bundle, posixpath.dirname(member)

    def read(self, location: str) -> bytes:
        return self._bundle.read(location)

    def _locate(self, path: str) -> str | None:
        return self._bundle._locate(posixpath.join(self._folder, path)) or self._bundle._locate(path)
