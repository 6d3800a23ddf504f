"""Video files, read back with Pillow and OpenCV."""

import sys
import weakref

import cv2
import numpy as np
import pytest
from PIL import Image, ImageSequence

import wgpu_shading as ws

COLORS = [(200, 40, 40, 255), (40, 200, 40, 255), (40, 40, 200, 255), (0, 0, 0, 0)] * 3


def frames():
    made = []
    for color in COLORS:
        assert sum(earlier() is not None for earlier in made) <= 2, "the frames are being kept"
        made.append(weakref.ref(picture := np.full((33, 47, 4), color, np.uint8)))
        yield picture


@pytest.mark.parametrize("suffix", [".gif", ".webp"])
def test_an_animation_has_each_frame_and_keeps_time(tmp_path, suffix):
    ws.save_video(frames(), tmp_path / f"a{suffix}", fps=30)
    image, total = Image.open(tmp_path / f"a{suffix}"), 0
    for frame, color in zip(ImageSequence.Iterator(image), COLORS, strict=True):
        seen, total = np.array(frame.convert("RGBA"))[16, 20].astype(int), total + frame.info["duration"]
        assert (
            np.abs(seen - color).max() <= 4
            if color[3]
            else (seen == 255).all()
            if suffix == ".gif"
            else seen[3] == 0
        )
    assert total == 400 and image.size == (47, 33) and image.info["loop"] == 0


def test_mp4_has_each_frame_and_its_rate(tmp_path):
    import av

    ws.save_video(frames(), tmp_path / "a.mp4", fps=24)
    video = cv2.VideoCapture(str(tmp_path / "a.mp4"))
    assert (video.get(cv2.CAP_PROP_FPS), video.get(cv2.CAP_PROP_FRAME_COUNT), video.read()[1].shape) == (
        24,
        12,
        (34, 48, 3),
    )
    with av.open(tmp_path / "a.mp4") as container:
        for frame, color in zip(container.decode(video=0), COLORS, strict=True):
            assert (
                np.abs(
                    frame.to_ndarray(format="rgb24")[16, 20].astype(int) - (color[:3] if color[3] else 255)
                ).max()
                <= 5
            )


def test_numbered_frames(tmp_path):
    ws.save_video(
        [ws.Frame(color=np.full((2, 2, 4), 9, np.uint8)), np.zeros((2, 2, 3), np.uint8)], tmp_path / "a.png"
    )
    assert [Image.open(path).getpixel((0, 0)) for path in sorted(tmp_path.iterdir())] == [
        (9, 9, 9, 9),
        (0, 0, 0, 255),
    ]


@pytest.mark.parametrize("suffix", [".gif", ".webp", ".mp4"])
@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        ([], "no frames"),
        ([np.zeros((4, 4, 3))], "uint8"),
        ([np.zeros((n, 4, 3), np.uint8) for n in (4, 6)], "frame 1 is 4×6"),
    ],
)
def test_bad_frames_leave_the_old_file_whole(tmp_path, suffix, bad, cause):
    (path := tmp_path / f"a{suffix}").write_text("old")
    with pytest.raises(ws.ArgumentError, match=cause):
        ws.save_video(bad, path)
    assert path.read_text() == "old" and list(tmp_path.iterdir()) == [path]


def test_mp4_names_its_extra(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "av", None)
    with pytest.raises(ws.FileError, match=r"wgpu-shading\[video\]"):
        ws.save_video(frames(), tmp_path / "a.mp4")
