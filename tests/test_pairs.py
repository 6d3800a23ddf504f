"""Every two features in one seeded scene, held to what must be true whatever the scene is."""

import itertools
import zlib

import numpy as np
import pytest
from helpers import skinned
from reference.rays import interior

import wgpu_shading as ws

SIZE = (56, 48)
NOISE = np.random.default_rng(0).random((8, 8, 3))
SPOTS = np.dstack([np.ones((4, 4, 3)), np.indices((4, 4)).sum(axis=0) % 2])
MATERIALS = {
    "glass": {"transmission": 1, "thickness": 1, "roughness": 0.05},
    "opacity": {"opacity": 0.6},
    "cut-out": {"opacity_texture": SPOTS, "alpha_cutoff": 0.3},
    "texture": {"base_color_texture": NOISE, "normal_texture": 0.2 * NOISE + (0.4, 0.4, 0.8)},
    "layers": {"clearcoat": 1, "sheen_color": 0.3, "diffuse_transmission": 0.3},
}
SHADOWS = {"maps": ws.ShadowMap, "rays": ws.RayShadow, "volumes": ws.ShadowVolume}
OTHERS = ["wireframe", "clip", "ground", "skin", "mirror", "flat", "gouraud", "fog", "parallel", "one sample"]
PAIRS = [p for p in itertools.combinations([*MATERIALS, *SHADOWS, *OTHERS], 2) if p != ("flat", "gouraud")]
QUICK = [("wireframe", "clip"), ("glass", "ground"), ("skin", "mirror")]


def build(folder, features, double_sided=False):
    """A closed solid, with a ball behind it."""
    random = np.random.default_rng(zlib.crc32(" ".join(features).encode()))
    options = {key: value for name in features for key, value in MATERIALS.get(name, {}).items()}
    material = ws.PBRMaterial(random.uniform(0.4, 0.9, 3), double_sided=double_sided, **options)
    mesh, scene = ws.shapes.torus(0.7, 0.4, 16, 10), ws.Scene()
    if "skin" in features:
        scene = skinned(folder, mesh, scale=(-1.1, 0.9, 1))
        (solid,) = scene.instances
        solid.material = material
    else:
        solid = scene.add(mesh, material)
    solid.rotation, solid.scale = random.uniform(20, 70, 3), (-1 if "mirror" in features else 1, 1, 1)
    solid.wireframe = "wireframe" in features
    solid.shading = next((mode for mode in ("flat", "gouraud") if mode in features), "phong")
    scene.add(ws.shapes.sphere(0.4, 12), ws.PBRMaterial("tomato"), position=(0.9, -0.5, -1.2))
    shadows = [SHADOWS[name]() for name in features if name in SHADOWS] or ["ground" in features]
    scene.lights = [ws.DirectionalLight((n - 0.4, -1, -0.5), shadow=s) for n, s in enumerate(shadows)]
    scene.lights.append(ws.AmbientLight(0.2, shadow="ground" in features))
    if "clip" in features:
        scene.clip_planes = [((0, 0, random.uniform(0, 0.3)), (0.2, 0.1, -1))]
    if "fog" in features:
        scene.fog = ws.Fog(0.4, "exp", density=0.1)
    if "ground" in features:
        scene.add_ground()
    position = np.array([0.5, 1.5, 4.5]) + random.uniform(-0.3, 0.3, 3)
    scene.camera = ws.PerspectiveCamera(position, (0, 0, 0))
    if "parallel" in features:
        scene.camera = ws.OrthographicCamera(position, (0, 0, 0), height=3.4)
    return scene


def differing(first, second):
    return int((np.abs(first.astype(int) - second).max(axis=2) > 4).sum())


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "pair",
    [pytest.param(pair, id="+".join(pair), marks=[pytest.mark.slow] * (pair not in QUICK)) for pair in PAIRS],
)
def test_two_features_together(renderer, smooth_renderer, tracer, tmp_path, pair):
    drawing = renderer if "one sample" in pair else smooth_renderer
    scene = build(tmp_path, pair)
    frame = drawing.render(scene, size=SIZE, outputs=("ids",))
    assert (frame.ids == 1).mean() > 0.08

    if not {"opacity", "cut-out"} & set(pair):  # through these, the backs are to be seen
        both = drawing.render(build(tmp_path, pair, double_sided=True), size=SIZE).color
        assert differing(both, frame.color) == 0, "a closed solid differs when it is double-sided"

    tracer.tracing = ws.Tracing(8, bounces=0 if "glass" not in pair else 2, denoise=False)
    alpha = tracer.render(scene, size=SIZE).color[..., 3]
    sure = interior(frame.ids) & (frame.ids > 0)
    if "glass" in pair:  # the two bend light differently, but both show some of it
        assert alpha[sure].mean() > 5 and frame.color[sure, 3].mean() > 5
    elif "opacity" in pair:
        assert abs(alpha[sure].mean() - frame.color[sure, 3].mean()) < 12
    else:
        assert (alpha[sure] < 128).mean() < 0.02, "the tracer misses what is rasterised"
    # Rasterised glass is drawn by its fronts alone, so it has no inside to show through a cut.
    if "ground" not in pair and pair != ("glass", "clip"):
        assert (alpha[interior(frame.ids) & (frame.color[..., 3] == 0)] > 128).mean() < 0.01

    scene.add(ws.shapes.box(1.5), ws.PBRMaterial(transmission=1, thickness=1)).visible = False
    scene.add(ws.shapes.box(1.5), ws.PBRMaterial(opacity=0))
    scene.lights.append(ws.PointLight((0, 3, 0), intensity=0))
    scene.clip_planes.append(((0, 900, 0), (0, -1, 0)))
    if "volumes" in pair:  # with any plane, rays stand in for volumes
        scene.clip_planes.pop()
    assert differing(drawing.render(scene, size=SIZE).color, frame.color) <= 3, "something invisible shows"
