"""With this folder on PYTHONPATH, every process of a test run, children too, can act as on another driver.

WGPU_SHADING_TEST_AS_GPU=1          lavapipe runs the shaders that a GPU gets, with vertices snapped as there
WGPU_SHADING_TEST_COMPUTE_RASTER=1  the compute rasteriser takes every batch that it can, worthwhile or not
WGPU_SHADING_TEST_RECORD=folder     each of our shaders and pipelines is written there, for validate.mjs
"""

import dataclasses
import functools
import hashlib
import json
import os
import sys
from importlib.machinery import PathFinder
from pathlib import Path


def act_as_a_gpu(quirks):
    real = quirks.quirks_of

    @functools.wraps(real)
    def quirks_of(adapter):
        traits = "interpolates_unsnapped", "slow_small_triangles", "tables_in_textures", "slow_texture_reads"
        changes = dict.fromkeys((*traits, "slow_masked_uniforms", "slow_tiled_reads", "serial_pixels"), False)
        return dataclasses.replace(real(adapter), **changes, least_array_layers=1, imitates_snapping=True)

    quirks.quirks_of = quirks_of


def rasterise_in_compute(choice):
    choice.LEAST_TRIANGLES, choice.worthwhile_edge = 1, lambda *_: 1e9


def record_pipelines(backend):
    folder = Path(os.environ["WGPU_SHADING_TEST_RECORD"])

    def recording(kind):
        create = getattr(backend.GPUDevice, f"create_{kind}")

        def create_and_record(device, **options):
            made = create(device, **options)
            made.described = {"create": kind, "options": options}
            if str(options.get("label")).endswith(".wgsl") or "fn fresnel_schlick" in str(
                options.get("code")
            ):
                text = json.dumps(made.described, default=lambda part: part.described)
                # Two processes may write the same file, but then they write the same bytes.
                (folder / f"{hashlib.sha1(text.encode()).hexdigest()}.json").write_text(text)
            return made

        return create_and_record

    for kind in (
        "shader_module",
        "bind_group_layout",
        "pipeline_layout",
        "render_pipeline",
        "compute_pipeline",
    ):
        setattr(backend.GPUDevice, f"create_{kind}", recording(kind))


class AfterImport:
    """Importing either module here would spoil the tests of what the package imports."""

    def __init__(self, name, change):
        self.name, self.change = name, change

    def find_spec(self, name, path, target=None):
        if name != self.name:
            return None
        spec = PathFinder.find_spec(name, path)
        execute = spec.loader.exec_module
        spec.loader.exec_module = lambda module: (execute(module), self.change(module))
        return spec


if os.environ.get("WGPU_SHADING_TEST_AS_GPU"):
    sys.meta_path.insert(0, AfterImport("wgpu_shading.gpu.quirks", act_as_a_gpu))
if os.environ.get("WGPU_SHADING_TEST_COMPUTE_RASTER"):
    sys.meta_path.insert(0, AfterImport("wgpu_shading.rendering.compute_raster.choice", rasterise_in_compute))
if os.environ.get("WGPU_SHADING_TEST_RECORD"):
    sys.meta_path.insert(0, AfterImport("wgpu.backends.wgpu_native._api", record_pipelines))
