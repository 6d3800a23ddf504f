"""Bad input gets a one-line error that names its cause."""

import os

import numpy as np
import pytest
from helpers import scene_of, sheet

import wgpu_shading as ws

TRIANGLE = [(0, 0, 0), (1, 0, 0), (0, 1, 0)]


def lit_by(lights):
    return scene_of(sheet(), lights=lights)


BAD_ARGUMENTS = {
    "NaN.*row 1": lambda: ws.Mesh([(0, 0, 0), (np.nan, 0, 0), (0, 1, 0)], [(0, 1, 2)]),
    "index 3, out of range for 3": lambda: ws.Mesh(TRIANGLE, [(0, 1, 3)]),
    "index -1": lambda: ws.Mesh(TRIANGLE, [(0, 1, -1)]),
    "integer indices": lambda: ws.Mesh(TRIANGLE, [(0, 1, 1.5)]),
    r"positions must have shape \(N, 3\)": lambda: ws.Mesh([(0, 0)], []),
    "rows of one length": lambda: ws.Mesh([(0, 0, 0), (0, 0)], []),
    "normals has 1 rows": lambda: ws.Mesh(TRIANGLE, [(0, 1, 2)], normals=[(0, 0, 1)]),
    "needs at least 3": lambda: ws.Mesh.from_polygons(TRIANGLE, [(0, 1)]),
    "triangles; the limit": lambda: ws.Mesh(TRIANGLE, np.broadcast_to(0, (60_000_000, 3))),
    "more than the limit": lambda: ws.shapes.sphere(segments=100_000),
    "radius must be at least|radius must be above": lambda: ws.shapes.sphere(-1),
    "'#ff0000'.*uint8": lambda: ws.PhongMaterial((255, 0, 0)),
    "color has the value 255": lambda: ws.UnlitMaterial((255, 0, 0)),
    "not a colour name": lambda: ws.Scene("blurple"),
    "takes no alpha": lambda: ws.PBRMaterial((1, 0, 0, 0.5)),
    "opacity must be at most 1": lambda: ws.PBRMaterial(opacity=2),
    "not both": lambda: ws.CookTorranceMaterial(f0=0.1, ior=1.5),
    "preset must be one of.*gold": lambda: ws.CookTorranceMaterial.preset("cheese"),
    "the limit is 8": lambda: ws.LafortuneMaterial(0.5, [(1, 1, 1, 1)] * 9),
    "int64 values above 1": lambda: ws.Texture([[255]]),
    "zero vector": lambda: ws.DirectionalLight((0, 0, 0)),
    "cutoff must be at most 90": lambda: ws.SpotLight(cutoff=120),
    "shadow must be None, True": lambda: ws.PointLight(shadow="yes"),
    "position and target must differ": lambda: ws.PerspectiveCamera((1, 1, 1), (1, 1, 1)),
    "far .* beyond near": lambda: ws.PerspectiveCamera(near=2, far=1),
    "rotation matrix": lambda: ws.OpenCVCamera(np.eye(3), 2 * np.eye(3), (0, 0, 0)),
    "transpose": lambda: ws.Scene().add(sheet(), transform=np.eye(4) + np.eye(4, k=-3)),
    "shading must be one of": lambda: ws.Scene().add(sheet(), shading="toon"),
    "must be a Mesh": lambda: ws.Scene().add("bunny.obj"),
    "not in this scene": lambda: ws.Scene().remove(scene_of(sheet()).instances[0]),
    "samples must be one of 1, 4": lambda: ws.Renderer(samples=2),
    "width must be an integer from 1": lambda: ws.render(ws.Scene(), size=(-4, 4)),
    "past the limit": lambda: ws.render(ws.Scene(), size=(8000, 8000)),
    "outputs must be one of": lambda: ws.render(ws.Scene(), outputs=["smell"]),
    "scene must be a Scene": lambda: ws.render(sheet()),
    "only lights": lambda: ws.render(lit_by(["sun"]), size=(1, 1)),
    "16,385 lights": lambda: ws.render(lit_by([ws.PointLight()] * 16385), size=(1, 1)),
    "33 lights that cast": lambda: ws.render(lit_by([ws.PointLight(shadow=True)] * 33), size=(1, 1)),
    "has no depth": lambda: ws.render(ws.Scene(), size=(1, 1)).depth,
    "no BRDF": lambda: ws.UnlitMaterial().evaluate((0, 0, 1), (0, 0, 1)),
}


@pytest.mark.parametrize("cause", BAD_ARGUMENTS)
def test_bad_arguments(cause):
    with pytest.raises(ws.ShadingError, match=cause) as caught:
        BAD_ARGUMENTS[cause]()
    assert isinstance(caught.value, ValueError) and "\n" not in str(caught.value)


def test_a_refused_assignment_keeps_the_old_value():
    material = ws.PBRMaterial(roughness=0.25)
    with pytest.raises(ValueError, match="roughness"):
        material.roughness = np.nan
    assert material.roughness == 0.25


def test_a_failed_write_leaves_the_old_file_whole(tmp_path, monkeypatch):
    def full_disk(*_):
        raise OSError(28, "No space left on device")

    (path := tmp_path / "old.png").write_bytes(b"old")
    monkeypatch.setattr(os, "replace", full_disk)
    with pytest.raises(ws.ShadingError, match="No space left"):
        ws.Frame(color=np.zeros((1, 1, 4), np.uint8)).save(path)
    assert list(tmp_path.iterdir()) == [path] and path.read_bytes() == b"old"


def test_a_misspelt_attribute_is_refused():
    with pytest.raises(AttributeError, match="did you mean 'base_color'"):
        ws.PBRMaterial().color = "red"
