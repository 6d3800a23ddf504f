"""The packages of the extras, which an install may lack."""

from importlib.util import find_spec

from .errors import ShadingError


def how_to_install(extra: str) -> str:
    return f"install the `{extra}` extra (pip install 'wgpu-shading[{extra}]')"


INSTALL = how_to_install("formats")


def is_installed(module: str) -> bool:
    try:
        return find_spec(module) is not None
    except ImportError:  # its parent is missing
        return False


def require(module: str, extra: str, purpose: str) -> None:
    if not is_installed(module):
        raise ShadingError(f"{purpose} needs {module}: {how_to_install(extra)}")
