import os
from pathlib import Path

import hypothesis
import pytest
import wgpu

import wgpu_shading as ws

hypothesis.settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=25, database=None
)
hypothesis.settings.load_profile("seeded")

# WebGPU's defaults, for the limits that adapters commonly exceed.
DEFAULT_LIMITS = {
    "max-bind-groups": 4,
    "max-buffer-size": 1 << 28,
    "max-color-attachment-bytes-per-sample": 32,
    "max-compute-invocations-per-workgroup": 256,
    "max-compute-workgroup-size-x": 256,
    "max-compute-workgroup-size-y": 256,
    "max-inter-stage-shader-variables": 16,
    "max-sampled-textures-per-shader-stage": 16,
    "max-samplers-per-shader-stage": 16,
    "max-storage-buffer-binding-size": 1 << 27,
    "max-storage-buffers-per-shader-stage": 8,
    "max-storage-textures-per-shader-stage": 4,
    "max-texture-array-layers": 256,
    "max-texture-dimension-2d": 8192,
    "max-texture-dimension-3d": 2048,
    "max-uniform-buffer-binding-size": 65536,
    "max-uniform-buffers-per-shader-stage": 12,
    "max-vertex-attributes": 16,
    "max-vertex-buffers": 8,
    "min-storage-buffer-offset-alignment": 256,
    "min-uniform-buffer-offset-alignment": 256,
}


@pytest.fixture(scope="session")
def assets():
    """The folder of public models and environments."""
    if not os.environ.get("WGPU_SHADING_ASSETS"):
        pytest.skip("WGPU_SHADING_ASSETS does not name the folder of public test files")
    return Path(os.environ["WGPU_SHADING_ASSETS"])


@pytest.fixture(scope="session")
def device():
    """A host's device, with default limits and no optional features. Without an adapter, tests fail."""
    return wgpu.gpu.request_adapter_sync().request_device_sync(required_limits=DEFAULT_LIMITS)


@pytest.fixture(scope="session")
def renderer(device):
    """One sample per pixel, so that a pixel is its centre."""
    return ws.Renderer(device, samples=1)


@pytest.fixture(scope="session")
def smooth_renderer(device):
    return ws.Renderer(device, samples=4)


@pytest.fixture
def tracer(device):
    with ws.Renderer(device, tracing=True) as renderer:
        yield renderer
