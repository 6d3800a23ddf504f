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
from ..scene.lights import PlacedLight
from ..scene.values import Array
from ..staging import comparing
from ..staging.exposure import hold_exposure
from ..staging.materials import MODELS
from ..staging.options import SHADOW_KINDS, Options
from ..staging.stage import opened, stage
from .lobes import lobe_plots, lobes_of
from .progress import progress_bar

# For each thing to compare: the option that is varied, and its values.
SUBJECTS: dict[str, tuple[str, tuple[str, ...]]] = {
    "materials": ("material", (*MODELS, "specular-glossiness")),
    "shading": ("shading", SHADING_MODES),
    "shadows": ("shadows", SHADOW_KINDS),
}
_MODEL_FLAGS = [name.lower() for name in SUBJECTS["materials"][1]]
_MOST_COLUMNS = 4
_PAPER, _INK, _CAPTION_INK = "white", "#202428", "#aab2bc"


def _labelled_sheet(tiles: dict[str, Array], most_columns: int) -> Array:
    from PIL import Image, ImageDraw, ImageFont

    height, width = next(iter(tiles.values())).shape[:2]
    rows = math.ceil(len(tiles) / most_columns)
    columns, line = math.ceil(len(tiles) / rows), max(width // 10, 16)
    sheet = Image.new("RGBA", (columns * width, rows * (height + line)), _PAPER)
    for index, (label, tile) in enumerate(tiles.items()):
        left, top = index % columns * width, index // columns * (height + line)
        sheet.alpha_composite(Image.fromarray(tile), (left, top))
        place = (left + width / 2, top + height + line / 2)
        ImageDraw.Draw(sheet).text(place, label, _INK, ImageFont.load_default(0.6 * line), anchor="mm")
    return np.asarray(sheet)


def _telling_looks(scene: ws.Scene, options: Options, subject: str) -> dict[str, Any]:
    """For the options that are not given."""
    is_plain = all(comparing.is_plain(each) for each in scene.instances)
    roughness = comparing.roughness_for_shading(scene) if subject == "shading" else comparing.ROUGHNESS
    looks: dict[str, Any] = {"roughness": roughness, "color": comparing.COLOR if is_plain else None}
    if subject == "materials" and options.environment is None and scene.background is None:
        looks["background"] = comparing.BACKGROUND
    return {name: value for name, value in looks.items() if getattr(options, name) is None}


def _dressed(scene: ws.Scene, options: Options, shared: Options, subject: str) -> tuple[ws.Scene, ws.Camera]:
    if subject != "shadows" and options.material not in (None, *_MODEL_FLAGS):  # a preset has its own looks
        options = replace(options, color=shared.color, roughness=shared.roughness)
    dressed, (camera,) = stage(scene, options)
    if subject != "shadows" and options.material in (None, *_MODEL_FLAGS):
        for material in {each.material for each in dressed.instances if not each._is_scenery}:
            comparing.match_highlight(material)
        if not dressed.lights:
            dressed.lights = comparing.key_lights() + [comparing.back_light()] * (subject == "materials")
    return dressed, camera


def _close_up(
    renderer: "ws.Renderer", scene: ws.Scene, camera: ws.Camera, size: tuple[int, int]
) -> ws.Camera:
    """Of the broadest highlight."""
    from PIL import Image, ImageFilter

    frame = renderer.render(scene, camera, size=size, outputs=("specular", "position", "ids"))
    shine = frame.specular.max(axis=2)
    levels = Image.fromarray((255 * shine / (shine.max() or 1)).astype(np.uint8))
    broadest = (np.array(levels.filter(ImageFilter.GaussianBlur(size[1] / 60))) + 1.0) * (frame.ids > 0)
    pose = np.linalg.inv(frame.camera.view)
    if not frame.ids.any():
        return camera
    return comparing.close_up(
        scene, pose[:3, 3], pose[:3, 1], frame.position.reshape(-1, 3)[broadest.argmax()]
    )


def _captioned(picture: Array, caption: str) -> Array:
    from PIL import Image, ImageDraw, ImageFont

    image, size = Image.fromarray(picture), max(picture.shape[1] / 26, 8)
    ImageDraw.Draw(image).text((size / 2, size / 4), caption, _CAPTION_INK, ImageFont.load_default(size))
    return np.asarray(image)


def _over_studies(tiles: dict[str, Array], materials: dict[str, ws.Material], width: int) -> dict[str, Array]:
    """Each over its material's floor and lobes, which show it whatever the model's shape."""
    size = width, max(2 * width // 5, 1)
    plots = lobe_plots({label: lobes_of(material) for label, material in materials.items()}, size)
    studies = dict.fromkeys(tiles, np.zeros((2 * size[1], width, 4), np.uint8))  # an unlit one has neither
    # The sheet's own exposure may be for a file's lights.
    with ws.Renderer(tone_mapping="aces") as renderer:
        for label, material in materials.items():
            floor = renderer.render(*comparing.floor_against_the_light(material), size=size).color
            studies[label] = np.vstack(
                [_captioned(floor, f"floor at {comparing.GRAZING}°"), _captioned(plots[label], "lobes")]
            )
    return {label: np.vstack([tile, studies[label]]) for label, tile in tiles.items()}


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
    scene, tiles, close_ups = opened(model, options), dict[str, Array](), dict[str, Array]()
    shared |= {} if subject == "shadows" else _telling_looks(scene, options, subject)
    variants = {label: replace(options, **shared, **{name: label}) for label in only or choices}  # type: ignore[arg-type]
    with (
        ws.Renderer(**options.renderer_options()) as renderer,
        progress_bar(renderer, len(variants)) as finished,
    ):
        near, specimens = None, dict[str, ws.Material]()
        if subject == "shading":
            near = _close_up(
                renderer,
                *_dressed(scene, replace(options, **shared, shading="phong"), options, subject),
                options.size,
            )
        for label, variant in variants.items():
            dressed, camera = _dressed(scene, variant, options, subject)
            tiles[Path(label).stem] = (frame := renderer.render(dressed, camera, size=options.size)).color
            hold_exposure(renderer)
            if subject == "materials" and (material := comparing.specimen(dressed)):
                specimens[Path(label).stem] = material
            if near is not None:
                holder = dressed.add_node(transform=np.linalg.inv(frame.camera.view))
                for light in dressed.lights:
                    if isinstance(light, PlacedLight) and light.attached_to == "camera":
                        light.attached_to = holder
                close_ups[f"{label}, close up"] = renderer.render(dressed, near, size=options.size).color
            finished()
    if specimens:
        tiles = _over_studies(tiles, specimens, options.size[0])
    make_folder(output.parent)
    save_picture(_labelled_sheet(tiles | close_ups, len(close_ups) or _MOST_COLUMNS), output)
