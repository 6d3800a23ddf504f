"""Lays the examples' pictures out in a grid, each with a caption."""

from collections.abc import Mapping

from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont

BACKGROUND = "#202428"
CAPTION_HEIGHT = 26


def save_grid(pictures: Mapping[str, NDArray], path: str, columns: int | None = None) -> None:
    """`pictures` are RGB or RGBA bytes, all of one size."""
    columns = columns or len(pictures)
    height, width = next(iter(pictures.values())).shape[:2]
    step = height + CAPTION_HEIGHT
    grid = Image.new("RGBA", (columns * width, -(-len(pictures) // columns) * step), BACKGROUND)
    draw, font = ImageDraw.Draw(grid), ImageFont.load_default(14)
    for index, (caption, picture) in enumerate(pictures.items()):
        x, y = index % columns * width, index // columns * step
        grid.alpha_composite(Image.fromarray(picture).convert("RGBA"), (x, y))
        draw.text((x + width / 2, y + height + CAPTION_HEIGHT / 2), caption, "white", font, anchor="mm")
    grid.convert("RGB").save(path)
    print(f"wrote {path}")
