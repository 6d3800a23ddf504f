"""The bounding volume hierarchies: their shape, and that they follow the scene."""

import numpy as np
import pytest
from helpers import matte, radiance, scene_of, sheet
from hypothesis import given
from hypothesis import strategies as st
from reference.formulas import assert_close
from reference.rays import Tracer, camera_rays, rotation

import wgpu_shading as ws
from wgpu_shading.rendering.geometry import pool
from wgpu_shading.rendering.rays import blas, bvh_builder, tlas

UNDER = ws.OrthographicCamera((0, 0, -4), (0, 0, -5), height=4)


@given(
    st.lists(st.integers(1, 6000), min_size=1, max_size=4), st.sampled_from([0, 1e-9, 1]), st.integers(0, 99)
)
def test_a_tree_is_shallow_and_has_each_leaf_once(counts, spread, seed):
    random = np.random.default_rng(seed)
    centres = [0.9 * spread * random.uniform(-1, 1, (3, count)) ** 5 for count in counts]
    bvhs = bvh_builder.build_bvhs([(c - 0.01, c + 0.01) for c in centres])
    for count, (links, level_ends, leaves) in zip(counts, bvhs, strict=True):
        is_leaf = links >= bvh_builder.LEAF
        assert sorted(links[is_leaf] - bvh_builder.LEAF) == sorted(leaves) == list(range(count))
        firsts, children = links[~is_leaf] // 4, links[~is_leaf] % 4 + 1
        assert (
            np.array_equal(np.append(1, firsts + children), np.append(firsts, len(links)))
            and (children > 1).all()
        )
        depths = level_ends.searchsorted(np.arange(len(links)), "right")
        assert np.array_equal(depths[firsts], depths[~is_leaf] + 1) and depths.mean() < 30


def over_a_wall():
    return scene_of(sheet(-5, 3), matte(), [ws.DirectionalLight((0, 0, -1), shadow=ws.RayShadow())])


def assert_shadow_is_embrees(renderer, scene):
    origins = camera_rays(UNDER, (64, 64))[0]
    blocked = Tracer(scene.instances[1:]).blocked(origins, np.array([0.0, 0, 1]), np.inf)
    dark = radiance(renderer, scene, UNDER, (64, 64))[..., 0].ravel() < 0.5
    assert 0.02 < blocked.mean() < 0.98 and (dark != blocked).sum() <= 1


def soup(random, count):
    corners = random.uniform(-1, 1, (count, 1, 3)) + random.normal(0, count**-0.5, (count, 3, 3))
    return ws.Mesh(corners.reshape(-1, 3), np.arange(3 * count).reshape(-1, 3))


@given(st.integers(0, 2**32 - 1))
@pytest.mark.slow
def test_any_triangles_under_any_transforms_cast_as_embree_says(renderer, seed):
    random, scene = np.random.default_rng(seed), over_a_wall()
    meshes = [soup(random, count) for count in (1, 37, 9000)]
    for index in range(7):
        scales = random.uniform(0.3, 1, 3) * random.choice([-1, 1, 1, 0], 3, replace=False)
        turned = rotation(random.normal(size=3), random.uniform(0, 360)) @ np.diag([*scales, 1])
        scene.add(meshes[index % 3], transform=turned, position=random.uniform(-1, 1, 3))
    assert_shadow_is_embrees(renderer, scene)


def test_moving_refits_and_only_a_new_shape_rebuilds(device, monkeypatch):
    random, scene, built = np.random.default_rng(0), over_a_wall(), []
    for module in (blas, tlas):
        monkeypatch.setattr(
            module, "build_bvhs", lambda boxes, m=module: built.append(m) or bvh_builder.build_bvhs(boxes)
        )
    mesh, renderer = soup(random, 3000), ws.Renderer(device, samples=1)
    first, _ = (scene.add(mesh, position=(x, 0, 0)) for x in (-0.8, 0.8))
    for owner, name, value, rebuilds in (
        (first, "name", "", [blas, tlas]),
        (first, "position", (-0.5, 0.7, 1), []),
        (
            mesh,
            "positions",
            mesh.positions * (1, 1.5, 1) + 0.2 * np.sin(3 * mesh.positions[:, ::-1]),
            [tlas],  # its first change of shape lays the mesh out anew
        ),
        (mesh, "positions", soup(random, 3000).positions, [blas]),
    ):
        built.clear()
        setattr(owner, name, value)
        assert_shadow_is_embrees(renderer, scene)
        assert built == rebuilds
        radiance(renderer, scene, UNDER)  # the pool may have grown, and the next frame takes that in


def test_rays_go_through_every_page_of_the_pool(device, monkeypatch):
    monkeypatch.setattr(pool, "_PAGE_BYTES", 1 << 16)
    scene, renderer = over_a_wall(), ws.Renderer(device, samples=1)
    scene.add(soup(np.random.default_rng(1), 1000))
    assert_shadow_is_embrees(renderer, scene)
    assert len(renderer._memory._geometry._pages) > 2


def test_no_ray_slips_between_triangles_or_meets_two(renderer):
    scene = over_a_wall()
    scene.add(ws.shapes.plane(8, 256), matte(opacity=0.5), transform=rotation((1, 0, 0), 90))
    assert_close(radiance(renderer, scene, UNDER, (64, 64)), 0.5)  # every ray meets a vertex


def grazed(count):
    """Each ray passes through the box of every sliver. The last triangle is the first that stops it."""
    slivers = np.array([(-3, -3, 0), (3, 3, 0), (3, 3 - 1e-4, 0)]) + np.arange(count)[:, None, None] * (
        0,
        0,
        1e-4,
    )
    corners = np.vstack(
        [slivers.reshape(-1, 3), [(x, y, count * 1e-4) for x, y in ((-3, -3), (3, -3), (3, 3))]]
    )
    scene = over_a_wall()
    scene.add(ws.Mesh(corners, np.arange(len(corners)).reshape(-1, 3)))
    return scene


def test_a_ray_longer_than_lavapipes_loops_is_finished_or_reported(renderer):
    picture = radiance(renderer, grazed(30000), UNDER, (8, 8))[..., 0]
    assert picture[6, 6] == 0 and picture[1, 1] > 0.99 and renderer.stats.unfinished_rays == 0
    with pytest.warns(UserWarning, match="graze too many triangles"):
        radiance(renderer, grazed(50000), UNDER, (8, 8))
    assert renderer.stats.unfinished_rays >= 28
