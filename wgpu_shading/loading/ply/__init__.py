"""PLY, binary and ASCII."""

from .reader import read
from .syntax import check_header

__all__ = ["check_header", "read"]
