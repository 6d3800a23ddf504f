"""What the viewer can tell of a scene: its size, and how to get its view again."""

from typing import Any

import numpy as np

from ..scene.cameras import OrthographicCamera
from ..scene.geometry import Lines, Points
from ..scene.lights import EnvironmentLight
from ..scene.mesh import Mesh
from ..scene.scene import Scene
from ..scene.vectors import unit, world_from_upright
from .orbit import Movable


def summary(scene: Scene) -> str:
    shown = [each.mesh for each in scene.instances if each._is_shown() and not each._is_scenery]
    counts = {
        "triangles": sum(len(mesh.faces) for mesh in shown if isinstance(mesh, Mesh)),
        "points": sum(mesh._vertex_count() for mesh in shown if isinstance(mesh, Points)),
        "segments": sum(len(mesh.segments) for mesh in shown if isinstance(mesh, Lines)),
    }
    parts = [f"{count:,} {name}" for name, count in counts.items() if count]
    if (bounds := scene.bounds) is not None:
        parts.append(" × ".join(f"{side:.4g}" for side in bounds[1] - bounds[0]))
    return ", ".join(parts) or "empty"


def _numbers(values: Any, scale: float, separator: str) -> str:
    """To a millionth of `scale`, and with no exponent, which the command would take for a flag."""
    digits = max(6 - int(np.floor(np.log10(scale))), 0)
    return separator.join(
        np.format_float_positional(round(x, digits) + 0.0, trim="-") for x in np.ravel(values)
    )


def view_as_code(camera: Movable, scene: Scene) -> str:
    """The command's flags for this view, and its Python."""
    assert camera.position is not None and camera.target is not None
    distance = float(np.linalg.norm(camera.position - camera.target))
    rows: list[tuple[str, str, Any, float]] = [
        ("position", "position", camera.position, distance),
        ("target", "target", camera.target, distance),
    ]
    if not np.allclose(unit(camera.up), world_from_upright(scene.up)[:, 1]):
        rows.append(("view-up", "up", camera.up, 1.0))
    if isinstance(camera, OrthographicCamera):
        rows.append(("view-height", "height", camera.height, camera.height))
    else:
        rows.append(("fov", "fov_y", camera.fov_y, 1.0))
    flags = ["--up z"] * (scene.up == "z") + [
        f"--{flag} {_numbers(value, scale, ' ')}" for flag, _, value, scale in rows
    ]
    arguments = [
        f"{name}=" + ("({})" if np.ndim(value) else "{}").format(_numbers(value, scale, ", "))
        for _, name, value, scale in rows
    ]
    code = [f"camera = ws.{type(camera).__name__}({', '.join(arguments)})"]
    for sky in [light for light in scene.lights if isinstance(light, EnvironmentLight)][:1]:
        flags.append(f"--environment-rotation {sky.rotation:g} --environment-blur {sky.background_blur:g}")
        code.append(
            f"environment.rotation, environment.background_blur = {sky.rotation:g}, {sky.background_blur:g}"
        )
    return "\n".join([" ".join(flags), *code])
