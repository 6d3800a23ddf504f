"""What a shader is given: features, which specialise it, and resources for its bindings."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, fields
from typing import Any, NamedTuple, dataclass_transform


@dataclass_transform(frozen_default=True)
class Features:
    """Base of the groups of features. Each subclass is a frozen dataclass.

    WGSL knows each field by its name in capitals: composer.py says what it can do with them.
    """

    def __init_subclass__(cls) -> None:
        cls.__doc__ = cls.__doc__ or cls.__name__  # or one is made from its signature, which slows the import
        # Each method that is generated for each group slows it too, so only mypy holds them to be frozen.
        dataclass(eq=False, repr=False)(cls)

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self.__dict__ == other.__dict__

    def __hash__(self) -> int:
        return hash(tuple(self.__dict__.values()))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({vars(self)})"

    def named(self) -> Iterator[tuple[str, Any]]:
        return ((field.name.upper(), getattr(self, field.name)) for field in fields(self))  # type: ignore[arg-type]


class ShaderInputs(NamedTuple):
    """A frozen, hashable value. `a | b` has all of both."""

    features: tuple[Features, ...] = ()
    resources: tuple[tuple[str, Hashable], ...] = ()

    def __or__(self, other: "ShaderInputs") -> "ShaderInputs":
        return ShaderInputs(self.features + other.features, self.resources + other.resources)


def shader_inputs(*features: Features, **resources: Hashable) -> ShaderInputs:
    """Each resource is named as the WGSL variable that it is bound to. Those that are None are left out."""
    return ShaderInputs(features, tuple(item for item in resources.items() if item[1] is not None))
