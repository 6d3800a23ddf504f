"""glTF 2 and GLB."""

from .reader import read

__all__ = ["read"]
