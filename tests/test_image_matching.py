"""`wgpu_shading.testing`."""

import numpy as np
import pytest
from helpers import FRONT, scene_of
from PIL import Image

import wgpu_shading as ws
from wgpu_shading.testing import assert_image_matches


@pytest.fixture
def draw(smooth_renderer):
    def draw(color=0.6, shift=0.0):
        scene = scene_of(ws.shapes.sphere(0.8), ws.PBRMaterial(color), position=(shift, 0, 0))
        return smooth_renderer.render(scene, FRONT, size=(100, 100))

    return draw


def test_a_missing_reference_fails_until_it_is_accepted(draw, tmp_path, monkeypatch):
    monkeypatch.delenv("WGPU_SHADING_UPDATE_REFERENCES", raising=False)
    with pytest.raises(AssertionError, match=r"does not exist.*WGPU_SHADING_UPDATE_REFERENCES"):
        assert_image_matches(draw(), tmp_path / "ball.png")
    monkeypatch.setenv("WGPU_SHADING_UPDATE_REFERENCES", "1")
    assert_image_matches(draw(), tmp_path / "ball.png")
    assert [path.name for path in tmp_path.iterdir()] == ["ball.png"]
    assert np.array_equal(Image.open(tmp_path / "ball.png"), draw().color)


def test_what_drivers_differ_in_passes_and_real_changes_fail(draw, tmp_path):
    path = tmp_path / "ball.png"
    assert_image_matches(draw(), path, update=True)
    noise = np.random.default_rng(0).integers(-2, 3, (100, 100, 4)) * (1, 1, 1, 0)
    for alike in (draw(shift=0.004), (draw().color + noise).clip(0, 255).astype(np.uint8)):
        assert_image_matches(alike, path, update=False)
    for changed in (draw(0.66), draw(shift=0.05), draw().color[:50]):
        with pytest.raises(AssertionError):
            assert_image_matches(changed, path, update=False)


def test_the_difference_picture_marks_the_change(draw, tmp_path):
    assert_image_matches(draw(), tmp_path / "ball.png", update=True)
    spotted = draw().color
    spotted[40:44, 50:54, :3] = 0
    with pytest.raises(AssertionError, match="16 pixels"):
        assert_image_matches(spotted, tmp_path / "ball.png", update=False)
    marked = (np.array(Image.open(tmp_path / "ball.diff.png"))[..., :3] == (255, 0, 0)).all(axis=2)
    assert marked.sum() == marked[40:44, 50:54].sum() == 16
