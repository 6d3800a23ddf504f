"""Small polar plots of BRDFs for a sheet. Pillow draws them, so that the command needs no extra."""

import numpy as np

from ..scene.material import Material
from ..scene.values import Array
from ..staging.comparing import BACKGROUND, GRAZING

# The light's angles from the normal in degrees, with their colours. The models part ways toward grazing.
INCIDENCES = {20: "#8fc7ff", 50: "#8fe3a5", GRAZING: "#ffb861"}
_ANGLES = np.radians(np.linspace(-89.5, 89.5, 359))
_SPIKE = 6  # so few of those angles make no lobe
_LUMINANCE = np.array([0.2126, 0.7152, 0.0722])
_AXES = "#5c636c"
_FINENESS = 3  # Pillow's lines are jagged, so they are drawn larger


def _toward(angles: Array) -> Array:
    return np.stack([np.sin(angles), 0 * angles, np.cos(angles)], axis=-1)


def lobes_of(material: Material) -> Array:
    """As (incidences, angles, 2): across and up, for a light from the left.

    The radius is the cube root of f·cos θv, which keeps a grazing peak and the matte term in one plot.
    """
    lights, views = _toward(-np.radians(list(INCIDENCES))), _toward(_ANGLES)
    reflected = material.evaluate(lights[:, None], views) @ _LUMINANCE * views[:, 2]
    return np.cbrt(reflected)[..., None] * views[:, ::2]


def lobe_plots(lobes: dict[str, Array], size: tuple[int, int]) -> dict[str, Array]:
    """All have one scale."""
    from PIL import Image, ImageDraw, ImageFont

    width, height = (_FINENESS * each for each in size)
    origin, room = np.array([0.34 * width, 0.9 * height]), np.array([0.6 * width, 0.82 * height])
    # A mirror's spike may leave the plot, or all else would be a speck.
    reach = np.sort(list(lobes.values()), axis=2)[:, :, -_SPIKE].max(axis=(0, 1))
    scale, ray = (room / np.maximum(reach, 1e-6)).min(), min(0.25 * width, 0.65 * height)
    pen, font = max(width // 200, _FINENESS), ImageFont.load_default(max(width // 24, 1))

    def pixels(points: Array) -> list[float]:
        return (origin + points * (1, -1)).ravel().tolist()

    plots = {}
    for label, own in lobes.items():
        draw = ImageDraw.Draw(plot := Image.new("RGBA", (width, height), BACKGROUND))
        draw.line([0.04 * width, origin[1], 0.96 * width, origin[1]], _AXES, pen)
        for (degrees, color), lobe in zip(INCIDENCES.items(), own, strict=True):
            light = ray * _toward(np.radians(-degrees))[::2]
            draw.line(pixels(np.array([0 * light, light])), _AXES, pen)
            x, y = pixels(1.18 * light)
            draw.text((x, y), f"{degrees}°", color, font, anchor="mm")
            draw.line(pixels(scale * lobe), color, pen, joint="curve")
        plots[label] = np.asarray(plot.reduce(_FINENESS))
    return plots
