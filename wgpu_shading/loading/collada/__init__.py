"""COLLADA, plain or zipped."""

from .reader import read

__all__ = ["read"]
