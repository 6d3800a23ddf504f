"""Wavefront OBJ and MTL."""

from .reader import read

__all__ = ["read"]
