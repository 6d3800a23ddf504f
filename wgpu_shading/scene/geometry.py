"""What meshes, point clouds and lines have in common, and the last two."""

from collections.abc import Callable, Hashable
from dataclasses import KW_ONLY
from typing import Any, ClassVar, Self, TypeVar, cast

import numpy as np

from ..errors import ArgumentError
from ..limits import MAX_TRIANGLES, MAX_VERTICES
from . import values as checks
from .colormaps import Mapped
from .host_data import MayHoldHostData, is_host_buffer, or_buffer
from .motion import Motion, Pose
from .tracking import Field
from .values import Array, optional
from .vectors import box_corners, unit
from .vertex_data import ColorsField, ValuesField, VertexField, checked_radius, extent_of, range_of

T = TypeVar("T")

_pixels = checks.number(0, 1024, open_ends=True)


def checked_positions(value: Any, name: str) -> Array:
    if getattr(value, "size", 0) > 3 * MAX_VERTICES:
        raise ArgumentError(f"{name} has {len(value):,} vertices; the limit is {MAX_VERTICES:,}")
    return checks.rows(3)(value, name)


def checked_faces(value: Any, name: str) -> Array:
    if getattr(value, "size", 0) > 3 * MAX_TRIANGLES:
        raise ArgumentError(f"{name} has {len(value):,} triangles; the limit is {MAX_TRIANGLES:,}")
    return checks.indices(3)(value, name)


def _box(value: Any, name: str) -> Array:
    box = checks.shaped(2, 3)(value, name)
    if (box[0] > box[1]).any():
        raise ArgumentError(f"{name} must be the low corner and then the high one, not {box.tolist()}")
    return box


vertex_normals = or_buffer(optional(checks.rows(3, np.float32)), 3)


# What is derived from the indices alone, and so outlasts a change of shape.
_OF_INDICES = {"largest index", "used"}


class ShapeField(Field[T]):
    """An array that a pose moves. That is done here only when somebody asks for it."""

    def __get__(self, instance: Any, owner: type | None = None) -> T:
        if instance is not None and "_unposed" in vars(instance):
            instance._take_pose()
        return super().__get__(instance, owner)

    def __set__(self, instance: Any, value: Any) -> None:
        state = vars(instance)
        if self.name not in state:  # it is being made
            return super().__set__(instance, value)
        instance.positions  # noqa: B018 (that takes the pose)
        before, layout = (
            None if self.name == "normals" and "_creases" in state else state[self.name],
            instance._layout_version,
        )
        of_indices = {key: state["_derived"][key] for key in state["_derived"].keys() & _OF_INDICES}
        super().__set__(instance, value)
        if "_motion" in state:
            rest = state["_motion"].rest
            if self.name in rest or self.name == "normals":  # the caller takes the shape over
                del state["_motion"]
        elif before is not None and extent_of(before) == extent_of(state[self.name]):
            # The first time changes how the renderer keeps the shape, and counts as a new layout.
            state["_layout_version"] = layout if instance._reshaped else instance._version
            state["_reshaped"] = True
            state["_derived"].update(of_indices)


class _Bounds(ShapeField[Array | None]):
    """Reads as the box around the vertices in use. One that was given counts only for a host's buffer."""

    def __get__(self, instance: Any, owner: type | None = None) -> Array | None:
        if instance is None or is_host_buffer(vars(instance)["positions"]):
            return super().__get__(instance, owner)
        return instance._measured_bounds()


class Geometry(MayHoldHostData):
    """Base of `Mesh`, `Points` and `Lines`. Arrays are read-only copies: assign a new one to change it."""

    positions: ShapeField[Array] = ShapeField(or_buffer(checked_positions, 3))
    _: KW_ONLY
    bounds: _Bounds = _Bounds(optional(_box), None)
    values: ValuesField = ValuesField()

    _per_vertex: ClassVar[tuple[str, ...]] = ("colors",)

    _layout_version = 0  # changes when anything but the shape does
    _reshaped = False  # whether its shape has changed since it was made
    _motion = cast("Motion | None", None)
    _mapped = cast("Mapped | None", None)  # the numbers behind its colours, if those are known
    _values_version = 0  # when its values alone last changed

    def __post_init__(self) -> None:
        self._check()

    def _changed(self) -> None:
        vars(self)["_derived"] = {}
        super()._changed()
        vars(self)["_layout_version"] = self._version
        if self._host_buffers():
            vars(self)["_reshaped"] = True  # so that kernels make what depends on the shape

    def _host_buffers(self) -> dict[str, Any]:
        state = vars(self)
        return {
            name: state[name]
            for name in ("positions", "normals", "colors", "values")
            if is_host_buffer(state.get(name))
        }

    def _require_arrays(self, purpose: str, *names: str) -> None:
        for name in self._host_buffers().keys() & names:
            kind = type(self).__name__
            raise ArgumentError(f"{purpose} needs a {kind}'s {name} on the CPU, but they are in a GPUBuffer")

    def _follow(self, motion: Motion) -> None:
        """Its arrays must be those of the motion's present pose."""
        self._motion = motion
        motion.watch(self)

    def _pose_changed(self) -> None:
        if self._motion is not None:
            layout, first = self._layout_version, not self._reshaped
            self._changed()
            vars(self).update(
                _unposed=True, _reshaped=True, _layout_version=self._version if first else layout
            )

    def _pose(self) -> Pose:
        def compute() -> Pose:
            assert self._motion is not None
            self._wind_for(pose := self._motion.pose())
            return pose

        return self._derive("pose", compute)

    def _wind_for(self, pose: Pose) -> None:
        """Only triangles have a winding."""

    def _take_pose(self) -> None:
        state = vars(self)
        del state["_unposed"]
        for name, array in state["_motion"].arrays(self._pose()).items():
            state[name] = checks.frozen(array.astype(state[name].dtype))
        if "_creases" in state:
            state["_stale_normals"] = True

    def _box(self) -> Array | None:
        """As `bounds`, but it may be larger if that saves posing the vertices."""
        if (motion := self._motion) is None or not self._reshaped:
            return self._measured_bounds()
        return self._derive("box", lambda: motion.box(self._pose()))

    def __getstate__(self) -> dict[str, Any]:
        self.positions  # noqa: B018 (that takes the pose)
        return {
            name: value
            for name, value in super().__getstate__().items()
            if name not in ("_layout_version", "_values_version")
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        if self._motion is not None:
            self._motion.watch(self)

    def _derive(self, key: Hashable, compute: Callable[[], T]) -> T:
        """Keep the result of `compute` until the next change."""
        derived = vars(self)["_derived"]
        if key not in derived:
            self._check()
            derived[key] = compute()
        return derived[key]

    def _check(self) -> None:
        """Check that the arrays fit each other. They may not, between two assignments."""
        if is_host_buffer(vars(self)["positions"]) and vars(self)["bounds"] is None:
            raise ArgumentError(
                "positions in a GPUBuffer need bounds=(low, high): a box that they stay within"
            )
        self._check_lengths(self._per_vertex, "positions", self._vertex_count())

    def _check_lengths(self, names: tuple[str, ...], other: str, count: int) -> None:
        for name in names:
            if is_host_buffer(array := vars(self)[name]):
                if array.size not in (
                    sizes := [
                        4 * count * width for width in {"colors": (3, 4), "values": (1,)}.get(name, (3,))
                    ]
                ):
                    needed = " or ".join(map(str, sizes))
                    raise ArgumentError(
                        f"the buffer for {name} has {array.size} bytes, but {count} positions need {needed}"
                    )
            elif isinstance(array, np.ndarray) and len(array) != count:
                in_file = vars(self).get("_source_count", count) if other == "positions" else count
                hint = f", and the file has {in_file} vertices" * (in_file != count)
                raise ArgumentError(f"{name} has {len(array)} rows, but {other} has {count}{hint}")

    def _check_indices(self, name: str) -> None:
        array, count = vars(self)[name], self._vertex_count()
        if array.size and (largest := self._largest_index(array)) >= count:
            raise ArgumentError(f"{name} has index {largest}, out of range for {count} positions")

    def _largest_index(self, array: Array) -> int:
        derived = vars(self)["_derived"]
        if "largest index" not in derived:
            derived["largest index"] = int(array.max())
        return derived["largest index"]

    def _vertex_count(self) -> int:
        positions = vars(self)["positions"]
        return positions.size // 12 if is_host_buffer(positions) else len(positions)

    def _indices(self) -> Array | None:
        return None

    def _radii(self) -> Array | None:
        """For each vertex, if it is of spheres or tubes."""
        radius = vars(self).get("radius")
        return None if radius is None else np.broadcast_to(radius, self._vertex_count())

    def _numbers(self) -> Any:
        """Those that a colour map can take: its `values` or `face_values`, or those behind its colours."""
        state = vars(self)
        given = (state.get("values"), state.get("face_values"), self._mapped and self._mapped.numbers)
        return next((each for each in given if each is not None), None)

    def _value_range(self) -> tuple[float, float] | None:
        derived, numbers = vars(self)["_derived"], self._numbers()
        if derived.get("range", (self,))[0] is not numbers:
            derived["range"] = numbers, range_of(numbers)
        return derived["range"][1]

    def _drawn_positions(self) -> Array:
        """The positions that some primitive uses, or the corners of a box around them."""
        if is_host_buffer(vars(self)["positions"]):
            return self._derive("drawn", lambda: box_corners(*vars(self)["bounds"]))

        def used() -> Array | None:
            if (indices := self._indices()) is None:
                return None
            mask = np.zeros(len(self.positions), dtype=bool)
            mask[indices] = True
            return None if mask.all() else mask

        mask = self._derive("used", used)
        return self._derive("drawn", lambda: self.positions if mask is None else self.positions[mask])

    def _drawn_radii(self) -> Array | None:
        """For each of `_drawn_positions`."""
        if (radii := self._radii()) is None or len(points := self._drawn_positions()) == len(radii):
            return radii
        used = vars(self)["_derived"].get("used")
        return np.full(len(points), radii.max()) if used is None else radii[used]

    def _measured_bounds(self) -> Array | None:
        def compute() -> Array | None:
            points, radii = self._drawn_positions(), self._drawn_radii()
            if not len(points):
                return None
            lows, highs = (points.T,) * 2 if radii is None else (points.T - radii, points.T + radii)
            return checks.frozen(np.array([[c.min() for c in lows], [c.max() for c in highs]]))

        return self._derive("bounds", compute)

    @property
    def source_vertices(self) -> Array | None:
        """Each vertex's index in the file that it was loaded from, counted from 0.

        `load` drops unused vertices, and splits others at creases and seams. So index an array that has a row
        for each of the file's vertices with this, to line it up with `positions`. `values` and `colors` do
        that by themselves. The index counts within a glTF primitive, a COLLADA source or a 3MF object, and
        otherwise through the file. For STL, which repeats a vertex for each facet, it is that of the first
        copy.

        It is None for geometry that you built, and for a drawing with arcs or splines.
        """
        sources = vars(self).get("_source_vertices")
        return sources if sources is not None and len(sources) == self._vertex_count() else None

    def _remember_sources(self, sources: Array, count: int | None = None) -> Self:
        """`count` is the number of the file's vertices."""
        vars(self)["_source_count"] = count or (int(sources.max()) + 1 if len(sources) else 0)
        vars(self)["_source_vertices"] = checks.frozen(sources.astype(np.int32, copy=False))
        return self

    def _translucent(self) -> bool:
        arrays = [vars(self).get(name) for name in ("colors", "face_colors")]
        return self._derive(
            "translucent", lambda: any(isinstance(a, np.ndarray) and (a[:, 3] < 1).any() for a in arrays)
        )


class Points(Geometry):
    """A point cloud, drawn as discs that have one size on the screen, or with a `radius` as spheres.

    Points are lit if they have `normals` and a material that reflects light, on the side that is seen. `load`
    gives them an `UnlitMaterial`, so assign a lit one, or set `eye_dome`, to show a scan's shape.

    Args:
        positions: An (N, 3) array of the points. These, `colors` and `normals` can also be a
            `wgpu.GPUBuffer`, as for a `Mesh`.
        colors: An (N, 3) or (N, 4) array of colours, which multiply the material's. Floats are linear, from 0
            to 1, and uint8 is sRGB. The default is None.
        size: Each disc's diameter in pixels, up to 1,024. The default is 3.
        normals: An (N, 3) array of directions. The default is None, which leaves the points unlit.
        eye_dome: Whether to darken points that are not lit where they lie behind their neighbours in the
            picture (eye-dome lighting). The default is False.
        radius: One radius, or one for each point, in the units of `positions`. The points are then exact
            spheres, which take any material, cast shadows and are path traced. `size`, `normals` and
            `eye_dome` do not apply to those. The default is None, for discs.
        values: A number for each point, for the material's `color_map`. The default is None.
        bounds: As for a `Mesh`. The default is None.

    Examples:
        >>> import numpy as np
        >>> import wgpu_shading as ws
        >>> positions = np.random.default_rng(0).normal(size=(1000, 3))
        >>> cloud = ws.Points(positions, colors=ws.colormap(positions[:, 1]), size=5)
        >>> instance = ws.Scene().add(cloud)
    """

    _: KW_ONLY
    colors: ColorsField = ColorsField()
    size: Field[float] = Field(_pixels, 3.0)
    normals: Field[Array | None] = Field(vertex_normals, None)
    eye_dome: Field[bool] = Field(checks.flag, False)
    radius: VertexField = VertexField(optional(checked_radius), None)

    _per_vertex: ClassVar[tuple[str, ...]] = ("colors", "normals", "values", "radius")

    def _unit_normals(self) -> Array:
        assert self.normals is not None
        return unit(self.normals.astype(float))


class Lines(Geometry):
    """Straight segments between pairs of vertices, unlit and of one width on the screen, or round tubes.

    Args:
        positions: An (N, 3) array of the vertices.
        segments: An (M, 2) array of integers, with the two vertices of each segment.
        colors: An (N, 3) or (N, 4) array with a colour for each vertex, which multiplies the material's.
            Floats are linear, from 0 to 1, and uint8 is sRGB. The default is None.
        width: The width in pixels, up to 1,024. The default is 1.5.
        radius: One radius, or one for each vertex, in the units of `positions`. The segments are then exact
            tubes with round ends, which take any material, cast shadows and are path traced. The default is
            None, for lines of that `width`.
        values: A number for each vertex, for the material's `color_map`. The default is None.
        bounds: As for a `Mesh`. The default is None.

    Examples:
        >>> import wgpu_shading as ws
        >>> corners = [(0, 0, 0), (1, 0, 0), (0, 1, 0)]
        >>> outline = ws.Lines(corners, [(0, 1), (1, 2), (2, 0)], width=3)
        >>> instance = ws.Scene().add(outline, ws.UnlitMaterial("orange"))
    """

    segments: Field[Array] = Field(checks.indices(2))
    _: KW_ONLY
    colors: ColorsField = ColorsField()
    width: Field[float] = Field(_pixels, 1.5)
    radius: VertexField = VertexField(optional(checked_radius), None)

    _per_vertex: ClassVar[tuple[str, ...]] = ("colors", "values", "radius")

    def _check(self) -> None:
        super()._check()
        self._check_indices("segments")

    def _indices(self) -> Array:
        return self.segments
