"""The command's arguments and help."""

import argparse
import glob
import os
import re
import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any, NoReturn

from .. import __version__
from ..limits import MAX_TRACED_RAYS
from ..outputs import offered_outputs
from ..scene.instance import SHADING_MODES
from ..staging.materials import MATERIAL_NAMES
from ..staging.options import CAMERAS, FORMATS, LIGHTS, SHADOW_KINDS
from . import commands
from .compare import SUBJECTS

_MODEL_HELP = "an OBJ, glTF, GLB, PLY, STL, OFF, 3MF or COLLADA file, or another that trimesh reads"


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"wgpu-shading: error: {message} (see {self.prog} --help)\n")

    def parse_args(self, args: Sequence[str] | None = None, namespace: Any = None) -> Any:  # type: ignore[override]
        words = list(sys.argv[1:] if args is None else args)
        for index, word in enumerate(words):
            following = words[index + 1] if index + 1 < len(words) else ""
            is_path = re.search(r"[./\\*?]", following) or os.path.exists(following)
            if word == "--shadows" and following not in SHADOW_KINDS and is_path:
                words[index] = "--shadows=map"  # what follows is the model, not the technique
            elif word == "--size" and re.match(r"-\d", following):
                words[index : index + 2] = [f"--size={following}"]  # to be refused as a size, not as a flag
        return super().parse_args(words, namespace)


def _matches(text: str) -> list[Path]:
    """Windows' shells leave `*` and `?` to the program. Brackets are part of a name there."""
    is_pattern = re.search(r"[*?]", text) and not os.path.lexists(text)
    found = sorted(glob.glob(text.replace("[", "[[]"), recursive=True)) if is_pattern else []
    return [Path(name) for name in found or [text]]


def _one_match(text: str) -> Path:
    if len(found := _matches(text)) > 1:
        raise argparse.ArgumentTypeError(f"{text} matches {len(found)} files, and this command takes one")
    return found[0]


class _Matches(argparse.Action):
    def __call__(self, parser: Any, namespace: Any, words: Any, option_string: Any = None) -> None:
        setattr(namespace, self.dest, [path for word in words for path in _matches(word)])


def _size(text: str) -> tuple[int, int]:
    found = re.fullmatch(r"(\d{1,9})[xX×](\d{1,9})", text.strip())
    if not found or not int(found[1]) or not int(found[2]):
        raise argparse.ArgumentTypeError(
            f"size must be WIDTHxHEIGHT in positive pixels, such as 1280x720, not {text!r}"
        )
    return int(found[1]), int(found[2])


def _count(text: str, most: int = 100_000) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= most:
        raise argparse.ArgumentTypeError(f"must be a whole number from 1 to {most}, not {text!r}")
    return int(text)


def _rate(text: str) -> float:
    if not re.fullmatch(r"\d*\.?\d+", text) or not 0.01 <= float(text) <= 1000:
        raise argparse.ArgumentTypeError(f"must be a number from 0.01 to 1000, not {text!r}")
    return float(text)


def _exposure(text: str) -> float | str:
    try:
        return "auto" if text.lower() == "auto" else float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"must be a number or auto, not {text!r}") from None


def _add_picture_options(
    parser: argparse.ArgumentParser, size: str, rays: str = "16 to 128, by size"
) -> None:
    add = parser.add_argument_group("picture").add_argument
    add("--size", type=_size, default=size, metavar="WxH", help="in pixels (default: %(default)s)")
    add("--samples", type=int, choices=(1, 4), default=4, help="per pixel (default: 4)")
    add(
        "--tone-mapping",
        choices=("neutral", "aces"),
        help="compress highlights instead of clipping them (default: %(default)s)",
    )
    add(
        "--pixel-ratio",
        type=float,
        metavar="X",
        help="multiplies the size of lines, points and text, for print",
    )
    add("--bloom", type=float, metavar="X", help="the share of light that is spread, such as 0.05")
    add("--trace", action="store_true", help="trace paths, for reflections, refraction and bounced light")
    add("--oidn", action="store_true", help="trace, and denoise with Open Image Denoise (the extra oidn)")
    add(
        "--rays",
        type=partial(_count, most=MAX_TRACED_RAYS),
        metavar="N",
        help=f"trace this many for each pixel (default: {rays})",
    )
    add(
        "--exposure",
        type=_exposure,
        metavar="X",
        help="multiplies the light, or auto (default: auto with an environment or a file's lights, or 1)",
    )


def _names(text: str) -> tuple[str, ...]:
    return tuple(name.strip() for name in text.split(","))


def _add_material_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("material").add_argument
    add(
        "--material",
        metavar="NAME",
        help=f"{', '.join(MATERIAL_NAMES)}, or a MERL .binary file (default: the model's own)",
    )
    add("--color", metavar="COLOR", help="such as teal or '#ff8800'; it replaces textures and vertex colours")
    add(
        "--color-by",
        metavar="NAME",
        help="colour a PLY by this property of its vertices or faces, with a bar",
    )
    add("--color-map", metavar="NAME", help="for that: any of Matplotlib's (default: viridis)")
    add("--roughness", type=float, metavar="X", help="from 0 to 1, as in glTF, for any material")
    add("--opacity", type=float, metavar="X", help="from 0 to 1")


def _add_model_options(parser: argparse.ArgumentParser, size: str = "1280x720") -> None:
    _add_picture_options(parser, size)
    _add_material_options(parser)
    add = parser.add_argument_group("model and scene").add_argument
    add(
        "--up",
        type=str.lower,
        choices=("y", "z"),
        help="the model's up axis; z for most CAD files (default: COLLADA's own, z for 3MF, or y)",
    )
    add("--root", type=Path, metavar="DIR", help="let the model read textures and buffers anywhere under DIR")
    add(
        "--shading", choices=SHADING_MODES, help="light each face, each vertex or each pixel (default: phong)"
    )
    add("--variant", metavar="NAME", help="one of a glTF's sets of materials")
    add(
        "--animation",
        metavar="CLIP",
        help="a glTF clip's name or number; without --time, render draws all of it",
    )
    add(
        "--time",
        type=float,
        metavar="SECONDS",
        help="pose the model at this moment of the clip, or of its first",
    )
    add("--edges", action="store_true", help="draw creases, borders and silhouettes")
    add("--wireframe", action="store_true", help="draw the edges over the surface")
    add(
        "--shadows",
        nargs="?",
        const="map",
        choices=SHADOW_KINDS,
        help="cast shadows (default technique: map; an environment always uses rays)",
    )
    add("--ground", action="store_true", help="stand the model on a ground")
    add(
        "--shadow-catcher",
        action="store_true",
        help="stand the model on a ground that shows only its shadows; by default they use rays",
    )
    add(
        "--background",
        metavar="COLOR",
        help="such as white or '#202428', a picture, or transparent "
        "(default: the environment if there is one; otherwise transparent, or dark in a window)",
    )
    add("--environment", type=Path, metavar="IMAGE", help="light the model with an equirectangular image")
    add("--environment-rotation", type=float, metavar="DEGREES", help="turn it about the up axis")
    add("--environment-blur", type=float, metavar="DEGREES", help="blur it where it is the background")
    add(
        "--lights",
        choices=LIGHTS,
        help="only the file's, or only the studio rig (default: the file's with a fill light, or the rig)",
    )
    _add_camera_options(parser)


def _add_camera_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("camera (the key I prints these in a window)").add_argument
    add(
        "--camera",
        choices=CAMERAS,
        help="the file's own, or one that frames the model (default: the file's if any)",
    )
    add("--azimuth", type=float, metavar="DEGREES", help="the camera's angle from the front (default: 30)")
    add("--elevation", type=float, metavar="DEGREES", help="the camera's angle above level (default: 20)")
    add_point = partial(add, type=float, nargs=3, metavar=("X", "Y", "Z"))
    add_point("--position", help="where the camera is; with --up z, in the file's coordinates")
    add_point("--target", help="what it looks at (default: the model's middle)")
    add_point("--view-up", help="the direction that is up in the picture (default: the model's up)")
    add("--fov", type=float, metavar="DEGREES", help="the angle from its bottom to its top (default: 40)")
    add("--aperture", type=float, metavar="X", help="the lens's diameter; it is focused on the target")
    add("--view-height", type=float, metavar="X", help="make it orthographic, and show this much in height")


def _add_output_options(parser: argparse.ArgumentParser, turntable_help: str) -> None:
    parser.add_argument(
        "--outputs",
        type=_names,
        default=("color",),
        metavar="LIST",
        help=f"also write NAME.OUTPUT.npy and a picture of it, for any of {', '.join(offered_outputs()[1:])}",
    )
    parser.add_argument("--turntable", type=_count, metavar="N", help=turntable_help)
    parser.add_argument(
        "--transforms",
        "--poses",
        action="store_true",
        help="also write the cameras, as a transforms.json for Nerfstudio and Instant NGP",
    )


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="wgpu-shading", description="Render 3D models, with or without a display.")
    parser.add_argument("--version", action="version", version=f"wgpu-shading {__version__}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(run: Any, example: str) -> argparse.ArgumentParser:
        text = run.__doc__
        subparser = subparsers.add_parser(
            run.__name__, help=text, description=text, epilog=f"example: wgpu-shading {example}"
        )
        subparser.set_defaults(run=run)
        return subparser

    render = command(commands.render, "render bunny.obj -o bunny.png --shadows --ground")
    render.add_argument("model", type=_one_match, metavar="MODEL", help=_MODEL_HELP)
    render.add_argument(
        "-o",
        "--output",
        type=Path,
        required=True,
        metavar="OUT",
        help="a .png, .jpg, .webp, .tif, .bmp or .exr file; or .gif or .mp4 for a clip or a turntable",
    )
    _add_output_options(
        render, "N views around the model: numbered files, or a video if OUT is .gif, .webp or .mp4"
    )
    render.add_argument("--fps", type=_rate, help="frames a second, for a clip or a video (default: 30)")
    _add_model_options(render)

    view = command(commands.view, "view part.stl --up z")
    view.add_argument(
        "models", nargs="+", action=_Matches, metavar="MODEL", help=f"{_MODEL_HELP}; or a folder of them"
    )
    _add_model_options(view)

    compare = command(commands.compare, "compare teapot.obj -o sheet.png --by shading")
    compare.add_argument("model", type=_one_match, metavar="MODEL", help=_MODEL_HELP)
    compare.add_argument(
        "-o", "--output", type=Path, default=Path("compare.png"), metavar="OUT", help="(default: compare.png)"
    )
    compare.add_argument(
        "--by", choices=SUBJECTS, default="materials", help="what differs (default: materials)"
    )
    compare.add_argument(
        "--only", type=_names, metavar="LIST", help="the values to show, such as phong,ward,copper"
    )
    _add_model_options(compare, "320x280")

    batch = command(commands.batch, "batch models/ -o thumbnails --size 256x256")
    batch.add_argument(
        "inputs",
        nargs="+",
        action=_Matches,
        metavar="INPUT",
        help="model files, or folders to search for them",
    )
    batch.add_argument(
        "-o", "--output", type=Path, required=True, metavar="DIR", help="the folder for the pictures"
    )
    _add_output_options(batch, "N numbered views around each model")
    batch.add_argument(
        "-j", "--workers", type=_count, metavar="N", help="local processes (default: one per core, up to 4)"
    )
    batch.add_argument("--format", choices=FORMATS, help="of the pictures (default: png)")
    batch.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler's workers instead")
    batch.add_argument("--force", action="store_true", help="render again what is already done")
    batch.add_argument("-q", "--quiet", action="store_true", help="show no progress bar")
    _add_model_options(batch)

    demo = command(commands.demo, "demo -o demo.png")
    demo.add_argument(
        "-o", "--output", type=Path, default=Path("demo.png"), metavar="OUT", help="(default: demo.png)"
    )
    demo.add_argument("--view", action="store_true", help="open a window instead")
    _add_picture_options(demo, "800x450", str(commands.DEMO_RAYS))
    demo.add_argument(
        "--rasterise",
        dest="trace",
        action="store_false",
        help="rasterise the picture, which is traced by default",
    )
    demo.set_defaults(tone_mapping="neutral", trace=True)

    command(commands.info, "info")
    return parser
