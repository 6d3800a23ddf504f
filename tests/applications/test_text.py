"""Text, against Pillow's own rendering of the same font."""

from pathlib import Path

import numpy as np
import pytest
from helpers import FRONT, still_life
from PIL import Image, ImageDraw, ImageFont

import wgpu_shading as ws
from wgpu_shading.rendering.overlays.text_runs import runs_of

FONT = Path(ws.__file__).parent / "rendering/overlays/DejaVuSans.ttf"


def ink(renderer, *texts, size=(200, 80)):
    scene = ws.Scene("black")
    for text in texts:
        scene.add(text)
    return renderer.render(scene, FRONT, size=size).color[..., 0] / 255


def box(picture):
    rows, columns = np.nonzero(picture > 0.4)
    return np.array([columns.min(), rows.min(), columns.max() + 1, rows.max() + 1])


@pytest.mark.parametrize(("size", "pixel_ratio"), [(14, 1), (40, 1), (20, 2)])
def test_text_has_the_fonts_shape_at_any_pixel_ratio(device, size, pixel_ratio):
    renderer = ws.Renderer(device, pixel_ratio=pixel_ratio, exposure=0.01, tone_mapping="aces")
    ours, image = (
        ink(renderer, ws.Text("Hag Ωж", (10, 10), size=size, anchor="top-left")),
        Image.new("L", (200, 80)),
    )
    ImageDraw.Draw(image).text((10, 10), "Hag Ωж", 255, ImageFont.truetype(FONT, size * pixel_ratio))
    theirs = np.array(image) / 255
    assert np.abs(box(ours) - box(theirs)).max() <= 2 and ours.sum() == pytest.approx(theirs.sum(), rel=0.1)
    assert ours.max() == 1


def test_a_label_follows_its_point_and_is_gone_behind_the_camera(renderer):
    label = ws.Text("H", (0.5, -0.25, 0), size=20)
    left, top, right, bottom = box(ink(renderer, label))
    assert abs((left + right) / 2 - 120) <= 1 and abs((top + bottom) / 2 - 50) <= 1
    for label.anchor, side, edge in (("left", 0, 120), ("right", 2, 120), ("top", 1, 53), ("bottom", 3, 46)):
        assert abs(box(ink(renderer, label))[side] - edge) <= 2
    scene = ws.Scene("black")
    scene.add(ws.Text("H", (0, 0, 9)))
    assert (
        not renderer.render(scene, ws.PerspectiveCamera((0, 0, 5), (0, 0, 0)), size=(32, 32))
        .color[..., :3]
        .any()
    )


@pytest.mark.parametrize("background", ["white", "black", "gray", None])
@pytest.mark.parametrize("color", [None, "white", "black"])
def test_text_stands_out_on_any_background(renderer, background, color):
    scene = ws.Scene(background)
    scene.add(ws.Text("Ill", (20, 20), size=24, color=color))
    picture = renderer.render(scene, size=(40, 40)).color
    assert np.ptp(picture[picture[..., 3] > 200][:, 0]) > 190


@pytest.mark.parametrize("tracing", [None, ws.Tracing(4)], ids=["rasterised", "traced"])
def test_text_is_in_the_colour_alone(device, tracing):
    (scene, camera), renderer, names = (
        still_life(),
        ws.Renderer(device, tracing=tracing),
        ("linear", "ids", "depth"),
    )
    before = renderer.render(scene, camera, size=(64, 48), outputs=names)
    text = scene.add(ws.Text("█", (0, 0.5, 0), size=20, color="lime"))
    after = renderer.render(scene, camera, size=(64, 48), outputs=names)
    assert after.color[23, 32].tolist() == [0, 255, 0, 255]
    assert all(np.array_equal(getattr(before, name), getattr(after, name)) for name in names)
    scene.remove(text)
    assert np.array_equal(renderer.render(scene, camera, size=(64, 48), outputs=names).color, before.color)


def test_arabic_is_joined_and_runs_from_the_right(renderer):
    from scipy.ndimage import label

    joined, apart = (ink(renderer, ws.Text(word, (100, 40), size=40)) for word in ("سلم", "س ل م"))
    assert [label(each > 0.5)[1] for each in (joined, apart)] == [1, 3]
    line = "to שלום 12 עם end"
    assert " ".join(line[run.start : run.end] for run in runs_of(line)).split() == [
        "to",
        "עם",
        "12",
        "שלום",
        "end",
    ]


def test_many_changing_texts_stay_right(renderer):
    texts = [ws.Text("", (100, 40), size=60) for _ in range(2)]
    for step in range(60):
        texts[0].text = f"{step} wide words"
        ink(renderer, texts[0])
    texts[1].text = texts[0].text
    assert np.array_equal(ink(renderer, texts[0]), ink(ws.Renderer(renderer.device), texts[1]))


def test_a_missing_glyph_warns_and_a_bad_font_is_named(renderer, tmp_path):
    with pytest.warns(ws.LoadWarning, match="no glyph for '漢'"):
        assert ink(renderer, ws.Text("漢", (50, 40))).any()
    with pytest.raises(ws.FileError, match="no such file"):
        ws.Text("a", (0, 0), font=tmp_path / "none.ttf")
    (damaged := tmp_path / "cut.ttf").write_bytes(FONT.read_bytes()[:200])
    with pytest.raises(ws.FileError, match=r"cut\.ttf"):
        ink(renderer, ws.Text("a", (0, 0), font=damaged))
    with pytest.raises(ws.ArgumentError, match="limit"):
        ink(renderer, ws.Text("W" * 100, (0, 0), size=1000))
    assert not ink(renderer, ws.Text("", (9, 9)), ws.Text(" \n", (9, 9))).any()


def label_seen_at(renderer, camera, point):
    scene = ws.Scene("black")
    scene.add(ws.Text("H", point, size=10))
    picture = renderer.render(scene, camera, size=(96, 72)).color[..., 0] / 255
    return box(picture).reshape(2, 2).mean(axis=0) - 0.5 if picture.any() else None


def test_a_label_behind_a_parallel_camera_is_gone_unless_near_reaches_it(renderer):
    assert label_seen_at(renderer, FRONT, (0, 0, 9)) is None
    deep = ws.OrthographicCamera((0, 0, 5), (0, 0, 0), near=-5)
    assert np.allclose(label_seen_at(renderer, deep, (0, 0, 9)), (47.5, 35.5), atol=1)


def test_a_label_reaches_the_rim_of_a_wide_lens_and_does_not_fold_back(renderer):
    K = [[40, 0, 47.5], [0, 40, 35.5], [0, 0, 1]]
    wide = ws.OpenCVCamera(K, distortion=(0.3, 0, 0, 0, 0, 0.85, 0, 0))
    x = 47.5 + 40 * 2.3 * (1 + 0.3 * 2.3**2) / (1 + 0.85 * 2.3**2)
    assert np.allclose(label_seen_at(renderer, wide, (2.3, 0, 1)), (x, 35.5), atol=1)
    assert label_seen_at(renderer, ws.OpenCVCamera(K, distortion=(-0.02, 0, 0, 0)), (7, 0, 1)) is None
