"""The outputs that describe the nearest surface, against a ray caster."""

import numpy as np
import pytest
from helpers import FRONT, matte, scene_of, sheet, skinned
from hypothesis import given
from hypothesis import strategies as st
from reference.rays import Tracer, camera_rays, interior, rotation

import wgpu_shading as ws

SIZE = (96, 72)
CAMERA = ws.PerspectiveCamera((1, 2, 4), (0, 0.2, 0), fov_y=45)
SURFACE = ("depth", "normal", "ids", "labels", "position", "uv", "albedo", "face", "barycentric")


def still_life(shift=0.0):
    scene, torus = ws.Scene(), ws.shapes.torus()
    shuffled = np.random.default_rng(0).permutation(torus.faces)
    scene.add(ws.Mesh(torus.positions, shuffled, uvs=torus.uvs), matte((0.8, 0.1, 0.2)), label=7)
    scene.add(ws.shapes.box(0.8), ws.PBRMaterial(0.3, opacity=0.5), transform=rotation((1, 2, 0), 50))
    scene.add(ws.shapes.sphere(0.5, 12), shading="flat", transform=np.diag([-1, 2, 1, 1]), label=2**32 - 1)
    scene.add(ws.shapes.plane(5), ws.UnlitMaterial(0.5), position=(0, -0.5, 0))
    for instance, x in zip(scene.instances, (0, 0.6, -1.2, 0), strict=True):
        instance.position = instance.position + np.array([x + shift, 0, 0])
    return scene


@pytest.mark.parametrize(
    "settings", [{"samples": 1}, {}, {"tracing": ws.Tracing(1)}], ids=["1 sample", "4 samples", "traced"]
)
@pytest.mark.parametrize("camera", [CAMERA, ws.OrthographicCamera((1, 2, 4), (0, 0, 0), height=3)])
def test_position_face_weights_and_uv_are_a_ray_casters(device, settings, camera):
    scene = still_life()
    frame = ws.Renderer(device, **settings).render(scene, camera, size=SIZE, outputs=SURFACE)
    (origins, directions), caster = camera_rays(camera, SIZE), Tracer(scene.instances)
    hits = caster.first_hits(origins, directions)
    same = frame.ids.ravel()[hits.ray] == caster.ids[hits.face]
    assert (~same).sum() <= 2  # whose rays graze an outline
    clear = same & (hits.weights.min(axis=1) > 0.02)
    rays, faces, weights = hits.ray[clear], hits.face[clear], hits.weights[clear]
    flat = {name: getattr(frame, name).reshape(len(origins), -1)[rays] for name in SURFACE}
    firsts = caster.ids.searchsorted(caster.ids[faces])
    uvs = np.concatenate([each.mesh.uvs[each.mesh.faces] for each in scene.instances])[faces]
    assert len(rays) > 2500
    assert (flat["face"][:, 0] == faces - firsts).all()
    assert (flat["labels"][:, 0] == np.array([0, 7, 0, 2**32 - 1, 0])[caster.ids[faces]]).all()
    # The rasteriser snaps vertices to 1/256 of a pixel, which counts on triangles that are thinner than one.
    assert np.percentile(np.abs(flat["barycentric"] - weights), 99) < 0.005
    assert np.abs(flat["position"] - np.einsum("ni,nij->nj", weights, caster.triangles[faces])).max() < 0.003
    assert np.abs(flat["uv"] - np.einsum("ni,nij->nj", weights, uvs)).max() < 0.002
    assert np.allclose(frame.albedo[frame.ids == 1], (0.8, 0.1, 0.2), atol=1e-6)
    assert (frame.face[frame.ids == 0] == -1).all()
    assert not any(getattr(frame, name)[frame.ids == 0].any() for name in SURFACE if name != "face")


@pytest.mark.slow
@pytest.mark.parametrize("names", [("depth", "ids", "labels"), ("position", "depth")])
def test_outputs_that_are_written_along_with_the_colour_are_the_same(renderer, names):
    scene = still_life()
    holes = np.random.default_rng(0).integers(0, 256, (4, 4, 4), np.uint8)
    scene.instances[1].material = ws.PBRMaterial(base_color_texture=holes, alpha_cutoff=0.5)
    scene.instances[0].shading = "gouraud"
    scene.add(ws.Points([(0, 1, 1)], size=5), label=3)
    whole = renderer.render(scene, CAMERA, size=SIZE, outputs=names)
    calls, bare = (
        renderer.stats.draw_calls,
        renderer.render(scene, CAMERA, size=SIZE, outputs=names, color=False),
    )
    assert all(np.allclose(getattr(whole, name), getattr(bare, name), 1e-5, 1e-6) for name in names)
    assert calls <= renderer.stats.draw_calls + 1  # the points' own depths
    assert np.array_equal(whole.color, renderer.render(scene, CAMERA, size=SIZE).color)


def test_without_colour_the_outputs_are_the_same_and_nothing_is_shaded(smooth_renderer):
    scene = still_life()
    scene.lights.append(ws.DirectionalLight((0, -1, -1), shadow=True))
    whole = smooth_renderer.render(scene, CAMERA, size=SIZE, outputs=SURFACE)
    bare = smooth_renderer.render(scene, CAMERA, size=SIZE, outputs=SURFACE, color=False)
    assert all(np.array_equal(getattr(whole, name), getattr(bare, name)) for name in SURFACE)
    assert smooth_renderer.stats.fragments == smooth_renderer.stats.shadow_maps_drawn == 0
    with pytest.raises(AttributeError, match="color=False"):
        _ = bare.color


def test_positions_far_from_the_origin_are_as_good_as_float32(renderer):
    far = ws.PerspectiveCamera((10_001, 2, 4), (10_000, 0.2, 0), fov_y=45)
    near, moved = (
        renderer.render(still_life(x), camera, size=SIZE, outputs=("position", "ids"))
        for x, camera in ((0, CAMERA), (10_000, far))
    )
    seen = interior(near.ids) & (near.ids > 0)
    assert np.percentile(np.abs(moved.position - (10_000, 0, 0) - near.position)[seen], 99) < 1e-3


def test_albedo_is_the_colour_times_the_texture_times_the_vertex_colours(renderer):
    texels = np.random.default_rng(1).integers(0, 256, (8, 8, 3), np.uint8)
    material = ws.PBRMaterial((1, 0.5, 1), base_color_texture=ws.Texture(texels, filter="nearest"))
    scene = scene_of(sheet(colors=[(0.5, 1, 1)] * 4), material)
    linear = np.where(texels <= 10, texels / 255 / 12.92, ((texels / 255 + 0.055) / 1.055) ** 2.4)
    albedo = renderer.render(scene, FRONT, size=(8, 8), outputs="albedo").albedo
    assert np.abs(albedo - linear * (0.5, 0.5, 1)).max() < 0.003


def test_points_and_segments_have_their_numbers(renderer):
    places = np.random.default_rng(2).permutation([(x, y, 0) for x in (-0.75, 0.25) for y in (-0.75, 0.25)])
    frame = renderer.render(scene_of(ws.Points(places, size=3)), FRONT, size=(16, 16), outputs="face")
    assert [frame.face[int(8 - 8 * y), int(8 + 8 * x)] for x, y, _ in places] == [0, 1, 2, 3]
    ends = [(x, y, 0) for y in (0.5, -0.5, 0) for x in (1, -1)]
    lines = ws.Lines(ends, [(0, 1), (2, 3), (4, 5)], width=2)
    frame = renderer.render(scene_of(lines), FRONT, size=(16, 16), outputs=("face", "barycentric"))
    assert frame.face[[4, 12, 8], 5].tolist() == [0, 1, 2]
    assert np.allclose(frame.barycentric[4, :, 0], (np.arange(16) + 0.5) / 16, atol=1e-3)


def test_a_posed_skin_and_a_cut_are_described_as_drawn(renderer, tmp_path):
    scene = skinned(tmp_path, ws.shapes.sphere(0.5, 16))
    scene.find("joint").position = (0.3, 0, 0)
    scene.clip_planes = [((0, 0, 0), (0, 0, -1))]
    frame = renderer.render(scene, FRONT, size=(48, 48), outputs=("position", "face", "barycentric"))
    seen, mesh = frame.face >= 0, scene.instances[0].mesh
    corners = mesh.positions[mesh.faces[frame.face[seen]]]
    assert seen.sum() > 400 and frame.position[seen][:, 2].max() < 1e-3
    assert np.allclose(
        np.einsum("ni,nij->nj", frame.barycentric[seen], corners), frame.position[seen], atol=1e-4
    )


def test_labels_are_inherited_and_follow_changes(renderer):
    scene = ws.Scene()
    top = scene.add_node(label=5)
    middle = scene.add_node(parent=top)
    left, right = (scene.add(sheet(half=0.4), position=(x, 0, 0), parent=middle) for x in (-0.5, 0.5))

    def labels():
        return (
            renderer.render(scene, FRONT, size=(8, 8), outputs="labels", color=False)
            .labels[4, [1, 6]]
            .tolist()
        )

    assert labels() == [5, 5]
    right.label = 0
    middle.label = 9
    assert labels() == [9, 0]
    left.parent = None
    assert labels() == [0, 0]
    for wrong in (-1, 2**32, 1.5, "cup"):
        with pytest.raises(ws.ArgumentError, match="label"):
            top.label = wrong


def test_a_nodes_bounds_are_those_of_what_is_visible_under_it():
    scene = ws.Scene()
    node = scene.add_node(position=(1, 0, 0))
    assert node.bounds is None
    ball = scene.add(ws.shapes.box(2), position=(0, 5, 0), parent=node)
    scene.add(ws.shapes.box(2), parent=scene.add_node(parent=node))
    scene.add(ws.shapes.box(50))
    assert np.allclose(node.bounds, [(0, -1, -1), (2, 6, 1)])
    ball.visible = False
    assert np.allclose(node.bounds, [(0, -1, -1), (2, 1, 1)])


@given(st.integers(0, 1000), st.integers(1, 9), st.integers(1, 9), st.integers(1, 6))
def test_boxes_are_the_tightest(seed, height, width, most):
    ids = np.random.default_rng(seed).integers(0, most, (height, width)).astype(np.uint32) * 700_000_000
    places = {int(each): np.nonzero(ids == each) for each in np.unique(ids[ids > 0])}
    expected = {key: (x.min(), y.min(), x.max() + 1, y.max() + 1) for key, (y, x) in places.items()}
    assert ws.Frame(ids=ids).boxes() == ws.Frame(labels=ids).boxes("labels") == expected


def test_what_is_refused_does_not_stay_under_its_parent():
    scene = ws.Scene()
    node = scene.add_node()
    for what in (ws.shapes.box(), ws.Scene()):
        with pytest.raises(ws.ArgumentError, match="label"):
            scene.add(what, parent=node, label=-1)
    assert node.children == () and node.bounds is None
    with pytest.raises(ws.ArgumentError, match="name"):
        scene.add(ws.Text("a", (0, 0)), name="caption")
