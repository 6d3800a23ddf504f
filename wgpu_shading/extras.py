"""The packages of the extras, which an install may lack."""

from importlib.util import find_spec


def how_to_install(extra: str) -> str:
    return f"install the `{extra}` extra (pip install 'wgpu-shading[{extra}]')"


INSTALL = how_to_install("formats")


def is_installed(module: str) -> bool:
    try:
        return find_spec(module) is not None
    except ImportError:  # its parent is missing
        return False
