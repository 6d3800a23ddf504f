"""PLY, binary and ASCII."""

from .reader import read

__all__ = ["read"]
