"""A renderer on wgpu with microfacet BRDFs, automatic shadows and exact transparency.

The public interface is what `__all__` lists, and `wgpu_shading.testing`. Other modules may change.
"""

import importlib.util
from typing import Any

import lazy_loader

__version__ = "0.2.0"

# Each name in __init__.pyi is imported when it is first used. So a program that only builds scenes does not
# load wgpu, and the command can handle Ctrl-C before any slow import.
_public, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
__all__.remove("testing")


def __getattr__(name: str) -> Any:
    is_module = name.isidentifier() and name[0] != "_" and importlib.util.find_spec(f"{__name__}.{name}")
    return importlib.import_module(f".{name}", __name__) if is_module else _public(name)
