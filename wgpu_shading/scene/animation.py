"""Animation clips, and what they move."""

from collections.abc import Callable, Container, Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ..errors import ArgumentError
from .cameras import LookAtCamera
from .instance import Instance
from .lights import DirectionalLight, PointLight, SpotLight
from .motion import MorphWeights
from .nodes import SceneNode, world_transforms
from .rotations import slerp
from .tracking import Tracked
from .values import Array
from .vectors import unit

PATHS = ("translation", "rotation", "scale")


@dataclass(eq=False)
class Binding:
    """An attribute of its `owners` that clips drive. `convert` makes it from one or more animated values."""

    owners: list[Tracked]
    attribute: str
    convert: Callable[..., Any]

    def assign(self, inputs: Iterable[Array]) -> None:
        value = self.convert(*map(np.squeeze, inputs))
        for owner in self.owners:
            if not np.array_equal(getattr(owner, self.attribute), value):  # a change costs the renderer work
                setattr(owner, self.attribute, value)


Target = SceneNode | MorphWeights | Binding


class Channel(NamedTuple):
    target: Target
    path: str  # one of `PATHS`, "weights", or the name of a binding's input
    interpolation: str  # "step", "linear" or "cubic"
    times: Array
    # A row for each time. For "cubic" it has three: the slope in, the value and the slope out.
    keys: Array
    limits: tuple[float, float] | None = None  # a spline can overshoot what an attribute takes
    element: int | None = None  # if it drives only one of the weights

    def applied(self, before: Array, time: float) -> Array:
        value = self.at(time) if self.limits is None else self.at(time).clip(*self.limits)
        return (
            value if self.element is None else np.where(np.arange(len(before)) == self.element, value, before)
        )

    def at(self, time: float) -> Array:
        values = self.keys[:, 1] if self.interpolation == "cubic" else self.keys
        # Files round times to float32, and a cut at 0.1 s must not come after `pose(0.1)`.
        # Of two keys with one time, which make a cut, the second holds from then on.
        key = int(self.times.searchsorted(np.float32(time), side="right")) - 1
        if not 0 <= key < len(self.times) - 1 or self.interpolation == "step":
            return values[max(key, 0)]
        span = self.times[key + 1] - self.times[key]
        t, (first, second) = max(time - self.times[key], 0) / span, values[key : key + 2]
        if self.interpolation == "linear":
            is_quaternion = self.path == "rotation" and isinstance(self.target, SceneNode)
            return slerp(first, second, t) if is_quaternion else first + t * (second - first)
        slopes = (1 - t) * self.keys[key, 2] - t * self.keys[key + 1, 0]
        return first + t * t * (3 - 2 * t) * (second - first) + span * t * (1 - t) * slopes


@dataclass(eq=False)
class Rig:
    """All that one file's clips move. The followers take their places from nodes without hanging there."""

    rest: dict[Target, dict[str, Array]] = field(default_factory=dict)
    instances: list[tuple[Instance, SceneNode]] = field(default_factory=list)
    aimed: list[tuple[Any, SceneNode]] = field(default_factory=list)  # lights and cameras
    posed: "tuple[Animation, float] | None" = None
    shown: list[tuple[SceneNode, SceneNode]] = field(
        default_factory=list
    )  # these follow only a node's visibility

    def bindings(self) -> list[Binding]:
        return [target for target in self.rest if isinstance(target, Binding)]

    def drive_copies(self, copies: Iterable[tuple[Tracked, Tracked]], fixed: Container[str] = ()) -> None:
        """Animate each (original, copy) alike, except in the `fixed` attributes."""
        pairs = dict.fromkeys(copies)
        for binding in self.bindings():
            if binding.attribute not in fixed:
                binding.owners += [copy for original, copy in pairs if original in binding.owners]

    def moving(self) -> set[SceneNode]:
        return _subtrees(self.rest)

    def toggled(self) -> set[SceneNode]:
        """What some clip shows or hides."""
        return _subtrees(owner for binding in self.bindings() for owner in binding.owners)

    def states(self, posed: "tuple[Animation, float] | None") -> dict[Target, dict[str, Array]]:
        """Whatever the clip leaves alone goes back to rest."""
        states = {target: dict(paths) for target, paths in self.rest.items()}
        for channel in posed[0]._channels if posed else ():
            assert posed is not None
            state = states[channel.target]
            state[channel.path] = channel.applied(state[channel.path], posed[1])
        return states

    def apply(self, posed: "tuple[Animation, float] | None") -> None:
        for target, state in self.states(posed).items():
            if isinstance(target, MorphWeights):
                target.assign(state["weights"])
            elif isinstance(target, Binding):
                target.assign(state.values())
            else:
                target._compose(state["translation"], unit(state["rotation"]), state["scale"])
        for (instance, _), world in zip(
            self.instances, world_transforms([n for _, n in self.instances]), strict=True
        ):
            instance.transform = world
        for follower, node in self.aimed:
            _aim(follower, node.world_transform)
        for follower, node in self.shown:
            if follower.visible != node._is_shown():
                follower.visible = not follower.visible
        self.posed = posed

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({"shown": []} | state)  # an earlier release's pickles lack it


def _subtrees(roots: Iterable[object]) -> set[SceneNode]:
    nodes: set[SceneNode] = set()
    for root in roots:
        if isinstance(root, SceneNode) and root not in nodes:
            nodes.update(root._subtree())
    return nodes


def _aim(follower: Any, world: Array) -> None:
    """Along −Z. One that a scale of 0 leaves no direction keeps the one that it has."""
    position, forward, up = world[:3, 3], unit(-world[:3, 2]), unit(world[:3, 1])
    if isinstance(follower, LookAtCamera):
        assert follower.position is not None and follower.target is not None
        ahead = follower.target - follower.position
        if forward.any() and up.any():
            ahead, follower.up = forward * np.linalg.norm(ahead), up
        follower.position, follower.target = position, position + ahead
    if isinstance(follower, PointLight | SpotLight):
        follower.position = position
    if isinstance(follower, DirectionalLight | SpotLight) and forward.any():
        follower.direction = forward


class Animation:
    """A clip of a glTF file, which `Scene.pose` plays.

    `load` makes the clips, and `Scene.animations` lists them.

    Attributes:
        name: The clip's name in the file, or "" if it has none.
        duration: The time of its last key, in seconds.

    Examples:
        >>> import wgpu_shading as ws
        >>> robot = ws.load("robot.glb")
        >>> walk = robot.animations[0]
        >>> walk.name, walk.duration
        ('Walk', 2.0)
        >>> robot.pose(walk.duration / 2, walk)
    """

    def __init__(self, name: str, channels: list[Channel], rig: Rig) -> None:
        self.name, self._channels, self._rig = name, channels, rig
        self.duration = max((float(channel.times[-1]) for channel in channels), default=0.0)

    def __repr__(self) -> str:
        return f"<Animation {self.name!r} of {self.duration:g} s>"


def chosen_clips(clips: tuple[Animation, ...], wanted: Any) -> list[Animation]:
    """By itself, its index or its name. A name gives the first clip of each rig that has one."""
    if isinstance(wanted, int | np.integer) and -len(clips) <= wanted < len(clips):
        return [clips[wanted]]
    found = {
        clip._rig: clip
        for clip in reversed(clips)
        if clip is wanted or (isinstance(wanted, str) and clip.name == wanted)
    }
    if not found:
        known = ", ".join(f"{index} {clip.name!r}" for index, clip in enumerate(clips))
        raise ArgumentError(f"there is no animation {wanted!r}: the scene has {known or 'none'}")
    return list(found.values())
