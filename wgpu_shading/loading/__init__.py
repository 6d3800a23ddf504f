"""Files and trimesh objects to scenes."""

from .dispatch import SUFFIXES, load

__all__ = ["SUFFIXES", "load"]
