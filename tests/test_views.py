"""Framing, scale, odd sizes, calibrated cameras, and the depth, normal and id images."""

import warnings

import numpy as np
import pytest
from helpers import FRONT, matte, radiance, scene_of, sheet, triangles_of
from hypothesis import given
from hypothesis import strategies as st
from reference.rays import Tracer, camera_rays, interior, rotation, unit

import wgpu_shading as ws

TORUS = ws.shapes.torus(segments=32, sides=16)


@pytest.mark.parametrize(("scale", "offset"), [(1e-4, 0), (1e5, 0), (1, 1e6), (1e-9, 0)])
@pytest.mark.parametrize("baked", [False, True])
def test_the_picture_is_the_same_at_any_scale_and_place(smooth_renderer, scale, offset, baked):
    expected = smooth_renderer.render(scene_of(TORUS), size=(128, 96)).color.astype(int)
    if baked:
        scene = scene_of(ws.Mesh(TORUS.positions * scale + offset, TORUS.faces, normals=TORUS.normals))
    else:
        scene = scene_of(TORUS, transform=np.diag([scale, scale, scale, 1]), position=(offset,) * 3)
    difference = np.abs(smooth_renderer.render(scene, size=(128, 96)).color - expected).max(axis=2)
    assert expected[..., 3].mean() > 50 and (difference > 1).sum() <= 2


@given(
    position=st.tuples(st.floats(-4, 4), st.floats(-4, 4), st.floats(-3, 6)),
    background=st.sampled_from(["tan", (0.2, 0.5, 0.7, 0.5), (0.5, 0.1, 0.9), (1, 1, 1, 0.1), None]),
    opacity=st.sampled_from([1, 0.5]),
    shape=st.sampled_from([TORUS, ws.shapes.box(), ws.Points([(0, 0, 0)], size=15)]),
)
def test_clearing_around_a_scene_cuts_nothing_off_and_leaves_no_seam(
    smooth_renderer, position, background, opacity, shape
):
    scene = scene_of(shape, ws.UnlitMaterial("teal", opacity=opacity), position=position)
    scene.background, camera = background, ws.PerspectiveCamera((0, 0, 5), (0, 0, 0))
    cleared = smooth_renderer.render(scene, camera, size=(48, 40)).color
    resolved = smooth_renderer.render(scene, camera, size=(48, 40), outputs=["linear"]).color
    assert np.array_equal(cleared, resolved)


@given(
    sides=st.tuples(*[st.floats(0.2, 5)] * 3),
    size=st.sampled_from([(120, 60), (60, 120), (80, 80)]),
    camera=st.sampled_from([None, ws.OrthographicCamera(), ws.PerspectiveCamera(fov_y=90, up=(0, 0, 1))]),
)
def test_automatic_framing_fills_the_picture_without_cropping(renderer, sides, size, camera):
    covered = (
        renderer.render(scene_of(ws.shapes.box(sides), position=(3, -2, 7)), camera, size=size).color[..., 3]
        > 0
    )
    assert not (covered[[0, -1]].any() or covered[:, [0, -1]].any())
    assert max(covered.any(axis=0).mean(), covered.any(axis=1).mean()) > 0.75


@pytest.mark.parametrize("size", [(1, 1), (333, 77)])
def test_empty_scenes_and_odd_sizes(smooth_renderer, size):
    empty = smooth_renderer.render(ws.Scene(), size=size, outputs=("depth", "ids"))
    assert empty.color.shape == (size[1], size[0], 4) and not (
        empty.color.any() or empty.depth.any() or empty.ids.any()
    )
    assert (smooth_renderer.render(ws.Scene("tomato"), size=size).color == (255, 99, 71, 255)).all()
    full = smooth_renderer.render(scene_of(sheet(half=9), ws.UnlitMaterial("#00c800")), FRONT, size=size)
    assert (full.color == (0, 200, 0, 255)).all()


def test_degenerate_triangles_change_nothing(renderer):
    positions = [*sheet().positions, (0, 0, 0), (0.5, 0.5, 0)]
    mesh = ws.Mesh(positions, [(0, 1, 2), (0, 2, 3), (0, 0, 1), (4, 4, 4), (0, 4, 5)])
    scene = scene_of(mesh)
    scene.add(ws.Mesh(np.zeros((0, 3)), np.zeros((0, 3), int)))
    scene.add(ws.shapes.box(), transform=np.diag([0, 0, 0, 1]))
    assert np.array_equal(
        *(renderer.render(s, FRONT, size=(16, 16)).color for s in (scene, scene_of(sheet())))
    )


def test_a_camera_can_look_straight_down(renderer):
    scene = scene_of(ws.shapes.plane(1), ws.UnlitMaterial("red"), position=(0.5, 0, -0.5))
    color = renderer.render(scene, ws.OrthographicCamera((0, 3, 0), (0, 0, 0)), size=(2, 2)).color
    assert color[..., 0].tolist() == [[0, 255], [0, 0]]


def test_clip_planes_cut_where_they_are_given(renderer):
    scene = ws.Scene()
    sheets = [scene.add(sheet(z)) for z in (2, 1, 0)]
    for near, far, expected in ((3.5, None, sheets[1].id), (4.5, 6, sheets[2].id), (None, 2.5, 0)):
        for kind in (ws.PerspectiveCamera, ws.OrthographicCamera):
            camera = kind((0, 0, 5), (0, 0, 0), near=near, far=far)
            assert renderer.render(scene, camera, size=(3, 3), outputs=["ids"]).ids[1, 1] == expected


POSE = rotation((1, 0.2, 0.1), 200)[:3, :3]
CAMERAS = [
    ws.PerspectiveCamera((2, 2, 5), (0, 0, 0)),
    ws.OrthographicCamera((2, 2, 5), (0, 0, 0), height=4),
    ws.OpenCVCamera([[150, 9, 70], [0, 170, 66], [0, 0, 1]], POSE, (0.1, 0, 5)),
]


@pytest.mark.parametrize("camera", CAMERAS, ids=lambda camera: type(camera).__name__)
def test_depth_ids_and_normals_match_a_ray_caster(smooth_renderer, camera):
    scene, size = ws.Scene("white"), (160, 120)
    scene.add(triangles_of(TORUS), transform=np.diag([-1, 2, 1, 1]), shading="flat")
    scene.add(ws.shapes.box(), ws.PBRMaterial(opacity=0.3), position=(1, 0.5, 1))
    scene.add(ws.shapes.plane(5), position=(0, -1, 0)).id = 4_000_000_000
    frame = smooth_renderer.render(scene, camera, size=size, outputs=("depth", "normal", "ids"))

    tracer = Tracer(scene.instances)
    origins, directions = camera_rays(camera, size)
    hits = tracer.first_hits(origins, directions)
    ids, depth, normal = (
        np.zeros(len(origins), np.uint32),
        np.zeros(len(origins)),
        np.zeros((len(origins), 3)),
    )
    ids[hits.ray], depth[hits.ray] = tracer.ids[hits.face], hits.depth
    normal[hits.ray] = (
        tracer.normals[hits.face]
        * -np.sign((tracer.normals[hits.face] * directions[hits.ray]).sum(axis=1))[:, None]
    )
    inside = interior(ids.reshape(size[::-1])).ravel()
    inside[hits.ray[hits.weights.min(axis=1) < 0.02]] = False
    assert set(np.unique(frame.ids)) == set(ids) == {0, 1, 2, 4_000_000_000}
    assert np.array_equal(frame.ids.ravel()[inside], ids[inside])
    np.testing.assert_allclose(frame.depth.ravel()[inside], depth[inside], rtol=1e-4)
    np.testing.assert_allclose(frame.normal.reshape(-1, 3)[inside], normal[inside], atol=1e-4)
    assert np.array_equal(frame.depth > 0, frame.ids > 0) and frame.depth.dtype == np.float32


def located(renderer, camera, size, point):
    """The pixel that a point lands on, from a card whose colour is its own coordinates."""
    axes = camera.R[:2] * 0.1
    corners = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    card = ws.Mesh(
        point + corners @ axes,
        [(0, 1, 2), (0, 2, 3)],
        colors=np.column_stack([(corners + 1) / 2, np.zeros(4)]),
    )
    frame = renderer.render(scene_of(card, ws.UnlitMaterial(1.0)), camera, size=size, outputs=["linear"])
    y, x = np.nonzero(frame.linear[..., 3])
    return np.linalg.lstsq(
        np.column_stack([frame.linear[y, x, :2] - 0.5, np.ones(len(x))]), np.column_stack([x, y])
    )[0][2]


def test_points_land_where_opencv_projects_them(renderer):
    import cv2

    k, t = np.array([[520, 14, 290.3], [0, 610, 260.8], [0, 0, 1]]), np.array([0.2, -0.1, 4])
    for point in np.random.default_rng(0).uniform(-0.8, 0.8, (5, 3)):
        # projectPoints ignores skew, so it gives normalised coordinates here, and K is applied after.
        normalised = cv2.projectPoints(point[None], cv2.Rodrigues(POSE)[0], t, np.eye(3), None)[0].ravel()
        assert (
            np.abs(
                located(renderer, ws.OpenCVCamera(k, POSE, t), (640, 480), point) - k[:2] @ (*normalised, 1)
            ).max()
            < 0.05
        )


def test_the_central_principal_point_is_the_image_centre(renderer):
    camera = ws.OpenCVCamera([[500, 0, 319.5], [0, 500, 239.5], [0, 0, 1]], np.eye(3), np.zeros(3))
    y, x = np.nonzero(renderer.render(scene_of(sheet(3, 0.5)), camera, size=(640, 480)).color[..., 3])
    assert (x.mean(), y.mean()) == (319.5, 239.5)


def test_smooth_normals_use_the_inverse_transpose(renderer):
    radii = np.array([0.9, 0.4, 0.6])
    frame = renderer.render(
        scene_of(ws.shapes.sphere(segments=128), transform=np.diag([*radii, 1])),
        FRONT,
        size=(64, 64),
        outputs=("normal", "depth"),
    )
    origins, directions = camera_rays(FRONT, (64, 64))
    hit = frame.depth.ravel() > 0
    points = (origins + directions * frame.depth.reshape(-1, 1))[hit]
    assert (frame.normal.reshape(-1, 3)[hit] * unit(points / radii**2)).sum(axis=1).min() > np.cos(
        np.radians(0.2)
    )


def test_a_part_with_a_scale_of_zero_is_not_framed(renderer):
    scene = scene_of(ws.shapes.box())
    alone = renderer.render(scene, size=(32, 32)).color
    scene.add(ws.shapes.box(), transform=np.diag([0, 0, 0, 1]), position=(100, 0, 0))
    assert np.array_equal(renderer.render(scene, size=(32, 32)).color[..., 3], alone[..., 3])


@pytest.mark.parametrize("opacity", [1, 0.5])
def test_linear_is_rounded_to_the_nearest_half_float(smooth_renderer, opacity):
    levels = np.append(np.arange(690, 710) / 1024, np.random.default_rng(0).uniform(0.01, 1, 44))
    scene = ws.Scene()
    for index, level in enumerate(levels):
        place = (index % 8 / 4 - 0.875, 0.875 - index // 8 / 4, 0)
        scene.add(sheet(half=0.125), matte(level, opacity=opacity), position=place)
    scene.lights.append(ws.PointLight((0, 0, 1e4), intensity=1e8))  # a light of 1, but for its rounding
    assert np.array_equal(radiance(smooth_renderer, scene, size=(8, 8))[..., 0].ravel(), np.float16(levels))


def test_a_camera_in_the_other_convention_is_told_so(renderer):
    scene, flip, k = (
        scene_of(ws.shapes.sphere()),
        np.diag([1, -1, -1]),
        [(20, 0, 7.5), (0, 20, 7.5), (0, 0, 1)],
    )
    scene.add_ground()
    with warnings.catch_warnings(action="error"):
        right = renderer.render(scene, ws.OpenCVCamera(k, flip, (0, 0, 5)), size=(16, 16)).camera
        renderer.render(scene, ws.OpenCVCamera(k, flip, (50, 0, 5)), size=(16, 16))  # blind either way
    flipped = ws.MatrixCamera(np.diag([1, -1, -1, 1]) @ right.view, right.projection)
    for camera in (ws.OpenCVCamera(k, np.eye(3), (0, 0, -5)), flipped):
        with pytest.warns(UserWarning, match="faces away .* other convention"):
            renderer.render(scene, camera, size=(16, 16))


def test_a_misspelt_setting_of_the_renderer_is_refused(renderer):
    with pytest.raises(AttributeError, match="did you mean 'tone_mapping'"):
        renderer.tonemapping = "aces"
