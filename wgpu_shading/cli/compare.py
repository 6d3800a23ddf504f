"""The `compare` command: one model in several ways, on one labelled sheet."""

import math
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

import wgpu_shading as ws

from ..files import make_folder
from ..frame import save_picture
from ..frame_files import picture_format
from ..scene.instance import SHADING_MODES
from ..scene.values import Array
from ..staging.exposure import hold_exposure
from ..staging.materials import MODELS
from ..staging.options import SHADOW_KINDS, Options
from ..staging.stage import opened, stage
from .progress import progress_bar

# For each thing to compare: the option that is varied, and its values.
SUBJECTS: dict[str, tuple[str, tuple[str, ...]]] = {
    "materials": ("material", (*MODELS, "specular-glossiness")),
    "shading": ("shading", SHADING_MODES),
    "shadows": ("shadows", SHADOW_KINDS),
}
_MOST_COLUMNS = 4
_PAPER, _INK = "white", "#202428"


def _labelled_sheet(tiles: dict[str, Array]) -> Array:
    from PIL import Image, ImageDraw, ImageFont

    height, width = next(iter(tiles.values())).shape[:2]
    rows = math.ceil(len(tiles) / _MOST_COLUMNS)
    columns, line = math.ceil(len(tiles) / rows), max(width // 10, 16)
    sheet = Image.new("RGBA", (columns * width, rows * (height + line)), _PAPER)
    for index, (label, tile) in enumerate(tiles.items()):
        left, top = index % columns * width, index // columns * (height + line)
        sheet.alpha_composite(Image.fromarray(tile), (left, top))
        place = (left + width / 2, top + height + line / 2)
        ImageDraw.Draw(sheet).text(place, label, _INK, ImageFont.load_default(0.6 * line), anchor="mm")
    return np.asarray(sheet)


def compare_model(
    model: Path, output: Path, options: Options, subject: str, only: tuple[str, ...] | None
) -> None:
    if picture_format(output) == "EXR":
        raise ws.ArgumentError("a sheet has labels, and no radiance to write as .exr")
    name, choices = SUBJECTS[subject]
    if getattr(options, name) is not None:
        raise ws.ArgumentError(f"--{name} is what the sheet compares: choose among those with --only")
    if subject == "shadows" and options.tracing():
        raise ws.ArgumentError("tracing has shadows of its own, so the techniques would look alike")
    shared: dict[str, Any] = {"time": None, "animation": None}  # the scene is posed once
    if subject == "shadows":
        shared["ground"] = not options.shadow_catcher
    variants = {label: replace(options, **shared, **{name: label}) for label in only or choices}  # type: ignore[arg-type]

    scene, tiles = opened(model, options), {}
    with (
        ws.Renderer(**options.renderer_options()) as renderer,
        progress_bar(renderer, len(variants)) as finished,
    ):
        for label, variant in variants.items():
            dressed, (camera,) = stage(scene, variant)
            tiles[Path(label).stem] = renderer.render(dressed, camera, size=options.size).color
            hold_exposure(renderer)
            finished()
    make_folder(output.parent)
    save_picture(_labelled_sheet(tiles), output)
