"""A thin lens's blur for a rasterised picture, from its depth.

Pixels are sorted into bands by their circle of confusion. Each band is blurred by itself, at a resolution
that suits it, and they are laid over each other from far to near (after Kraus and Strengert 2007).
"""

import itertools

import numpy as np
import wgpu

from ...gpu.inputs import Features, shader_inputs
from ...gpu.recorder import WRITTEN_AND_READ, Dispatch, Recorder, in_tiles
from ...gpu.structs import Struct
from ...limits import MAX_RASTERISED_BLUR
from ..batching.packed_scene import PackedScene
from ..output.target import RADIANCE_FORMAT
from ..raster.aovs import draw_aovs
from ..view.view import View

# It takes the radii above `low`, up to `high`. They are in pixels, and negative before the focus.
_BAND = Struct(
    "Band",
    dict.fromkeys(("low", "high", "adjacent_high", "far_blur", "focus", "widest"), "f32")
    | {"scale": "i32", "reach": "i32", "is_first": "u32", "is_last": "u32"},
)
_FULL_SIZE_REACH, _MOST_REACH = 4, 8  # in a band's own texels


class _BandFeatures(Features):
    band_struct: Struct = _BAND


def _bands(scene: PackedScene, view: View) -> list[tuple[float, float]]:
    """Those that the scene's depths can fall in, from far to near. Each doubles the radius."""
    nearest = scene.instances.boxes.spans(view.depth_plane[None])[0].min(initial=np.inf)
    least = view.far_blur * (1 - view.focus_distance / max(nearest, view.near))
    radii = 2.0 ** np.arange(MAX_RASTERISED_BLUR.bit_length())
    pairs = itertools.pairwise([*-radii[::-1], *radii])
    return [(low, high) for low, high in pairs if low < view.far_blur and high >= min(least, 0)][::-1]


def defocus(
    recorder: Recorder, light: wgpu.GPUTextureView, *, scene: PackedScene, view: View
) -> wgpu.GPUTextureView:
    def image(
        name: str, size: tuple[int, int] = view.size, format: str = RADIANCE_FORMAT
    ) -> wgpu.GPUTextureView:
        return recorder.target(f"lens's {name}", size, format, usage=WRITTEN_AND_READ)

    def run(entry: str, size: tuple[int, int], **images: object) -> None:
        inputs = shader_inputs(_BandFeatures(), band=recorder.constant(record), **images)
        kernels.append(recorder.dispatch(f"effects/lens/{entry}.wgsl", entry, inputs, in_tiles(size)))

    draw_aovs(
        recorder, scene, view, {"depth": (depth := recorder.target("lens's depth", view.size, "r32float"))}
    )
    bands, radii, kernels = _bands(scene, view), image("radii", format="r32float"), list[Dispatch]()
    sums = [(image(f"sum {n}"), image(f"coverage {n}")) for n in range(2)]
    for number, (low, high) in enumerate(bands):
        scale = 1 if (widest := int(max(high, -low))) <= _FULL_SIZE_REACH else max(widest // _MOST_REACH, 2)
        record = _BAND.pack(
            low=low,
            high=high,
            adjacent_high=bands[max(number - 1, 0)][1],
            far_blur=view.far_blur,
            focus=view.focus_distance,
            widest=MAX_RASTERISED_BLUR,
            scale=scale,
            reach=widest // scale,
            is_first=number == 0,
            is_last=number == len(bands) - 1,
        )
        if number == 0:
            run("measure", view.size, depth=depth, radii_out=radii)
        size = -(-view.size[0] // scale), -(-view.size[1] // scale)
        sharp, blurred = (
            {name: image(f"{kind} {name}", size) for name in ("own", "behind", "shares")}
            for kind in ("sharp", "blurred")
        )
        run(
            "extract", size, light=light, radii=radii, **{f"{name}_out": each for name, each in sharp.items()}
        )
        run("spread", size, **sharp, **{f"{name}_out": each for name, each in blurred.items()})
        sums.reverse()
        smooth = recorder.sampler(mag_filter="linear", min_filter="linear")
        run(
            "lay",
            view.size,
            **blurred,
            radii=radii,
            sum=sums[0][0],
            coverage=sums[0][1],
            sum_out=sums[1][0],
            coverage_out=sums[1][1],
            linear_sampler=smooth,
        )
    recorder.compute("depth of field", kernels)
    return sums[1][0]
