"""Shadows against shadow rays and geometry. `pytest -rP` shows the agreement."""

import numpy as np
import pytest
from helpers import centred, matte, radiance, scene_of, sheet
from reference.formulas import arriving, assert_close
from reference.rays import Tracer, camera_rays, dot, interior, rotation
from stand_ins import generated_models

import wgpu_shading as ws

DOWN = ws.OrthographicCamera((0, 9, 0), (0, 0, 0), up=(0, 0, -1), height=4)
FLAT = rotation((1, 0, 0), -90)
TECHNIQUES = {
    "map": ws.ShadowMap,
    "volume": ws.ShadowVolume,
    "planar": ws.PlanarShadow,
    "soft": lambda: ws.ShadowMap(light_size=0.01),
    "rays": ws.RayShadow,
}


def light_of(kind, shadow, scale=1.0):
    position, plain = np.array([3, 5, 2.5]) * scale, {"attenuation": (1, 0, 0), "shadow": shadow}
    if kind == "directional":
        return ws.DirectionalLight(-position, shadow=shadow)
    return (
        ws.PointLight(position, **plain)
        if kind == "point"
        else ws.SpotLight(position, -position, 40, 0, **plain)
    )


def lit_share(renderer, scene, camera, size):
    """Each pixel's light with shadows over its light without, and the latter."""
    shadowed, shadows = (
        radiance(renderer, scene, camera, size)[..., 0],
        [light.shadow for light in scene.lights],
    )
    for light in scene.lights:
        light.shadow = None
    plain = radiance(renderer, scene, camera, size)[..., 0]
    for light, light.shadow in zip(scene.lights, shadows, strict=True):  # noqa: B007
        pass
    return shadowed / np.maximum(plain, 1e-9), plain


def agreements(renderer, scene, camera, size=(400, 300), only=None):
    """The share that is as a shadow ray says: of light-facing pixels, and of those that either shadows."""
    (light,), tracer = scene.lights, Tracer(scene.instances)
    share, plain = (image.ravel() for image in lit_share(renderer, scene, camera, size))
    origins, directions = camera_rays(camera, size)
    hits = tracer.first_hits(origins, directions)
    points = origins[hits.ray] + hits.depth[:, None] * directions[hits.ray]
    normals = (
        tracer.normals[hits.face] * -np.sign(dot(tracer.normals[hits.face], directions[hits.ray]))[:, None]
    )
    l = arriving(light, points)[0]
    points += normals * 1e-5 * np.linalg.norm(camera.position - camera.target)
    blocked = (
        tracer.blocked(points, l, np.inf)
        if isinstance(light, ws.DirectionalLight)
        else tracer.blocked(points, light.position - points)
    )
    counted = (
        (dot(normals, l) > 0) & (plain[hits.ray] > 0) & (only is None or tracer.ids[hits.face] == only.id)
    )
    assert 0.03 < blocked[counted].mean() < 0.97
    dark = share[hits.ray] < 0.5
    result = np.array([(dark == blocked)[among].mean() for among in (counted, counted & (dark | blocked))])
    print(np.round(100 * result, 2))
    return result


def agreement(*arguments, **options):
    overall, on_shadows = agreements(*arguments, **options)
    assert on_shadows > 0.975
    return overall


@pytest.fixture(scope="module", params=["generated", pytest.param("public", marks=pytest.mark.slow)])
def models(request):
    if request.param == "generated":
        return generated_models()
    folder = request.getfixturevalue("assets") / "models"
    return [
        centred(ws.load(folder / f"{name}.obj").instances[0].mesh) for name in ("stanford-bunny", "teapot")
    ]


def on_a_floor(models, light, scale=1.0, floor=None):
    scaling = np.diag([scale, scale, scale, 1])
    scene = scene_of(floor or ws.shapes.plane(12), matte(), [light], transform=scaling)
    for mesh, x in zip(models, (-1.1, 1.2), strict=True):
        scene.add(mesh, matte(), transform=scaling, position=(x * scale, 0, 0))
    return scene, ws.PerspectiveCamera(np.array([-1, 3, 5]) * scale, np.array([-0.2, 0.5, 0]) * scale)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["directional", "spot", "point"])
@pytest.mark.parametrize(
    ("technique", "bounds"),
    [("map", (0.9988, 0.984)), ("volume", (0.9998, 0.997)), ("rays", (0.9995, 0.994))],
)
def test_two_models_agree_with_shadow_rays_at_any_scale(renderer, models, kind, technique, bounds):
    for scale in (1, 1e-3, 1e3):
        light = light_of(kind, TECHNIQUES[technique](), scale)
        assert (agreements(renderer, *on_a_floor(models, light, scale)) >= bounds).all()


@pytest.mark.parametrize("kind", ["directional", "spot", "point"])
def test_maps_hold_on_a_floor_a_hundred_times_the_model(renderer, models, kind):
    slab = ws.shapes.box((200, 1, 200))
    slab.positions = slab.positions - (0, 0.5, 0)
    for floor in (ws.shapes.plane(200), slab):
        assert agreement(renderer, *on_a_floor(models, light_of(kind, True), floor=floor)) >= 0.998


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["directional", "point"])
@pytest.mark.parametrize(
    "camera",
    [ws.PerspectiveCamera((1, 2, 6), (0, 0, 0)), ws.OrthographicCamera((1, 4, 6), (0, 0, 0), height=5)],
    ids=["perspective", "parallel"],
)
def test_cascades_keep_a_wide_field_of_casters_sharp(renderer, kind, camera):
    scene = scene_of(ws.shapes.plane(600), matte(), [light_of(kind, True, 30)])
    ring, material = ws.shapes.torus(0.7, 0.2, 16, 8), matte()
    for x, z in np.vstack([(0, 0), (2, -1), (-2, -3), np.random.default_rng(0).uniform(-280, 280, (100, 2))]):
        scene.add(ring, material, position=(x, 0.6, z))
    assert agreement(renderer, scene, camera) >= 0.99


@pytest.mark.parametrize("technique", ["map", "soft", "volume", "rays"])
def test_no_acne_on_a_floor_or_a_sphere(renderer, technique):
    camera = ws.PerspectiveCamera((1, 3, 4), (0, 0, 0))
    floor = scene_of(ws.shapes.box((6, 0.2, 6)), matte(), transform=rotation((0, 1, 0), 20))
    ball = scene_of(ws.shapes.sphere(1.5), matte())
    for degrees in (5, 15, 45, 90):
        toward = np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees)), 0])
        for light in (ws.DirectionalLight(-toward), ws.PointLight(8 * toward, (1, 0, 0))):
            light.shadow = TECHNIQUES[technique]()
            for scene in (floor, ball):
                scene.lights = [light]
                share, plain = lit_share(renderer, scene, camera, (200, 150))
                assert ((1 - share) * plain).max() < 0.004, (degrees, light)


@pytest.mark.parametrize("technique", TECHNIQUES)
@pytest.mark.parametrize("thickness", [1, 0.002])
def test_no_gap_at_the_foot_of_a_box(renderer, technique, thickness):
    scene = scene_of(ws.shapes.plane(8), matte())
    scene.add(ws.shapes.box((thickness, 1, 1)), matte(), position=(-thickness / 2, 0.5, 0))
    close = ws.OrthographicCamera((0.1, 5, 0), (0.1, 0, 0), up=(0, 0, -1), height=0.2)
    for slope in (0.1, 1, 3):
        scene.lights = [ws.DirectionalLight((1, -slope, 0), shadow=TECHNIQUES[technique]())]
        assert radiance(renderer, scene, close, (50, 50)).max() < 0.02


def room_around_a_light(light):
    scene = scene_of(ws.shapes.box(8), matte(), [light])
    scene.add(ws.shapes.torus(1.5, 0.2), matte(), transform=rotation((1, 0, 1), 40))
    return scene


@pytest.mark.parametrize(
    "light",
    [ws.PointLight((0, 0.1, 0), (1, 0, 0)), ws.SpotLight((0, 0.1, 0), (0.1, -1, 0), 90, 0, (1, 0, 0))],
    ids=["point", "spot"],
)
def test_no_seam_between_the_faces_of_a_cube(renderer, light):
    light.shadow, camera = True, ws.PerspectiveCamera((3, 3, 3.5), (-1, -2, -1), fov_y=100)
    scene = room_around_a_light(light)
    assert agreement(renderer, scene, camera) >= 0.995
    scene.remove(scene.instances[1])
    share, plain = lit_share(renderer, scene, camera, (400, 300))
    assert (share[plain > 0] < 0.9).mean() < 2e-4  # a seam would be over 1e-3
    scene.add(ws.shapes.sphere(1), matte(), position=(0, 0.1, 0))
    assert not radiance(renderer, scene, camera, (400, 300)).any()


def test_an_occluder_just_beside_the_light_casts(renderer):
    scene = scene_of(ws.shapes.plane(8), matte(), [ws.PointLight((0, 3, 0), (1, 0, 0), shadow=True)])
    scene.add(ws.shapes.plane(0.032), matte(), position=(0, 2.95, 0))
    scene.add(ws.shapes.box(), matte(), position=(3, 0.5, 3))
    assert agreement(renderer, scene, DOWN, (100, 100)) >= 0.995


@pytest.mark.parametrize("kind", ["point", "directional", "area"])
def test_penumbra_has_its_geometric_width(renderer, kind):
    light = {
        "point": ws.PointLight((0, 6, 0), shadow=ws.ShadowMap(light_size=1)),
        "directional": ws.DirectionalLight((0, -1, 0), shadow=ws.ShadowMap(light_size=10)),
        "area": ws.AreaLight((0, 6, 0), (0, -1, 0), (1, 0.4), shadow=ws.ShadowMap()),
    }[kind]
    scene = scene_of(ws.shapes.plane(12), matte(), [light])
    occluder = scene.add(ws.shapes.plane(3), matte())
    beneath = ws.OrthographicCamera((0, 0.1, 0), (0, 0, 0), up=(0, 0, -1), height=0.08)
    # From 10% to 90% of the light is 0.8 of a rectangle's width, and 0.687 of a disc's.
    for height in (0.5, 1.5, 3):
        occluder.position = (-1.5, height, 0)
        profile = lit_share(renderer, scene, beneath, (400, 16))[0].mean(axis=0)
        width = ((profile > 0.1) & (profile < 0.9)).sum() * 0.005 / (0.8 if kind == "area" else 0.687)
        expected = 2 * height * np.tan(np.radians(5)) if kind == "directional" else height / (6 - height)
        print(f"{width / expected:.2f}")
        assert 0.95 < width / expected < 1.02 and profile[0] < 0.01 and profile[-1] > 0.99


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["directional", "point"])
def test_volumes_hold_for_open_and_non_manifold_meshes_and_from_inside(renderer, kind):
    fins = ws.Mesh(
        [(0, 0.5, 0), (0, 2, 0), (1, 1, 0), (-1, 1, 0.6), (-0.3, 1, -1)],
        [(0, 1, 2), (0, 1, 3), (1, 0, 4), (0, 1, 2)],
    )
    scene = scene_of(ws.shapes.plane(12), matte(), [light_of(kind, ws.ShadowVolume())])
    scene.add(fins, matte(), shading="flat", position=(1, 0, 1), transform=np.diag([-1, 1, 1, 1]))
    scene.add(ws.shapes.plane(2), matte(), position=(0, 2, 0))
    inside = (-0.6, 1, -0.5)
    for camera in (
        ws.PerspectiveCamera((0, 4, 7), (0, 0, 0)),
        ws.PerspectiveCamera(inside, (-2, 0, -1), fov_y=90),
        ws.OrthographicCamera(inside, (-0.7, 0, -1), height=3),
        DOWN,
    ):
        assert agreement(renderer, scene, camera, (200, 150)) >= 0.999


def test_volume_edges_are_anti_aliased(smooth_renderer):
    scene = scene_of(
        ws.shapes.plane(12), matte(), [ws.DirectionalLight((0, -1, 0), shadow=ws.ShadowVolume())]
    )
    scene.add(ws.shapes.plane(2), matte(), transform=rotation((0, 1, 0), 7), position=(0, 10, 0))
    picture = radiance(smooth_renderer, scene, DOWN, (64, 64))[..., 0]
    assert set(np.unique(picture.round(2))) == {0, 0.25, 0.5, 0.75, 1} and (
        1 - picture
    ).mean() == pytest.approx(0.25, rel=0.003)


@pytest.mark.parametrize("kind", ["directional", "point"])
def test_planar_shadows_fall_once_and_only_from_between_light_and_plane(renderer, kind):
    scene = scene_of(ws.shapes.plane(12), matte(), [light_of(kind, ws.PlanarShadow((0, 0, 0), (0, 1, 0)))])
    for position in ((0, 1, 0), (0.4, 1.8, 0.3), (2, 0, -1), (-2, -1.5, 2), (4, 7, 3), (3.5, 5, 2)):
        scene.add(ws.shapes.box(0.9), matte(), position=position)
    assert (
        agreement(renderer, scene, ws.PerspectiveCamera((0, 4, 7), (0, 0, 0)), only=scene.instances[0])
        >= 0.999
    )


def under_an_awning(material, lights, **options):
    """Seen from DOWN, the left half of the floor is in the awning's shadow."""
    scene = scene_of(ws.shapes.plane(4), material, lights, **options)
    scene.add(ws.shapes.plane((4, 8)), matte(), position=(-2, 10, 0))
    return scene


@pytest.mark.slow
@pytest.mark.parametrize(
    ("technique", "shading"),
    [
        ("map", "flat"),
        ("map", "gouraud"),
        ("soft", "phong"),
        ("volume", "gouraud"),
        ("planar", "flat"),
        ("rays", "gouraud"),
        ("rays", "flat"),
    ],
)
def test_a_shadow_removes_only_its_own_lights_direct_terms(renderer, technique, shading):
    sun = ws.DirectionalLight((0, -1, 0), ambient=0.1, shadow=TECHNIQUES[technique]())
    others = [ws.PointLight((1, 2, 0), color=(1, 0, 0)), ws.AmbientLight(0.05)]
    scene = under_an_awning(
        ws.BlinnPhongMaterial(0.5, 0.3, 5, emissive=0.02), [sun, *others], shading=shading
    )
    picture = radiance(renderer, scene, DOWN)
    sun.shadow = None
    assert_close(picture[:, 17:], radiance(renderer, scene, DOWN)[:, 17:])
    sun.color = 0
    assert_close(picture[:, :15], radiance(renderer, scene, DOWN)[:, :15])


@pytest.mark.parametrize("technique", ["map", "volume", "planar", "rays"])
def test_casts_and_receives_are_honoured(renderer, technique):
    scene = under_an_awning(matte(), [ws.DirectionalLight((0, -1, 0), shadow=TECHNIQUES[technique]())])
    floor, awning = scene.instances
    for floor.receives_shadow, awning.casts_shadow in ((True, True), (False, True), (True, False)):
        assert radiance(renderer, scene, DOWN)[16, 8, 0] == pytest.approx(
            0 if floor.receives_shadow and awning.casts_shadow else 1, abs=2e-3
        )


def test_sixteen_lights_with_mixed_techniques_each_cast(renderer):
    scene = scene_of(ws.shapes.plane(4), matte())
    scene.add(ws.shapes.sphere(0.4, 24), matte(), position=(0, 1, 0))
    for index in range(20):
        position = np.array([2 * np.cos(index), 4, 2 * np.sin(index)])
        kinds = (
            ws.PointLight(position, (1, 0, 0)),
            ws.SpotLight(position, -position, 80, 0, (1, 0, 0)),
            ws.DirectionalLight(-position),
        )
        scene.lights.append(kinds[index % 3])
        scene.lights[-1].shadow = (
            ws.ShadowMap(512) if index < 16 else ws.ShadowVolume() if index % 2 else ws.PlanarShadow()
        )
    points = camera_rays(DOWN, (100, 100))[0] * (1, 0, 1) + (0, 1e-4, 0)
    tracer, expected = Tracer(scene.instances), 0
    for light in scene.lights:
        l = arriving(light, points)[0]
        expected += l[:, 1] * ~tracer.blocked(points, l, 3)
    wrong = np.abs(radiance(renderer, scene, DOWN, (100, 100))[..., 0].ravel() - expected) > 0.6
    assert wrong[np.linalg.norm(points, axis=1) > 0.42].mean() < 0.004  # one missing shadow would be 0.04


@pytest.mark.parametrize("technique", ["map", "planar", "rays"])
def test_a_cut_out_casts_its_shape(renderer, technique):
    scene = scene_of(
        ws.shapes.plane(4), matte(), [ws.DirectionalLight((0, -1, 0), shadow=TECHNIQUES[technique]())]
    )
    holes = ws.Texture(np.array([[(1, 1), (1, 0)], [(1, 0), (1, 1.0)]]), filter="nearest")
    scene.add(
        sheet(half=2), matte(diffuse_texture=holes, alpha_cutoff=0.5), transform=FLAT, position=(0, 10, 0)
    )
    assert_close(radiance(renderer, scene, DOWN, (2, 2))[..., 0], np.array([[0, 1], [1, 0]]))


def test_a_map_is_redrawn_only_when_it_must_be(renderer):
    lights = [light_of("directional", True), light_of("spot", True)]
    scene, camera = scene_of(ws.shapes.plane(12), matte(), lights), ws.PerspectiveCamera((0, 4, 7), (0, 0, 0))
    box = scene.add(ws.shapes.box(), matte(), position=(0, 0.5, 0))
    ghost = scene.add(ws.shapes.box(), matte(), position=(2, 0.5, 0), casts_shadow=False)
    drawn = []
    for owner, name, value in (
        (scene, "background", None),
        (camera, "position", (3, 4, 6)),
        (box.material, "diffuse", 0.3),
        (lights[0], "intensity", 0.5),
        (ghost, "position", (2, 0.5, 1)),
        (lights[1], "position", (3, 5, 2)),
        (box, "position", (0.01, 0.5, 0)),
    ):
        setattr(owner, name, value)
        radiance(renderer, scene, camera)
        drawn.append(renderer.stats.shadow_maps_drawn)
    assert drawn == [2, 0, 0, 0, 0, 1, 2]


def test_transparent_casters_dim_in_proportion_to_their_opacity(renderer):
    scene = scene_of(ws.shapes.plane(4), matte(), [ws.DirectionalLight((0, -1, 0), shadow=True)])
    scene.add(ws.shapes.plane((2, 5)), matte(opacity=0.4), position=(-1, 10, 0))
    scene.add(ws.shapes.plane((2, 5)), matte(opacity=0.25), position=(0, 11, 0))
    assert_close(radiance(renderer, scene, DOWN, (4, 4))[0, :, 0], np.array([0.6, 0.45, 0.75, 1]))


def test_stacked_transparent_sheets_shade_only_those_below(renderer):
    scene = ws.Scene("black")
    scene.lights.append(ws.DirectionalLight((0, -1, 0), shadow=True))
    for height, color in enumerate(np.eye(3)):
        scene.add(ws.shapes.plane(4), matte(color, opacity=0.5), position=(0, height, 0))
    assert_close(
        radiance(renderer, scene, DOWN)[16, 16], np.array([0.125 * 0.25, 0.25 * 0.5, 0.5]), relative=0.01
    )


@pytest.mark.parametrize("technique", ["map", "volume", "planar", "rays"])
def test_transparent_surfaces_receive_shadows(renderer, technique):
    scene = under_an_awning(
        matte(opacity=0.5),
        [ws.DirectionalLight((0, -1, 0), shadow=TECHNIQUES[technique]())],
        background="black",
    )
    assert_close(radiance(renderer, scene, DOWN)[16, [8, 24], 0], np.array([0, 0.5]))


def test_a_mirrored_camera_sees_the_mirrored_shadows(renderer):
    scene, camera = on_a_floor([centred(ws.shapes.sphere())] * 2, light_of("directional", True))
    projection = np.array([[2, 0, 0, 0], [0, 2, 0, 0], [0, 0, -1.01, -1.01], [0, 0, -1, 0]])
    plain, mirrored = (
        radiance(renderer, scene, ws.MatrixCamera(camera._view_from_world(), flip @ projection), (96, 96))
        for flip in (np.eye(4), np.diag([-1, 1, 1, 1]))
    )
    assert (np.abs(plain - mirrored[:, ::-1]) > 0.1).mean() < 0.002


def test_a_caster_that_keeps_moving_leaves_no_trail_among_still_ones(renderer):
    scene, camera = on_a_floor([centred(ws.shapes.torus())] * 2, light_of("spot", True))
    for step in range(6):
        scene.instances[2].position = (1.2, 0.3, 0.2 * step)
        assert agreement(renderer, scene, camera, (200, 150)) >= 0.99


def test_a_ball_under_a_softbox_has_the_shadow_that_rays_give(renderer):
    light = ws.AreaLight((0, 4, 0), (0, -1, 0), 2, shadow=ws.ShadowMap())
    scene = scene_of(ws.shapes.plane(12), matte(), [light])
    scene.add(ws.shapes.sphere(), position=(0, 1, 0))
    camera = ws.OrthographicCamera((0, 0.01, 0), (0, 0, 0), up=(0, 0, -1), height=6)  # under the ball
    share = lit_share(renderer, scene, camera, (60, 60))[0]
    x, z = np.meshgrid(*[np.linspace(-2.95, 2.95, 60)] * 2)
    floor = np.dstack([x, 0 * x, z])[:, :, None]
    spots = np.array([(a, 4, b) for a in np.arange(-15, 16, 2) / 16 for b in np.arange(-15, 16, 2) / 16])
    rays, to_ball = spots - floor, (0, 1, 0) - floor
    misses = dot(to_ball, to_ball) - dot(to_ball, rays) ** 2 / dot(rays, rays) > 1
    expected = np.average(misses, axis=2, weights=dot(rays, rays) ** -2)
    assert (
        np.abs(share - expected).mean() < 0.04 and share[(expected == 0) & (x**2 + z**2 > 0.05)].mean() < 0.05
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    "light",
    [
        ws.AreaLight((1, 2.99, 0), (0, -1, 0), 1, shadow=ws.ShadowMap()),
        ws.AreaLight((-3.99, 1.5, 0), (1, 0, 0), (2, 1.5), shadow=ws.ShadowMap()),
        ws.AreaLight((1, 3, 0), (0, -1, 0), 1, shadow=True),
        ws.PointLight((1, 2.99, 0), shadow=True),
    ],
    ids=["panel", "window", "panel with rays", "bulb"],
)
def test_a_room_is_not_shaded_by_the_wall_behind_its_light(renderer, light):
    scene = scene_of(ws.shapes.box((8, 3, 8)), matte(), [light], position=(0, 1.5, 0))
    scene.add(ws.shapes.box(0.06), position=(0.9, 0.03, 0))
    share, plain = lit_share(
        renderer, scene, ws.PerspectiveCamera((3, 1.7, 3.5), (0, 1, 0), fov_y=60), (200, 150)
    )
    assert (share[plain > 1e-4] < 0.8).mean() < 0.01


def test_a_volume_seen_at_a_slant_covers_the_samples_that_a_planar_shadow_does(smooth_renderer):
    scene, camera = on_a_floor([centred(ws.shapes.torus(segments=24, sides=12))] * 2, light_of("point", None))
    floor = smooth_renderer.render(scene, camera, size=(200, 150), outputs=("ids",)).ids == 1
    floor &= interior(floor)
    pictures = []
    for scene.lights[0].shadow in (ws.ShadowVolume(), ws.PlanarShadow()):
        pictures.append(radiance(smooth_renderer, scene, camera, (200, 150))[floor, 0])
    assert (np.abs(pictures[0] - pictures[1]) > 0.05).sum() < 10


@pytest.mark.parametrize("shading", ["phong", "gouraud"])
def test_a_normal_map_lights_nothing_beyond_the_terminator(renderer, shading):
    tilted = matte(normal_texture=np.full((1, 1, 3), (0.9, 0.5, 0.8)))
    scene = scene_of(ws.shapes.sphere(segments=24), tilted, [ws.DirectionalLight((-1, 0, 0), shadow=True)])
    scene.instances[0].shading = shading
    row = radiance(renderer, scene, size=(200, 200))[80:120, :, 0]
    assert row[:, :99].max() == 0 and row[:, 130].min() > 0.5 and np.abs(np.diff(row[:, 90:130])).max() < 0.1


@pytest.mark.slow
@pytest.mark.parametrize("technique", TECHNIQUES)
def test_what_cannot_be_seen_casts_nothing(renderer, technique):
    scene = under_an_awning(matte(), [ws.DirectionalLight((0, -1, 0), shadow=TECHNIQUES[technique]())])
    awning, plane = scene.instances[1], scene.instances[1].mesh
    clear = ws.Mesh(plane.positions, plane.faces, colors=np.zeros((4, 4)))
    for awning.mesh, awning.material, lit in (
        (plane, matte(opacity=0), 1),
        (plane, matte(opacity=0.3, alpha_cutoff=0.5), 1),
        (clear, matte(), 1),
        (plane, matte(opacity=0, alpha_mode="opaque"), 0),
    ):
        assert radiance(renderer, scene, DOWN)[16, 8, 0] == pytest.approx(lit, abs=2e-3), awning.material
