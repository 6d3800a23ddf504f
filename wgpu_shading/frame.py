"""The images of one rendered frame."""

from typing import Any

import numpy as np

from .errors import NoSuchAttribute
from .files import PathLike, checked_path, write_bytes
from .frame_files import encode_output, encode_picture
from .outputs import OUTPUTS, offered_outputs
from .scene import values
from .scene.cameras import FrameCamera, Size
from .scene.values import Array


def save_picture(rgba: Array, path: PathLike) -> None:
    Frame(color=rgba).save(path)


class Frame:
    """The images of one rendered frame, as NumPy arrays with the top row first.

    Each but `color` exists only if it was named in `outputs`. Those from `depth` on describe the nearest
    surface at each pixel's centre, transparent or not, and are never blended. They are 0 where there is none.

    Args:
        **images: The arrays, by name. `render` makes frames for you.

    Attributes:
        color: H×W×4 uint8: sRGB with straight alpha.
        linear: H×W×4 float32: radiance before exposure and tone mapping, with straight alpha.
        ambient: H×W×3 float32: the part of that radiance that ambient lights give. This and the next three
            are premultiplied by alpha, and add up to `linear` on opaque surfaces without fog.
        diffuse: H×W×3 float32: what the BRDF's diffuse part reflects of all other light.
        specular: H×W×3 float32: what its specular part reflects of that.
        emission: H×W×3 float32: the surface's own light, and the colour of an unlit one.
        layers: H×W uint32: how many transparent surfaces are composited. A path-traced frame has none.
        depth: H×W float32: the distance along the view axis, in world units.
        normal: H×W×3 float32: the unit normal in world space, on the side that is seen.
        ids: H×W uint32: `Instance.id`.
        labels: H×W uint32: the instance's `label`, or the one that it inherits.
        position: H×W×3 float32: the point in the world.
        uv: H×W×2 float32: the mesh's `uvs`, with no texture's transform.
        albedo: H×W×3 float32: the material's main colour, with its texture and vertex colours. It is linear.
        face: H×W int32: the row of `mesh.faces`, or the point's or the segment's number. It is −1 for none.
        barycentric: H×W×3 float32: the weights of that face's vertices, in the row's order.
        flow: H×W×2 float32: the point at (x, y) was at (x, y) + `flow[y, x]` in the `previous` frame. It is
            NaN if the point was behind that frame's camera.

    Examples:
        >>> frame = ws.render(ws.load("model.glb"), size=(64, 48), outputs=("ids",))
        >>> mask = frame.ids > 0
    """

    # Slots, so that `vars` has only the images.
    __slots__ = ("__dict__", "__weakref__", "_matrices", "_moment")
    _matrices: tuple[Array, Array, Array | None]  # the view, the projection and the distortion
    _moment: Any  # where the scene's instances were, if it has flow

    def __init__(self, **images: Array) -> None:
        vars(self).update(images)

    @property
    def camera(self) -> FrameCamera:
        """The camera as it was used, with whatever was left to be chosen filled in.

        It is a `MatrixCamera` that also has OpenCV's `R`, `t` and `distortion`, and in perspective `K`. Its
        depth is reversed, with 1 at the near plane, unless the matrices were yours.
        """
        return FrameCamera(*self._matrices[:2], self._size, self._matrices[2])

    @property
    def _size(self) -> Size:
        height, width = next(iter(vars(self).values())).shape[:2]
        return width, height

    def __getattr__(self, name: str) -> Array:
        if name == "color":
            raise NoSuchAttribute("this frame has no color, since it was rendered with color=False")
        if name in OUTPUTS:
            raise NoSuchAttribute(f"this frame has no {name}: render with outputs=('color', {name!r})")
        raise AttributeError(f"a Frame has no attribute {name!r}")

    def boxes(self, output: str = "ids") -> dict[int, tuple[int, int, int, int]]:
        """Find the box around what is seen of each instance or label.

        Args:
            output: "ids" (the default) or "labels". The frame must have it.

        Returns:
            For each id or label but 0: (left, top, right, bottom) in pixels. Right and bottom are exclusive.

        Examples:
            >>> frame = ws.render(ws.load("model.glb"), size=(64, 48), outputs=("ids",))
            >>> left, top, right, bottom = frame.boxes()[1]
            >>> crop = frame.color[top:bottom, left:right]
        """
        image = getattr(self, values.choice("ids", "labels")(output, "output"))
        # Only the ends of each row's runs matter.
        steps = np.diff(image, axis=1, prepend=0, append=0) != 0
        rows, columns = np.nonzero((steps[:, :-1] | steps[:, 1:]) & (image != 0))
        order = np.argsort(image[rows, columns])
        numbers, firsts = np.unique(image[rows, columns][order], return_index=True)
        pixels = np.column_stack([columns, rows])[order]
        boxes = np.hstack([np.minimum.reduceat(pixels, firsts), np.maximum.reduceat(pixels, firsts) + 1])
        return dict(zip(numbers.tolist(), map(tuple, boxes.tolist()), strict=True))

    def save(self, path: PathLike, output: str = "color", *, dpi: float | None = None) -> None:
        """Write one of the images to a file, whose suffix chooses the format.

        Every output can be NumPy's .npy, or EXR. `color` can be PNG, JPEG, WebP, TIFF or BMP, and its EXR has
        `linear` and all the frame's other outputs. As PNG, `depth` is 16-bit millimetres for a scene in
        metres, `ids`, `labels` and `layers` are 16-bit, `normal` runs from −1 to 1 and `albedo` is sRGB.
        `flow` can be Middlebury's .flo.

        Args:
            path: The file. JPEG and BMP get a white background.
            output: Which image. The default is "color".
            dpi: The pixels for each inch, which a colour picture in PNG, JPEG, TIFF or BMP then records for
                print. The default is None.

        Raises:
            ArgumentError: The frame lacks that output, or the format cannot hold it.
            FileError: The file cannot be written. An existing one is left whole.

        Examples:
            >>> frame = ws.render(ws.load("model.glb"), size=(64, 48), outputs=("depth",))
            >>> frame.save("picture.png")
            >>> frame.save("depth.png", output="depth")
        """
        values.choice(*offered_outputs())(output, "output")
        checked_path(path)
        write_bytes(
            path,
            encode_output(vars(self), output, path, values.optional(values.number(1, 65535))(dpi, "dpi")),
        )

    def _repr_png_(self) -> bytes | None:
        return encode_picture(self.color, "PNG") if "color" in vars(self) else None

    def __repr__(self) -> str:
        return f"<Frame {self._size[0]}×{self._size[1]} with {', '.join(vars(self))}>"
