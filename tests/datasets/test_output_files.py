"""Each output's files, read back by other libraries."""

import cv2
import numpy as np
import OpenEXR
import pytest
from helpers import matte, scene_of

import wgpu_shading as ws
from wgpu_shading.outputs import offered_outputs


@pytest.fixture(scope="module")
def frame(renderer):
    scene, options = scene_of(ws.shapes.torus(), matte((0.2, 0.5, 1)), label=4000), {"size": (30, 20)}
    first = renderer.render(scene, ws.PerspectiveCamera((1, 2, 3)), outputs="flow", **options)
    return renderer.render(scene, outputs=offered_outputs(), previous=first, **options)


@pytest.mark.parametrize("name", offered_outputs()[1:])
def test_npy_and_exr_hold_an_output_exactly(frame, tmp_path, name):
    image = getattr(frame, name)
    for suffix in ("npy", "exr"):
        frame.save(tmp_path / f"a.{suffix}", output=name)
    assert np.array_equal(np.load(tmp_path / "a.npy"), image)
    (stored,) = OpenEXR.File(str(tmp_path / "a.exr")).channels().values()
    image = np.atleast_3d(image)
    assert np.array_equal(np.atleast_3d(stored.pixels)[..., : image.shape[2]].view(image.dtype), image)


def test_pngs_and_flo_have_the_customary_forms(frame, tmp_path):
    def png(name):
        frame.save(tmp_path / "a.png", output=name)
        return cv2.imread(str(tmp_path / "a.png"), cv2.IMREAD_UNCHANGED)

    seen = frame.ids > 0
    assert png("depth").dtype == np.uint16 and np.abs(png("depth") / 1000 - frame.depth).max() <= 0.000501
    assert np.array_equal(png("labels"), frame.labels)
    assert np.abs(png("normal")[seen][:, ::-1] / 127.5 - 1 - frame.normal[seen]).max() < 0.004
    assert (png("albedo")[seen] == (255, 188, 124)).all()
    frame.save(tmp_path / "a.flo", output="flow")
    assert frame.flow.any() and np.array_equal(cv2.readOpticalFlow(str(tmp_path / "a.flo")), frame.flow)


@pytest.mark.parametrize(
    ("images", "file", "output", "message"),
    [
        ({"depth": np.full((2, 2), 70.0)}, "a.png", "depth", "holds 0 to 65.535"),
        ({"ids": np.full((2, 2), 70_000)}, "a.png", "ids", "holds 0 to 65,535"),
        ({"depth": np.ones((2, 2))}, "a.jpg", "depth", r"must end in one of .npy, .exr, .png"),
        ({"position": np.ones((2, 2, 3))}, "a.png", "position", r"must end in one of .npy, .exr$"),
        ({"depth": np.ones((2, 2))}, "a.png", "color", "has no color to save"),
        ({"depth": np.ones((2, 2))}, "a.png", "deep", "output must be"),
    ],
)
def test_what_a_format_cannot_hold_is_refused_and_the_file_stays(tmp_path, images, file, output, message):
    (tmp_path / file).write_text("old")
    with pytest.raises(ws.ArgumentError, match=message):
        ws.Frame(**images).save(tmp_path / file, output=output)
    assert (tmp_path / file).read_text() == "old"


def test_the_pictures_exr_has_a_channel_for_each_of_every_output(frame, tmp_path):
    frame.save(tmp_path / "all.exr")
    channels = OpenEXR.File(str(tmp_path / "all.exr"), separate_channels=True).channels()
    assert len(channels) == sum(
        np.atleast_3d(getattr(frame, name)).shape[2] for name in offered_outputs()[1:]
    )
    assert np.array_equal(channels["layers"].pixels, frame.layers)
