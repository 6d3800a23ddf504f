"""The packages of the `formats` extra, which an install may lack."""

from importlib.util import find_spec

INSTALL = "install the `formats` extra (pip install 'wgpu-shading[formats]')"


def is_installed(module: str) -> bool:
    try:
        return find_spec(module) is not None
    except ImportError:  # its parent is missing
        return False
