"""STEP to GLB, in a process of its own: OpenCASCADE crashes on some damaged files."""

import subprocess
import sys
import tempfile
from pathlib import Path

from ... import extras
from ..problems import BadModel

_UNIMPORTABLE = 17
_CONVERT = f"""
import sys
sys.path[:] = sys.argv[3:]
try:
    import cascadio
except ImportError as error:
    print(error)
    sys.exit({_UNIMPORTABLE})
cascadio.step_to_glb(*sys.argv[1:3], merge_primitives=True)
"""


def glb_from_step(data: bytes, kind: str) -> bytes:
    """The conversion that trimesh makes. `kind` is the format, as messages call it."""
    with tempfile.TemporaryDirectory() as folder:
        step, glb = Path(folder, "model.step"), Path(folder, "model.glb")
        step.write_bytes(data)
        command = [sys.executable, "-c", _CONVERT, str(step), str(glb), *map(str, sys.path)]
        try:
            done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, check=False)
        except OSError as error:
            raise BadModel(f"the process that reads {kind} cannot be started ({error})") from None
        if done.returncode == _UNIMPORTABLE:
            cause = done.stdout.decode(errors="replace").strip()
            raise BadModel(f"cascadio cannot be imported ({cause}): {extras.INSTALL}")
        if done.returncode or not glb.is_file():
            cause = f" (OpenCASCADE ended with status {done.returncode})" if done.returncode else ""
            raise BadModel(f"it is damaged, or trimesh cannot read it as {kind}{cause}")
        return glb.read_bytes()
