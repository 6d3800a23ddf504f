"""Finds the models in a folder."""

import os
from pathlib import Path

from ..errors import ArgumentError
from ..loading.formats import OTHER_MODEL_SUFFIXES, SUFFIXES
from ..loading.trimesh.files import missing_packages

_SEARCHED = (*SUFFIXES, *OTHER_MODEL_SUFFIXES)


def search(folder: Path, passed_over: dict[str, list[str]]) -> list[Path]:
    """The models under a folder, also by way of links. `._NAME` is macOS's metadata, not a model."""
    found, seen = [], set()
    for parent, folders, names in os.walk(folder, followlinks=True):
        if (real := os.path.realpath(parent)) in seen:
            folders.clear()
            continue
        seen.add(real)
        folders.sort()
        found += [Path(parent, n) for n in names if Path(n).suffix.lower() in _SEARCHED and n[:2] != "._"]
    if not found:
        raise ArgumentError(f"{folder}: this folder has no models ({', '.join(_SEARCHED)})")
    # A folder of exports must not fail for the CAD files that lie among them.
    unreadable = {path: cause for path in found if (cause := missing_packages(path.suffix.lower()))}
    if len(unreadable) == len(found):
        return sorted(found)
    passed_over |= {str(path): [f"it is left out: {cause}"] for path, cause in unreadable.items()}
    return sorted(path for path in found if path not in unreadable)
