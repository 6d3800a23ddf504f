"""An interactive view of a scene, in a window or on a canvas of the caller's."""

from .controller import OrbitController
from .viewer import Viewer
from .window import show

__all__ = ["OrbitController", "Viewer", "show"]
