"""Caches that let go of GPU resources by themselves. wgpu frees what submitted work no longer needs."""

import weakref
from collections.abc import Callable, Hashable
from typing import Any, Generic, TypeVar

T = TypeVar("T")


class Kept(Generic[T]):
    """One value, which is kept for as long as its version stays and each frame asks for it."""

    def __init__(self) -> None:
        self._entry: tuple[object, T] | None = None
        self._used = False

    def get(self, version: object, make: Callable[[], T]) -> T:
        if self._entry is None or self._entry[0] != version:
            self._entry = None  # so that the two are never held at once
            self._entry = version, make()
        self._used = True
        return self._entry[1]

    def end_frame(self) -> None:
        self._entry, self._used = self._entry if self._used else None, False


class RecentCache:
    """Keeps what was asked for in the last few frames."""

    def __init__(self, frames: int) -> None:
        self._frames = frames
        self._now = 0
        self._entries: dict[Hashable, list[Any]] = {}

    def get(self, key: Hashable, make: Callable[[], T], version: object = None) -> T:
        """The value under `key`, made anew if there is none or it is of another `version`."""
        entry = self._entries.get(key)
        if entry is None or entry[1] != version:
            entry = None
            self._entries.pop(key, None)
            entry = self._entries[key] = [make(), version, 0]
        entry[2] = self._now
        return entry[0]

    def next_frame(self) -> None:
        self._now += 1
        self._entries = {k: e for k, e in self._entries.items() if self._now - e[2] <= self._frames}


class LifetimeCache:
    """Keeps values for as long as the object that they were made from lives, and has that version."""

    def __init__(self) -> None:
        self._owners: dict[int, tuple[weakref.ref[Any], object, dict[Hashable, Any]]] = {}

    def get(self, owner: object, key: Hashable, make: Callable[[], T], version: object = None) -> T:
        identity, cache = id(owner), weakref.ref(self)

        def forget(_: object) -> None:
            if (alive := cache()) is not None:
                alive._owners.pop(identity, None)

        if identity not in self._owners or self._owners[identity][1] != version:
            self._owners[identity] = (weakref.ref(owner, forget), version, {})
        values = self._owners[identity][2]
        if key not in values:
            values[key] = make()
        return values[key]


class BoundedCache:
    """Keeps the `capacity` values that were asked for last."""

    def __init__(self, capacity: int) -> None:
        self._capacity = capacity
        self._values: dict[Hashable, Any] = {}

    def __len__(self) -> int:
        return len(self._values)

    def get(self, key: Hashable, make: Callable[[], T]) -> T:
        value = self._values.pop(key, None) or make()
        self._values[key] = value  # the most recent comes last
        self.trim(self._capacity)
        return value

    def trim(self, count: int) -> None:
        while len(self._values) > count:
            del self._values[next(iter(self._values))]
