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
            # By BT.709's formula, since older PyAVs convert back with BT.601's whatever the tag.
            luma, chroma = np.split(frame.to_ndarray().ravel().astype(float), [34 * 48])
            y, (cb, cr) = (luma.mean() - 16) / 219, (chroma.reshape(2, -1).mean(axis=1) - 128) / 224
            red, blue = y + 1.5748 * cr, y + 1.8556 * cb
            seen = 255 * np.array([red, (y - 0.2126 * red - 0.0722 * blue) / 0.7152, blue])
            assert np.abs(seen - (color[:3] if color[3] else 255)).max() <= 5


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


def read_back(path):
    if path.suffix == ".mp4":
        import av

        with av.open(path) as container:
            return np.array([frame.to_ndarray(format="rgb24") for frame in container.decode(video=0)], int)
    path = path.with_stem(f"{path.stem}_000") if path.suffix == ".jpg" else path
    return np.array([frame.convert("RGB") for frame in ImageSequence.Iterator(Image.open(path))], int)


def ramps(side=64):
    x, y = np.meshgrid(*[np.linspace(0, 255, side)] * 2)
    return np.dstack([x, y, 127 + 127 * np.sin(x * y / 3000)]).astype(np.uint8)


@pytest.mark.slow
@pytest.mark.parametrize("side", [64, 400], ids=["few colours", "very many"])
def test_a_gif_shows_a_colour_the_same_in_every_frame(tmp_path, side):
    pictures, random = np.array([ramps(side)] * 4), np.random.default_rng(1)
    pictures[:, :8] = (253, 254, 255)
    for index, picture in enumerate(pictures):  # other colours come and go
        picture[side // 2 :] = random.integers(0, 130, (side // 2, side, 3)) + 40 * index
    ws.save_video(pictures, tmp_path / "a.gif")
    seen = read_back(tmp_path / "a.gif")
    assert (seen[:, : side // 2] == seen[0, : side // 2]).all() and (seen[:, :8] == (253, 254, 255)).all()
    # 256 colours on an even grid would be 40 levels apart, for an RMS error of 40 / √12.
    assert np.sqrt(np.mean((seen - pictures) ** 2)) < 11.6


def test_a_gif_of_up_to_256_colours_is_exact(tmp_path):
    greys = np.arange(256, dtype=np.uint8).reshape(4, 8, 8, 1).repeat(3, axis=3)
    ws.save_video(greys, tmp_path / "a.gif")
    assert np.array_equal(read_back(tmp_path / "a.gif"), greys)


@pytest.mark.parametrize(
    ("suffix", "fps"), [(".gif", 50), (".gif", 49.9), *((".webp", fps) for fps in (90, 95, 100, 240, 1000))]
)
def test_a_fast_animation_keeps_its_speed_in_a_browser(tmp_path, recwarn, suffix, fps):
    pictures = np.arange(240, dtype=np.uint8).reshape(-1, 1, 1, 1).repeat(3, axis=3)
    ws.save_video(pictures, tmp_path / f"a{suffix}", fps, quality=100)
    clock = 0
    for frame in ImageSequence.Iterator(Image.open(tmp_path / f"a{suffix}")):
        index = frame.convert("RGB").getpixel((0, 0))[0]
        assert abs(clock - 1000 * index / fps) <= (5 if suffix == ".gif" else 0.5)
        clock += frame.info["duration"] if frame.info["duration"] > 10 else 100
    assert abs(clock - 240_000 / fps) <= 5
    assert ["at most 90 frames" in str(warning.message) for warning in recwarn] == [True] * (fps > 90)


def test_mp4_names_its_colours_and_starts_with_its_index(tmp_path):
    import av

    ws.save_video([ramps()] * 3, path := tmp_path / "a.mp4")
    data, boxes = path.read_bytes(), []
    while data:
        boxes.append(data[4:8])
        data = data[int.from_bytes(data[:4]) :]
    assert boxes.index(b"moov") < boxes.index(b"mdat")
    # By ITU-T H.273: BT.709's primaries, sRGB's curve, BT.709's matrix; and limited range.
    assert b"colrnclx\0\x01\0\x0d\0\x01\0" in path.read_bytes()
    with av.open(path) as container:
        codec = container.streams.video[0].codec_context
        assert (codec.color_primaries, codec.color_trc, codec.colorspace) == (1, 13, 1)


@pytest.mark.parametrize("suffix", [".gif", ".webp", ".mp4", ".jpg"])
def test_more_quality_gives_a_larger_file_and_a_closer_picture(tmp_path, suffix):
    sizes, errors = [], []
    for quality in (0, 45, 100):
        ws.save_video([ramps()], path := tmp_path / f"{quality}{suffix}", quality=quality)
        sizes.append(sum(each.stat().st_size for each in tmp_path.glob(f"{quality}[._]*")))
        errors.append(np.abs(read_back(path) - ramps()).mean())
    assert sizes[0] < sizes[1] < sizes[2] and errors[0] > errors[1] > errors[2]
    assert suffix != ".webp" or errors[2] == 0
    with pytest.raises(ws.ArgumentError, match="quality"):
        ws.save_video([ramps()], path, quality=101)
