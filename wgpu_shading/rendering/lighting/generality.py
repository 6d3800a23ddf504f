"""Chooses between a shader that is specialised for a frame's very lights, and a general one for any.

On lavapipe a branch that is not taken still costs its time, so the general shader is the slower to run. But
a specialised one takes as long to compile as many frames take to draw. Both give the same picture, and the
choice rests on the frames that were drawn, never on a clock.
"""

from collections.abc import Hashable
from typing import NamedTuple

from ...gpu.caches import BoundedCache
from ..batching.batches import Batch
from ..batching.packed_scene import PackedScene

# How many arrangements of lights get shaders of their own at once.
FREE_ARRANGEMENTS = 2
# After this many pixels, the general shader has lost about the time that compiling would take.
PIXELS_TO_SETTLE = 20_000_000


class Generality(NamedTuple):
    """What a general shader has room for, beside any punctual and ambient lights."""

    wide_lights: bool = False
    shadows: bool = False


def room_for(count: int) -> int:
    """An array's length in a general shader."""
    return max(1 << (count - 1).bit_length(), 4)


def stand_in_size(size: tuple[int, int]) -> tuple[int, int]:
    """For a texture that is bound but unused. Lavapipe compiles anew if a side becomes a power of two."""
    return 4 - (size[0].bit_count() > 1), 4 - (size[1].bit_count() > 1)


class _Past:
    """The lights that one set of materials has been drawn under."""

    def __init__(self) -> None:
        self.seen, self.arrangements = Generality(), 0
        self.pixels_left = BoundedCache(256)  # for each arrangement, until it has settled


def _look(batch: Batch) -> Hashable:
    kind, roles = batch.key.kind, tuple(role for role, _ in batch.textures.textures)
    return (
        kind.model,
        kind.constants,
        roles,
        batch.key.shading,
        batch.key.cull,
        batch.solid,
        batch.blended,
        batch.mark_ends,
    )


class LightingHistory:
    def __init__(self) -> None:
        self._pasts = BoundedCache(64)

    def generality(
        self, scene: PackedScene, setting: Hashable, arrangement: Hashable, needs: Generality, pixels: int
    ) -> Generality | None:
        """None for specialised shaders. They differ by the lights' `arrangement`, and all do by `setting`."""
        looks = scene.per_layout("looks", lambda: frozenset(_look(b) for b in scene.batches if b.lit))
        past = self._pasts.get((looks, setting), _Past)
        past.seen = Generality(*map(max, past.seen, needs))

        def first_met() -> list[int]:
            past.arrangements += 1
            return [0 if past.arrangements <= FREE_ARRANGEMENTS else PIXELS_TO_SETTLE]

        left = past.pixels_left.get(arrangement, first_met)
        if left[0] <= 0:
            return None
        left[0] -= pixels
        return past.seen
