"""Files and trimesh objects to scenes."""

from .dispatch import load
from .formats import SUFFIXES

__all__ = ["SUFFIXES", "load"]
