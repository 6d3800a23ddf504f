"""Light through solids of glass, liquids and thin walls: against closed forms, and against Mitsuba."""

import runpy
import warnings
from dataclasses import replace

import mapbox_earcut
import numpy as np
import pytest
from helpers import FRONT, ROOT, matte, scene_of, sheet
from hypothesis import given, settings
from hypothesis import strategies as st
from reference.formulas import assert_close, fresnel_exact
from reference.mitsuba_scenes import converted, mitsuba_picture
from reference.rays import rotation, unit
from traced_scenes import blocks, clear_glass, traced

import wgpu_shading as ws

DARK = ws.AmbientLight(0)
# It sees the middle of a floor at z = 0 from under whatever is above.
CLOSE = ws.OrthographicCamera((0, 0, 0.02), (0, 0, 0), height=0.01)
# So dark a floor sends next to no light back to itself by way of the glass.
ALBEDO = 0.01


def irradiance(tracer, scene, **options):
    return traced(tracer, scene, CLOSE, (16, 16), **options).mean(axis=(0, 1)) / ALBEDO


def floor_under(light):
    return scene_of(sheet(0, 60), matte(ALBEDO), [light])


def through_pane(sines, ior, thickness, tint=1.0):
    """For rays at these angles: the share that passes, and how much less far they get sideways."""
    cosines, inside = np.sqrt(1 - sines**2), np.sqrt(1 - (sines / ior) ** 2)
    reflected, kept = fresnel_exact(ior, cosines), np.asarray(tint) ** (thickness / inside)
    passing = (1 - reflected) ** 2 * kept / (1 - (reflected * kept) ** 2)
    return passing, thickness * sines * (1 / cosines - 1 / (ior * inside))


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["area", "emissive"])
@pytest.mark.parametrize(
    ("side", "ior", "thickness"), [(2.5, 1.5, 0.2), (0.6, 1.33, 0.3), (0.45, 1.8, 0.1), (0.1, 1.5, 0.25)]
)
def test_a_lamp_of_any_size_counts_once_through_a_pane(tracer, kind, side, ior, thickness):
    height, lamp = 2, ws.AreaLight((0, 0, 2), (0, 0, -1), side, intensity=1 / side**2)
    scene = floor_under(lamp if kind == "area" else DARK)
    if kind == "emissive":
        scene.add(sheet(height, side / 2), matte(0, emissive=1 / side**2))
    scene.add(ws.shapes.box((40, 40, thickness)), clear_glass(ior=ior), position=(0, 0, 0.8))
    most = min(1.2 * side / height, 0.99)
    sines, turn = np.meshgrid(
        most * np.sqrt((np.arange(2000) + 0.5) / 2000), (np.arange(100) + 0.5) * np.pi / 400
    )
    passing, shortfall = through_pane(sines, ior, thickness)
    reach = height * sines / np.sqrt(1 - sines**2) - shortfall
    expected = most**2 * (passing * (reach * np.cos(turn) < side / 2)).mean() / side**2
    assert_close(irradiance(tracer, scene), expected, 0.03)


@pytest.mark.parametrize(("degrees", "ior", "stated"), [(0, 1.5, 5), (50, 1.33, 0.01), (70, 2, 1)])
def test_a_shadow_absorbs_along_the_refracted_ray_whatever_the_thickness_says(tracer, degrees, ior, stated):
    tint, angle = np.array([0.9, 0.5, 0.2]), np.radians(degrees)
    scene = floor_under(ws.DirectionalLight((np.sin(angle), 0, -np.cos(angle))))
    glass = clear_glass(ior=ior, thickness=stated, attenuation_color=tint, attenuation_distance=1)
    scene.add(ws.shapes.box((40, 40, 0.6)), glass, position=(0, 0, 1))
    assert_close(
        irradiance(tracer, scene), np.cos(angle) * through_pane(np.sin(angle), ior, 0.6, tint)[0], 0.01
    )


@pytest.mark.parametrize("offset", [0, 1.5])
def test_a_point_light_looks_nearer_through_a_pane(tracer, offset):
    scene = floor_under(ws.PointLight((offset, 0, 2)))
    scene.add(ws.shapes.box((40, 40, 0.4)), clear_glass(), position=(0, 0, 1))
    sines = np.linspace(1e-4, 0.9, 9000)
    passing, shortfall = through_pane(sines, 1.5, 0.4)
    reach = 2 * sines / np.sqrt(1 - sines**2) - shortfall
    spread = np.gradient(np.arcsin(sines), reach) * sines / reach
    assert_close(irradiance(tracer, scene), np.interp(offset, reach, passing * spread), 0.02)


def diffuse_reflectance_within(ior):
    cosines = np.sqrt((np.arange(4000) + 0.5) / 4000)
    return 1 - (1 - fresnel_exact(ior, cosines).mean()) / ior**2


@pytest.mark.parametrize(("ior", "albedo", "degrees"), [(1.5, 0.6, 0), (1.33, 0.3, 55), (2.0, 0.5, 30)])
@pytest.mark.parametrize("kind", ["sun", "sky"])
def test_a_floor_inside_glass_is_seen_darker_by_the_square_of_the_index(tracer, ior, albedo, degrees, kind):
    angle = np.radians(degrees)
    light = ws.DirectionalLight((np.sin(angle), 0, -np.cos(angle))) if kind == "sun" else ws.AmbientLight()
    scene = scene_of(sheet(0, 90), matte(albedo), [light], "black")
    scene.add(ws.shapes.box((200, 200, 0.5)), clear_glass(ior=ior))
    within, head_on = diffuse_reflectance_within(ior), fresnel_exact(ior, 1.0)
    entering = (
        np.cos(angle) * (1 - fresnel_exact(ior, np.cos(angle))) if kind == "sun" else (1 - within) * ior**2
    )
    expected = entering * albedo / (1 - albedo * within) * (1 - head_on) / ior**2 + head_on * (kind == "sky")
    camera = ws.OrthographicCamera((0, 2.5, 5), (0, 0, 0))
    assert_close(np.median(traced(tracer, scene, camera, (16, 16))), expected, 0.03)


def test_a_camera_within_glass_sees_the_denser_light_there(tracer):
    scene = scene_of(
        ws.shapes.sphere(3, 48), clear_glass(), [ws.EnvironmentLight(np.ones((2, 4, 3)), background=True)]
    )
    assert_close(
        traced(tracer, scene, ws.PerspectiveCamera((0, 0, 0.5), (0, 0, 0)), (8, 8)).mean(), 2.25, 0.01
    )


@pytest.mark.parametrize(("radius", "ior"), [(0, 1.5), (0, 2), (0.03, 1.5), (0.15, 1.33), (0.3, 1.5)])
def test_a_lamp_in_the_middle_of_a_glass_ball_gives_all_that_gets_out(tracer, radius, ior):
    """An emissive lamp takes in what the glass reflects."""
    scene = floor_under(DARK if radius else ws.PointLight((0, 0, 2)))
    scene.add(ws.shapes.sphere(0.8, 64), clear_glass(ior=ior), position=(0, 0, 2))
    expected = 0.25
    if radius:
        scene.add(ws.shapes.sphere(radius, 48), matte(0, emissive=1 / radius**2), position=(0, 0, 2))
        sines = np.sqrt((np.arange(100) + 0.5) / 100) * radius * ior / 0.8
        expected *= 1 - fresnel_exact(ior, np.sqrt(1 - sines**2)).mean()
    assert_close(irradiance(tracer, scene), expected, 0.03)


def test_a_point_light_under_water_spreads_as_it_leaves(tracer):
    scene = floor_under(ws.PointLight((0, 0, 2)))
    scene.add(ws.shapes.box((90, 90, 40)), clear_glass(ior=1.33), position=(0, 0, 21.5))
    assert_close(irradiance(tracer, scene), (1 - fresnel_exact(1.33, 1.0)) / (1.33 * 1.5 + 0.5) ** 2, 0.03)


def stack_of(*layers):
    """Head on: what passes a row of (index, what it keeps), with all that goes to and fro."""
    passing, returning, before = 1.0, 0.0, 1.0
    for ior, kept in (*layers, (1.0, 1.0)):
        reflected = ((ior - before) / (ior + before)) ** 2
        echoes = 1 / (1 - reflected * returning)
        passing, returning = (
            passing * (1 - reflected) * echoes,
            reflected + (1 - reflected) ** 2 * returning * echoes,
        )
        passing, returning, before = passing * kept, returning * kept**2, ior
    return passing


@pytest.mark.parametrize(
    ("inner", "layers"),
    [
        ((0.5, 0), [(1.5, 0.75), (1.2, 0.5), (1.5, 0.75)]),
        ((1, 0.9), [(1.2, 1), (1.5, 1.4)]),
        ((1, -1.5), [(1.5, 2), (1.2, 1)]),
        ((1, 1.5), [(1.2, 1), (1.5, 2)]),
    ],
    ids=["nested", "overlapping", "touching behind", "touching in front"],
)
@pytest.mark.parametrize("by", ["paths", "shadow rays"])
def test_the_smaller_of_two_solids_counts_where_both_are(tracer, inner, layers, by):
    tints = {1.5: np.array([0.3, 0.6, 0.9]), 1.2: np.array([0.9, 1, 0.4])}
    scene = floor_under(ws.DirectionalLight((0, 0, -1)) if by == "shadow rays" else DARK)
    for ior, (thickness, z) in ((1.2, inner), (1.5, (2, 0))):
        glass = clear_glass(ior=ior, attenuation_color=tints[ior], attenuation_distance=1)
        scene.add(ws.shapes.box((4, 4, thickness)), glass, position=(0, 0, 2.5 + z))
    expected = stack_of(*((ior, tints[ior] ** length) for ior, length in layers))
    if by == "paths":
        scene.instances[0].material = ws.UnlitMaterial(1)
        assert_close(traced(tracer, scene, FRONT, (16, 16)).mean(axis=(0, 1)), expected, 0.01)
    else:
        assert_close(irradiance(tracer, scene), expected, 0.01)


UNIFORM = ws.EnvironmentLight(np.full((8, 16, 3), 0.5, "f4"), background=True)


@pytest.mark.slow
@pytest.mark.parametrize("thickness", [0, 1])
@pytest.mark.parametrize("scale", [0.3, 2])
def test_normal_mapped_glass_vanishes_in_a_furnace(tracer, thickness, scale):
    bumps = 0.5 + 0.5 * unit(np.random.default_rng(0).normal((0, 0, 2), (1, 1, 0), (16, 16, 3)))
    glass = clear_glass(thickness=thickness, normal_texture=bumps, normal_scale=scale)
    for mesh in (ws.shapes.sphere(1.2, 32), ws.shapes.box(1.6)):
        scene = scene_of(mesh, glass, [UNIFORM], transform=rotation((1, 1, 0), 40))
        assert_close(blocks(traced(tracer, scene, FRONT, (16, 16))), 0.5, 0.02)


@pytest.mark.slow
@given(st.integers(0, 2**32 - 1))
@settings(max_examples=12)
def test_any_heap_of_glass_mirrors_and_white_things_vanishes_in_a_furnace(device, seed):
    random, scene, tracer = np.random.default_rng(seed), ws.Scene(), ws.Renderer(device)
    meshes = ws.shapes.sphere(0.6, 16), ws.shapes.box(0.9), ws.shapes.torus(0.5, 0.2, 16, 8)
    others = matte(), ws.PBRMaterial(1, 1, 0), clear_glass(thickness=0)
    for number in range(8):
        material = others[number] if number < 3 else clear_glass(ior=random.uniform(1, 2))
        size = np.diag([*random.uniform(0.3, 0.8 if number < 2 else 1.4, 3), 1])
        turned = rotation(random.normal(size=3), random.uniform(0, 360)) @ size
        scene.add(meshes[random.integers(3)], material, transform=turned, position=random.normal(0, 0.25, 3))
    scene.lights.append(UNIFORM)
    raw, denoised = (
        traced(tracer, scene, FRONT, (24, 24), bounces=48, denoise=each) for each in (False, True)
    )
    assert_close(raw.mean(), 0.5, 0.005)
    assert_close(blocks(raw), 0.5, 0.02)
    assert_close(denoised.mean(), 0.5, 0.01)
    assert_close(blocks(denoised), 0.5, 0.055)  # the denoiser moves light between neighbours


def test_the_limit_on_bounces_says_what_it_cuts_off(tracer):
    scene = scene_of(ws.shapes.box(20), matte(0.9, emissive=0.1), [DARK])
    with pytest.warns(UserWarning, match="3[3-7]% too dark.*raise Tracing.bounces"):
        assert_close(traced(tracer, scene, FRONT, (32, 32), 4).mean(), 1 - 0.9**10, 0.01)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        traced(tracer, scene, FRONT, (32, 32), 4, bounces=64)
    assert tracer.stats.cut_short < 0.005


@pytest.mark.parametrize("dispersion", [1, 4])
def test_a_prism_parts_the_colours_as_its_abbe_number_says(tracer, dispersion):
    wedge, slope = np.radians(20), np.tan(np.radians(20))
    corners = [(x, y, z) for y in (-1, 1) for x, z in ((-1, 0), (1, 0), (1, -2 * slope))]
    prism = ws.Mesh.from_polygons(corners, [(2, 1, 0), (3, 4, 5), (0, 1, 4, 3), (1, 2, 5, 4), (2, 0, 3, 5)])
    scene = scene_of(prism, clear_glass(dispersion=dispersion), [DARK], "black", shading="flat")
    middle = 200 * np.tan(np.arcsin(1.5 * np.sin(wedge)) - wedge)
    scene.add(
        sheet(-200, 30, uvs=[(0, 0), (1, 0), (1, 0), (0, 0)]), ws.UnlitMaterial(1), position=(middle, 0, 0)
    )
    camera = ws.OrthographicCamera((0, 0, 5), (0, 0, 0), height=0.001)
    whole = traced(tracer, scene, camera, (16, 16), denoise=False).mean(axis=(0, 1))
    # A ramp tells where each colour lands.
    scene.instances[1].material.color_texture = np.tile((np.arange(600) + 0.5) / 600, (1, 1))
    landed = (
        60 * (traced(tracer, scene, camera, (16, 16), denoise=False).mean(axis=(0, 1)) / whole - 0.5) + middle
    )
    indices = 1.5 + 0.025 * dispersion * 0.5 * np.array([-1, 0, 1])
    expected = (200 - slope) * np.tan(np.arcsin(indices * np.sin(wedge)) - wedge)
    assert_close(whole, 0.92, 0.01)
    assert_close(landed - landed[1], expected - expected[1], absolute=0.03 * (expected[2] - expected[1]))


@pytest.mark.parametrize(
    "light", [ws.DirectionalLight((0, 0.6, 0.8)), ws.AreaLight((0, 0, -1), (0, 0, 1), 900)]
)
def test_a_leaf_passes_its_share_of_the_light_behind_it(tracer, light):
    leaf = ws.PBRMaterial(1, specular=0, diffuse_transmission=0.4, diffuse_transmission_color=(0.5, 1, 0.2))
    expected = 0.4 * np.array([0.5, 1, 0.2]) * light.direction[2]
    assert_close(
        traced(tracer, scene_of(sheet(), leaf, [light]), FRONT, (16, 16)).mean(axis=(0, 1)), expected, 0.01
    )


def interfaces_of(example):
    """The glass of water as Mitsuba needs it: each face once, with the media on both its sides."""
    lathe, (table, _, _, floating, sunk) = example["lathe"], example["scene"].instances
    scene, level = ws.Scene(), (0.58 + 0.16 * 1.15 / 1.75, 1.4)

    def add(mesh, inside, outside=1.0, transform=None):
        scene.add(mesh, clear_glass(ior=inside), transform=transform, name=f"within {outside}")

    add(lathe(example["foot"], example["outside"], example["rim"], [(0.74, 2), level]), 1.5)
    add(lathe([level, (0.58, 0.25)], example["floor"]), 1.5, 1.33)
    add(sunk.mesh, 1.31, 1.33, sunk.transform)
    cube = floating.mesh.positions @ floating.transform[:3, :3].T + floating.position
    normals = floating.mesh.normals @ floating.transform[:3, :3].T
    for cut, side, outside in ((np.minimum, 1, 1.33), (np.maximum, -1, 1.0)):
        faces = floating.mesh.faces[side * normals[floating.mesh.faces[:, 0], 1] < 0.5]
        add(
            ws.Mesh(np.column_stack([cube[:, 0], cut(cube[:, 1], 1.4), cube[:, 2]]), faces, normals=normals),
            1.31,
            outside,
        )
    hole = (
        np.array([(-1, 0, -1), (-1, 0, 1), (1, 0, 1), (1, 0, -1)]) / 4 @ floating.transform[:3, :3].T
        + floating.position
    )
    outline = np.vstack([lathe([level, (0, 1.4)]).positions[:64], hole]) * (1, 0, 1) + (0, 1.4, 0)
    faces = mapbox_earcut.triangulate_float64(outline[:, [2, 0]], np.array([64, 68], np.uint32)).reshape(
        -1, 3
    )
    add(ws.Mesh(outline, faces, normals=np.tile((0, 1, 0), (68, 1))), 1.33)
    scene.add(table.mesh, table.material)
    # Mitsuba's area light hides the sky behind it, and ours does not.
    sky, lamp = example["scene"].lights
    scene.lights += [sky, replace(lamp, intensity=lamp.intensity + sky.color[0])]
    return scene


@pytest.mark.slow
def test_a_glass_of_water_with_ice_matches_mitsuba(tracer):
    example, size = runpy.run_path(ROOT / "examples/glass_of_water.py"), (64, 48)
    scene = example["scene"]
    expected = mitsuba_picture(converted(interfaces_of(example), scene.camera, size, bounces=48), 10_000)
    tracer.tracing = None
    on_glass = tracer.render(scene, size=size, outputs=["ids"]).ids != scene.instances[0].id
    default, many = traced(tracer, scene, None, size), traced(tracer, scene, None, size, 2048, denoise=False)
    # Squares of 16 pixels stand for 16 times the samples, since Mitsuba's own noise on the glass is over 4%.
    expected, on_glass = blocks(expected), on_glass.reshape(12, 4, 16, 4).any(axis=(1, 3))
    errors = [
        np.abs(blocks(each) - expected)[where].mean() / expected[where].mean()
        for each in (default, many)
        for where in (..., on_glass)
    ]
    print(*(f"{100 * error:.2f}%" for error in errors))
    # At this size the denoiser blurs what is seen through the glass.
    assert (np.array(errors) < (0.03, 0.055, 0.015, 0.03)).all()


def labelled_pane():
    """Its lower face, at z = 0.5, is matte red where x < 0. It bends and reflects nothing."""
    box = ws.shapes.box((40, 40, 0.2))
    uvs = np.where(box.normals[:, 2:] < -0.5, box.positions[:, :2] / 40 + 0.5, 0.75)
    colors, passing = (
        ws.Texture(np.array([each]), filter="nearest") for each in ([(0.6, 0, 0), (1, 1, 1.0)], [0, 1.0])
    )
    glass = clear_glass(ior=1, specular=0, base_color_texture=colors, transmission_texture=passing)
    return ws.Mesh(np.add(box.positions, (0, 0, 0.6)), box.faces, normals=box.normals, uvs=uvs), glass


@pytest.mark.parametrize(
    "light",
    [ws.DirectionalLight((0, 0, -1)), ws.AreaLight((0, 0, 90), (0, 0, -1), 1, intensity=8100 * np.pi)],
)
def test_a_label_on_a_solid_is_opaque_from_within_and_casts_a_shadow(tracer, light):
    scene = scene_of(sheet(0, 60), matte(0.1), [light])
    scene.add(*labelled_pane())
    above, below = (
        traced(tracer, scene, ws.OrthographicCamera((0, 0, z), (0, 0, 0), height=8), (16, 16))
        for z in (5, 0.2)
    )
    assert_close(above[:, :4].mean(axis=(0, 1)), np.array([0.6, 0, 0]), 0.02)
    assert_close(above[:, -4:].mean(axis=(0, 1)), 0.1, 0.02)
    assert below[:, :4].max() < 0.001


@pytest.mark.parametrize("side", [1, -1])
def test_a_print_on_one_face_of_a_solid_looks_the_same_from_both_sides(tracer, side):
    mesh, glass = labelled_pane()
    glass.transmission_texture, glass.base_color = None, 0.5
    glass.base_color_texture.image = np.array([[(0.6, 0, 0.2), (0.8, 0.8, 0.8)]])
    camera = ws.OrthographicCamera((0, 0, 5 * side), (0, 0, 0), height=8)
    picture = traced(tracer, scene_of(mesh, glass, [DARK], "white"), camera, (16, 16))[:, ::side]
    assert_close(picture[:, :4].mean(axis=(0, 1)), np.array([0.3, 0, 0.1]), 0.02)
    assert_close(picture[:, -4:].mean(axis=(0, 1)), 0.4, 0.02)


def sky_of_lamps(count):
    """Each is one texel within 56° of the zenith. With the sky come the sines of that, and their powers."""
    random, image = np.random.default_rng(0), np.zeros((256, 512, 3), "f4")
    rows, columns = np.divmod(25 * 512 + random.choice(55 * 512, count, replace=False), 512)
    image[rows, columns], sines = 700, np.sin((rows + 0.5) * np.pi / 256)
    return ws.EnvironmentLight(image), sines, 700 * sines * (np.pi / 256) ** 2


def test_many_small_lamps_of_a_sky_light_a_floor_evenly_through_a_pane(tracer):
    sky, sines, powers = sky_of_lamps(600)
    scene = scene_of(ws.shapes.plane(60), matte(ALBEDO), [sky])
    scene.add(ws.shapes.box((40, 0.2, 40)), clear_glass(), position=(0, 1, 0))
    expected = (powers * np.sqrt(1 - sines**2) * through_pane(sines, 1.5, 0.2)[0]).sum() / np.pi
    camera = ws.OrthographicCamera((0, 0.02, 0), (0, 0, 0), height=0.01)
    picture = traced(tracer, scene, camera, (16, 16), 16)[..., 0] / ALBEDO
    print(picture.mean() / expected, picture.std() / expected)
    assert_close(picture.mean(), expected, 0.02)
    assert picture.std() < 0.01 * expected


@pytest.mark.slow
@pytest.mark.parametrize("background", [False, True])
@pytest.mark.parametrize("thickness", [0, 0.2])
def test_frosted_glass_keeps_the_light_of_a_skys_small_lamps(tracer, thickness, background):
    """Seen from below, by way of a mirror, or else before the background itself."""
    sky = sky_of_lamps(40)[0]
    sky.background = background
    pane = ws.shapes.box((40, 0.2, 40)) if thickness else ws.shapes.plane(40)
    scene = scene_of(pane, clear_glass(thickness=thickness, roughness=0.6), [sky], position=(0, 1, 0))
    camera = ws.OrthographicCamera((0, 0.5, 0), (0.3, 1 if background else 0, 0), height=0.01)
    if not background:
        scene.add(ws.shapes.plane(0.9), ws.PBRMaterial(1, 1, 0))
    exact = traced(tracer, scene, camera, (32, 32), 512, denoise=False).mean()
    found = traced(tracer, scene, camera, (32, 32), 64).mean()
    print(found / exact)
    assert_close(found, exact, 0.1)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["area", "emissive"])
def test_a_small_lamp_glows_through_a_frosted_slab(tracer, kind):
    lamp = ws.AreaLight((0, 0, -1), (0, 0, 1), 0.15, intensity=20)
    scene = scene_of(ws.shapes.box((9, 9, 0.1)), clear_glass(roughness=0.6), [DARK], "black")
    if kind == "area":
        scene.lights.append(lamp)
    else:
        scene.add(sheet(-1, 0.075), matte(0, emissive=20))
    found, exact = (traced(tracer, scene, FRONT, (32, 32), denoise=each).mean() for each in (True, False))
    # The picture has an area of 4. Some of the glow is beyond it, and some is reflected.
    assert 0.65 < exact * 4 / (20 * 0.15**2) < 0.92
    assert_close(found, exact, 0.1)


@pytest.mark.parametrize("panes", [1, 2, 4])
def test_a_small_lamp_is_seen_through_any_number_of_panes(tracer, panes):
    scene = scene_of(sheet(-4, 0.125), matte(0, emissive=1), [DARK], "black")
    for number in range(panes):
        scene.add(ws.shapes.box((9, 9, 0.1)), clear_glass(), position=(0, 0, -0.5 * number))
    # Without what is reflected twice, which is left out for so small a lamp.
    assert_close(traced(tracer, scene, FRONT, (32, 32))[14:18, 14:18].mean(), 0.96 ** (2 * panes), 0.05)


def test_a_mirror_behind_a_pane_shows_a_small_lamp(tracer):
    scene = scene_of(sheet(-1, 9), ws.PBRMaterial(1, 1, 0), [DARK], "black")
    scene.add(ws.shapes.box((9, 9, 0.1)), clear_glass(specular=0))
    scene.add(sheet(8, 0.125), matte(0, emissive=1))
    assert_close(traced(tracer, scene, FRONT, (32, 32))[15:17, 15:17].mean(), 1, 0.05)
