"""A model's images, each decoded once."""

from collections.abc import Callable, Hashable

from ..decoders import decode_image
from ..errors import FileError
from ..scene.images import pixels
from ..scene.values import Array
from .builder import SceneBuilder
from .limits import MAX_IMAGE_BYTES
from .problems import BadModel, Unavailable
from .resources import Resources


class Images:
    """Gives pixels, or None and a warning for an image that is missing or unreadable.

    `beside` is the location of the file that names the images, if that is not the model itself.
    """

    def __init__(self, resources: Resources, builder: SceneBuilder, beside: str = "") -> None:
        self._resources, self._builder, self._beside = resources, builder, beside
        self._decoded: dict[Hashable, Array | None] = {}
        self._bytes = 0

    def from_file(self, reference: str, beside: str = "") -> Array | None:
        try:
            location = self._resources.find(reference, beside or self._beside)
        except Unavailable as error:
            self._leave_out(error)
            return None
        return self.from_bytes(location, repr(reference), lambda: self._resources.read(location))

    def from_bytes(self, key: Hashable, name: str, read: Callable[[], bytes]) -> Array | None:
        if key not in self._decoded:
            self._decoded[key] = None
            try:
                self._decoded[key] = image = pixels(decode_image(read(), name), name)
            except (FileError, Unavailable) as error:
                self._leave_out(error)
            else:
                self._bytes += image.nbytes
        if self._bytes > MAX_IMAGE_BYTES:
            raise BadModel(f"its images take over {MAX_IMAGE_BYTES:,} bytes once decoded, which is the limit")
        return self._decoded[key]

    def _leave_out(self, cause: Exception) -> None:
        self._builder.warn(f"a texture is left out: {cause}")
