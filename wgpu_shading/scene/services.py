"""Conveniences of scene objects that the layers above carry out. The package's `__init__` connects them."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .values import Array

# (an image file's contents, its name) to pixels
decode_image: Callable[[bytes, str], "Array"]
# a `trimesh.Trimesh` to a `Mesh`
mesh_from_trimesh: Callable[[Any], Any]
# (material, l, v) to f(l, v)
evaluate_brdf: Callable[[Any, Any, Any], "Array"]
