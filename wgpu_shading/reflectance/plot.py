"""Polar plots of BRDFs."""

import functools
import io
from typing import Any

import numpy as np

from ..errors import ArgumentError
from ..extras import require
from ..scene import values
from ..scene.lit_material import LitMaterial

_LUMINANCE = np.array([0.2126, 0.7152, 0.0722])
_STEEPEST = 85  # degrees. Nearer the horizon, most models grow without bound


def _as_png(figure: Any) -> bytes:
    figure.savefig(stream := io.BytesIO(), format="png")
    return stream.getvalue()


def plot_brdf(*materials: LitMaterial, incidence: float = 45) -> Any:
    """Plot each material's lobe in the plane of incidence, as its shader computes it.

    The distance from the middle is the luminance of f(l, v), per steradian, for the viewer in that direction.
    The light comes from the left. This needs the extra `brdf`.

    Args:
        *materials: Any materials that reflect light.
        incidence: The light's angle from the normal, in degrees from 0 to 89. The default is 45.

    Returns:
        A Matplotlib `Figure`, which a notebook displays and `savefig` writes. Its one axes has a line for
        each material, with angles in radians.

    Examples:
        >>> import wgpu_shading as ws
        >>> ws.plot_brdf(ws.PhongMaterial(), ws.WardMaterial(), incidence=60).savefig("lobes.png")
    """
    if not materials:
        raise ArgumentError("plot_brdf needs at least one material")
    for material in materials:
        values.instance_of(LitMaterial, "a material that has a BRDF")(material, "each of materials")
    light = np.radians(values.number(0, 89)(incidence, "incidence"))
    require("matplotlib", "brdf", "plot_brdf")
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator

    # Closest around the mirror direction, where a lobe may be sharp.
    angles = np.union1d(
        np.radians(np.linspace(-_STEEPEST, _STEEPEST, 681)), light + np.linspace(-0.5, 0.5, 201) ** 3
    )
    angles = angles[np.abs(angles) <= max(np.radians(_STEEPEST), light)]
    toward = np.column_stack([np.sin(angles), 0 * angles, np.cos(angles)])
    figure, names = Figure(figsize=(6.4, 4.2)), [type(m).__name__.removesuffix("Material") for m in materials]
    axes: Any = figure.add_subplot(projection="polar", theta_offset=np.pi / 2, theta_direction=-1)
    for index, (name, material) in enumerate(zip(names, materials, strict=True)):
        lobe = material.evaluate((-np.sin(light), 0, np.cos(light)), toward) @ _LUMINANCE
        axes.plot(
            angles, lobe, label=f"{name} {names[: index + 1].count(name)}" if names.count(name) > 1 else name
        )
    axes.set_thetalim(-np.pi / 2, np.pi / 2)
    axes.set_ylim(0, reach := axes.get_ylim()[1])
    axes.annotate(
        "light", (0, 0), (-light, 0.8 * reach), ha="center", arrowprops={"arrowstyle": "->", "color": "gray"}
    )
    axes.set_yticks([tick for tick in MaxNLocator(4).tick_values(0, reach) if tick <= reach])
    axes.set_position((0.08, -0.1, 0.84, 1.28))
    figure.legend(loc="lower center", ncols=min(len(names), 4), frameon=False, title="f(l, v) per steradian")
    # IPython learns to show figures only once pyplot has made one.
    vars(figure)["_repr_png_"] = functools.partial(_as_png, figure)
    return figure
