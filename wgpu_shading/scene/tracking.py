"""Checked attributes, and word of their changes for whoever keeps a copy of the scene."""

import difflib
import itertools
import weakref
from collections.abc import Callable
from dataclasses import MISSING, dataclass, fields
from typing import Any, Generic, TypeVar, dataclass_transform

import numpy as np

from ..errors import NoSuchAttribute
from .values import frozen

T = TypeVar("T")

_versions = itertools.count(1)


class Inbox(dict["Tracked", None]):
    """The objects that changed since their watcher last looked, in order."""

    def take(self) -> list["Tracked"]:
        """Empty it, and lose nothing that another thread adds meanwhile."""
        taken = list(self)
        for item in taken:
            del self[item]
        return taken


class Field(Generic[T]):
    """An attribute that `convert(value, name)` checks, and whose assignment counts as a change."""

    def __init__(self, convert: Callable[[Any, str], T], default: Any = MISSING) -> None:
        self.convert = convert
        self.default = default

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name
        self.converted_default = MISSING if self.default is MISSING else self.convert(self.default, name)

    def __get__(self, instance: Any, owner: type | None = None) -> T:
        if instance is not None:
            return instance.__dict__[self.name]
        if self.default is MISSING:  # how dataclasses learn that the argument is required
            raise AttributeError(self.name)
        return self.default

    def __set__(self, instance: Any, value: Any) -> None:
        is_default = value is self.default
        instance.__dict__[self.name] = (
            self.converted_default if is_default else self.convert(value, self.name)
        )
        instance._changed()


def refuse_attribute(owner: object, name: str) -> None:
    """A misspelt attribute would otherwise be stored, and change nothing. A user's subclass may have more."""
    if type(owner).__module__.startswith("wgpu_shading."):
        known = [each for each in dir(type(owner)) if each[0] != "_"]
        close = [each for each in known if each == f"base_{name}"] or difflib.get_close_matches(
            name, known, n=1
        )
        hint = f": did you mean {close[0]!r}?" if close else ""
        raise NoSuchAttribute(f"{type(owner).__name__} has no attribute {name!r}{hint}")


@dataclass_transform(eq_default=False)
class Tracked:
    """Base of scene objects. Each subclass is a dataclass of its `Field`s."""

    _version = 0
    _assignable = frozenset[str]()
    _watchers: tuple[weakref.ref[Inbox], ...]
    _watchers = ()

    def __init_subclass__(cls) -> None:
        annotations = dict(cls.__annotations__)
        for name, value in vars(cls).items():
            if isinstance(value, Field):
                annotations.setdefault(name, Any)
        cls.__annotations__ = annotations
        cls._assignable = frozenset(name for name in dir(cls) if name[0] != "_")
        dataclass(cls, eq=False, repr=False, init="__init__" not in vars(cls))  # type: ignore[call-overload]

    def __setattr__(self, name: str, value: Any) -> None:
        if name not in self._assignable and name[0] != "_":
            refuse_attribute(self, name)
        object.__setattr__(self, name, value)

    def _changed(self) -> None:
        self.__dict__["_version"] = next(_versions)
        for watcher in self._watchers:
            if (inbox := watcher()) is not None:
                inbox[self] = None

    def _watch(self, inbox: Inbox) -> None:
        others = (w for w in self._watchers if w() is not None and w() is not inbox)
        self._watchers = (*others, weakref.ref(inbox))

    def __getstate__(self) -> dict[str, Any]:
        return {k: v for k, v in vars(self).items() if k not in ("_watchers", "_version", "_derived")}

    def __setstate__(self, state: dict[str, Any]) -> None:
        # An object that an earlier release pickled lacks the attributes that were added since.
        for field in fields(self):  # type: ignore[arg-type]
            if field.name not in state and field.default is not MISSING:
                setattr(self, field.name, field.default)
        # Copying and unpickling make arrays writeable, and an edit of one would go unseen.
        vars(self).update({k: frozen(v) if isinstance(v, np.ndarray) else v for k, v in state.items()})
        self._changed()

    def __repr__(self) -> str:
        shown = []
        for field in fields(self):  # type: ignore[arg-type]
            value = vars(self).get(field.name)
            if isinstance(value, np.ndarray):
                shown.append(
                    f"{field.name}={value.round(4).tolist() if value.size <= 4 else list(value.shape)}"
                )
            elif value is not None and not field.kw_only:
                shown.append(f"{field.name}={value!r}")
        return f"{type(self).__name__}({', '.join(shown)})"
