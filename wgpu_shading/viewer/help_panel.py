"""The list of keys, as a small scene to draw over the picture."""

import numpy as np

from .. import shapes
from ..scene.cameras import OrthographicCamera, Size
from ..scene.materials import UnlitMaterial
from ..scene.scene import Scene
from ..scene.textures import Texture

KEYS = (
    ("drag", "orbit"),
    ("right or Shift drag", "pan"),
    ("wheel", "zoom"),
    ("R", "reframe"),
    ("S", "shading mode"),
    ("M", "material model"),
    ("D", "shadow technique"),
    ("W", "wireframe"),
    ("T", "transparency"),
    ("L", "trace the light"),
    ("Space", "play or pause"),
    (", and .", "step back and on"),
    ("C", "next clip"),
    ("P", "save a screenshot"),
    ("H", "show or hide these keys"),
    ("Esc", "close"),
)


def help_panel(size: Size, pixel_ratio: float) -> Scene:
    """One unit is one pixel of a picture of this size."""
    from PIL import Image, ImageDraw, ImageFont

    line = round(20 * pixel_ratio)
    width, height = 17 * line, (len(KEYS) + 1) * line
    image = Image.new("RGBA", (width, height), (10, 12, 16, 235))
    draw, font = ImageDraw.Draw(image), ImageFont.load_default(0.7 * line)
    for row, (key, action) in enumerate(KEYS):
        draw.text((0.6 * line, (row + 0.55) * line), key, "#ffd27f", font)
        draw.text((8 * line, (row + 0.55) * line), action, "white", font)

    scene = Scene()
    material = UnlitMaterial(1.0, color_texture=Texture(image, filter="nearest", mip_filter=None))
    scene.add(shapes.plane((width, height)), material, position=(width / 2 + line, 0, height / 2 + line))
    centre = np.array([size[0] / 2, 0, size[1] / 2])
    scene.camera = OrthographicCamera(centre + np.array([0, 1, 0]), centre, up=(0, 0, -1), height=size[1])
    return scene
