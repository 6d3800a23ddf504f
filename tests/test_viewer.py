"""The viewer's behaviour, on an offscreen canvas with made-up events."""

import io
import pickle
import sys
import types

import numpy as np
import pytest
import wgpu
from helpers import CUBE_OBJ, FRONT, ROOT, host_buffer, python, scene_of, sheet, wait_until
from PIL import Image
from rendercanvas.offscreen import RenderCanvas

import wgpu_shading as ws
from wgpu_shading.cli import main
from wgpu_shading.viewer import window

CAMERA = ws.PerspectiveCamera((0, 0, 5), (0, 0, 0))


class Driver:
    def __init__(self, device, scene, camera=CAMERA, pixel_ratio=1, **options):
        self.canvas = RenderCanvas(size=(100, 100), pixel_ratio=pixel_ratio)
        self.canvas.set_title = lambda title: setattr(self, "title", title)
        self.viewer = ws.Viewer(self.canvas, scene, camera, device=device, **options)

    def picture(self):
        return np.array(self.canvas.draw()).astype(int)

    def send(self, kind, **members):
        self.canvas.submit_event({"event_type": kind, "modifiers": (), "x": 0, "y": 0} | members)
        self.canvas._process_events()  # an offscreen canvas has no loop to do it
        return self.picture()

    def press(self, key):
        return self.send("key_down", key=key)

    def drag(self, dx, dy, button=1):
        self.send("pointer_down", x=50, y=50, button=button, buttons=(button,))
        self.send("pointer_move", x=50 + dx, y=50 + dy, buttons=(button,))
        return self.send("pointer_up", x=50 + dx, y=50 + dy, button=button, buttons=())


def card():
    return scene_of(sheet(0, 0.5), ws.UnlitMaterial("white"), background="black")


def extent(picture):
    """The white part's centre and width, in pixels."""
    rows, columns = np.nonzero(picture[..., 0] > 128)
    return np.array([columns.mean() + 0.5, rows.mean() + 0.5, np.ptp(columns) + 1])


@pytest.mark.parametrize("pixel_ratio", [1, 2])
@pytest.mark.parametrize("camera", [CAMERA, FRONT, None], ids=["perspective", "parallel", "calibrated"])
def test_panning_follows_the_pointer_and_zoom_doubles(device, camera, pixel_ratio):
    focal, centre = 140 * pixel_ratio, 50 * pixel_ratio - 0.5
    camera = camera or ws.OpenCVCamera([[focal, 0, centre], [0, focal, centre], [0, 0, 1]], t=(0, 0, 5))
    driver = Driver(device, card(), camera, pixel_ratio)
    assert driver.picture().shape == (100 * pixel_ratio, 100 * pixel_ratio, 4)
    before = extent(driver.drag(0, 0, button=2))
    moved = extent(driver.drag(10, -5, button=2)) - before
    assert np.abs(moved - np.array([10, -5, 0]) * pixel_ratio).max() <= 1
    driver.drag(-10, 5, button=2)
    assert abs(extent(driver.send("wheel", dx=0, dy=400))[2] - before[2] / 2) <= 2


def test_orbit_turns_a_copy_of_the_camera_and_reframe_fills_the_picture(device):
    driver = Driver(device, card())
    driver.drag(-25, 0)
    assert np.allclose(driver.viewer.camera.position, np.array([5, 0, 5]) / np.sqrt(2))
    assert CAMERA.position.tolist() == [0, 0, 5]
    driver.drag(25, 0)
    assert 80 < extent(driver.press("r"))[2] < 100
    driver.drag(0, 50)
    assert np.allclose(driver.viewer.camera.position[[0, 2]], 0, atol=0.01)


def test_the_orbit_goes_on_over_the_pole_without_a_jump(device):
    scene = scene_of(ws.shapes.sphere(0.2), ws.UnlitMaterial("white"), background="black", position=(1, 0, 0))
    driver = Driver(device, scene)
    for step in range(1, 14):
        # What lies on the axis of the turn stays where it is.
        assert np.allclose(extent(driver.drag(0, 15))[:2], (50 + 10 / np.tan(np.radians(20)), 50), atol=0.5)
        angle = np.pi * 0.15 * step
        assert np.allclose(
            driver.viewer.camera.position, (0, 5 * np.sin(angle), 5 * np.cos(angle)), atol=0.02
        )
    driver.drag(0, 100)
    driver.press("z")
    assert driver.viewer.camera.up[1] == 1


@pytest.mark.slow
@pytest.mark.parametrize(
    ("key", "words"),
    [
        ("s", ["flat", "gouraud", "phong"]),
        ("m", ["Phong", "Blinn-Phong", "Cook-Torrance", "Ward", "Lafortune", "PBR", "He"]),
        ("d", ["map", "soft", "volume", "planar", "rays", "no shadows"]),
        ("w", ["wireframe"]),
        ("t", ["see-through"]),
    ],
)
def test_a_key_steps_through_its_choices_and_back(device, key, words):
    scene = scene_of(ws.shapes.sphere(0.8, 16), ws.PBRMaterial("red", roughness=0.3), position=(0, 0.8, 0))
    scene.add(ws.shapes.plane(4))
    scene.lights = [ws.DirectionalLight((1, -1, -0.5))]
    driver = Driver(device, scene, ws.PerspectiveCamera((0, 3, 5), (0, 0.5, 0)))
    first = previous = driver.picture()
    for word in words:
        picture = driver.press(key)
        assert word in driver.title and " ms" in driver.title and not np.array_equal(picture, previous)
        previous = picture
    assert np.array_equal(driver.press(key), first)


def test_help_covers_a_corner_and_stays_out_of_screenshots(device, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    driver = Driver(device, card())
    plain, helped = driver.picture(), driver.press("h")
    assert np.array_equal(plain[:20], helped[:20]) and not np.array_equal(plain, helped)
    for _ in range(2):
        driver.press("p")
    assert np.abs(np.array(Image.open("screenshot-2.png")) - plain).max() <= 1


def test_no_key_changes_the_users_scene(device):
    scene = card()
    scene.add(ws.Points(ws.shapes.sphere().positions))
    scene.background, scene.lights = None, [ws.DirectionalLight()]
    before, driver = pickle.dumps(scene), Driver(device, scene)
    for key in "stdwmorxa":
        driver.press(key)
        assert pickle.dumps(scene) == before


def test_a_callback_animates_and_resizing_is_followed(device):
    scene, times = card(), []

    def move(seconds):
        times.append(seconds)
        scene.instances[0].position = (0.2 * len(times), 0, 0)

    driver = Driver(device, scene, FRONT, on_frame=move)
    assert [extent(driver.picture())[0] for _ in range(2)] == [60, 70] and 0 <= times[0] < times[1]
    driver.canvas.set_physical_size(0, 0)
    driver.canvas.draw()
    driver.canvas.set_physical_size(60, 30)
    assert driver.picture().shape == (30, 60, 4)


def test_a_frame_shows_itself_in_a_notebook(renderer):
    frame = renderer.render(card(), size=(8, 6))
    assert np.array_equal(Image.open(io.BytesIO(frame._repr_png_())), frame.color)


def test_overrides_follow_the_programs_changes(device):
    scene, lamp = card(), ws.AmbientLight()
    driver = Driver(device, scene)
    material = scene.instances[0].material
    for key in "td":
        driver.press(key)
    material.color = "red"
    scene.lights.append(lamp)
    assert driver.picture()[50, 50].tolist() == [170, 0, 0, 255]  # 0.4 in sRGB
    driver.viewer.scene = card()
    assert driver.picture()[50, 50].tolist() == [170, 170, 170, 255]
    assert scene.lights == [lamp] and scene.instances[0].material is material


def test_an_off_centre_camera_does_not_jump_at_the_first_drag(device):
    driver = Driver(device, card(), ws.OpenCVCamera([[200, 0, 30], [0, 200, 60], [0, 0, 1]], t=(0, 0, 7)))
    assert np.abs(extent(driver.picture()) - extent(driver.drag(0, 0))).max() <= 1


@pytest.mark.parametrize(("missing", "backend"), [("simplejpeg", "anywidget"), ("anywidget", "glfw")])
def test_a_notebook_without_its_packages_is_told_the_extra(monkeypatch, missing, backend):
    chosen = types.SimpleNamespace(RenderCanvas=type("Canvas", (), {"__module__": f"rendercanvas.{backend}"}))
    for name, module in {"ipykernel": chosen, "rendercanvas.auto": chosen, missing: None}.items():
        monkeypatch.setitem(sys.modules, name, module)
    monkeypatch.setattr("rendercanvas.auto", chosen, raising=False)
    with pytest.raises(ws.DeviceError, match=rf"{missing}.*wgpu-shading\[notebook\]"):
        ws.show(card())


def test_keys_play_step_and_switch_clips_on_a_copy_of_the_scene(device, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "tests/loading")
    from test_load_animation import bending_pipe

    scene = ws.load(bending_pipe().save(tmp_path))
    driver, rest = Driver(device, scene), scene.bounds
    at_rest = driver.picture()
    assert not np.array_equal(driver.press("."), at_rest) and "bend at 0.03 s, Space plays" in driver.title
    driver.press("c")
    driver.press(",")
    assert "swell at 0.97 s" in driver.title
    swollen = driver.picture()
    driver.press(" ")
    wait_until(lambda: not np.array_equal(driver.picture(), swollen))
    assert "Space plays" not in driver.title and np.array_equal(scene.bounds, rest)
    scene.instances[0].visible = False
    assert np.ptp(driver.picture()[..., 0]) == 0


def test_shadows_take_fewer_rays_during_a_drag_and_all_after_it(device):
    scene = card()
    scene.instances[0].material = ws.PBRMaterial(1)
    scene.add(ws.shapes.sphere(0.3), position=(0, 0, 0.3))
    scene.lights.append(ws.AmbientLight(shadow=True))
    driver = Driver(device, scene)
    still = driver.picture()
    assert not np.array_equal(driver.send("pointer_down", button=1, buttons=(1,)), still)
    assert np.array_equal(driver.send("pointer_up", button=1, buttons=()), still)


def test_middle_drag_pans_and_a_double_click_orbits_around_the_point_under_it(device):
    driver = Driver(device, card())
    assert np.allclose(extent(driver.drag(10, 0, button=3))[:2], (60, 50), atol=0.5)
    before = driver.viewer.camera.target
    driver.send("double_click", x=2, y=2)
    assert np.array_equal(driver.viewer.camera.target, before)
    for _ in range(2):  # in both projections
        driver.press("r")
        driver.send("wheel", dy=200)
        _, _, width = extent(driver.picture())
        driver.send("double_click", x=60.5, y=30.5)
        assert np.allclose(driver.viewer.camera.target, (10.5 / width, 19.5 / width, 0), atol=0.01)
        driver.viewer.camera = CAMERA
        driver.press("o")


def test_axis_views_and_the_orthographic_toggle(device):
    driver = Driver(device, scene_of(ws.shapes.box((1, 2, 4)), ws.UnlitMaterial("white"), background="black"))
    assert "12 triangles, 1 × 2 × 4" in (driver.picture(), driver.title)[1]
    driver.press("o")
    for key, toward, shape in (
        ("x", (1, 0, 0), 2),
        ("x", (-1, 0, 0), 2),
        ("y", (0, 1, 0), 0.25),
        ("z", (0, 0, 1), 0.5),
    ):
        white, camera = driver.press(key)[..., 0] > 128, driver.viewer.camera
        offset = camera.position - camera.target
        assert np.allclose(offset / np.linalg.norm(offset), toward, atol=0.002)
        assert abs(white.any(axis=0).sum() / white.any(axis=1).sum() - shape) < 0.03 and white.any()
    driver.viewer.scene, driver.viewer.camera = card(), CAMERA
    sizes = [extent(driver.press("o"))[2] for _ in range(2)]
    assert sizes[0] == sizes[1] and isinstance(driver.viewer.camera, ws.PerspectiveCamera)


def test_the_axes_point_where_the_worlds_do(device):
    driver = Driver(device, ws.Scene("black"), pixel_ratio=3)
    assert not driver.picture()[..., :3].any()
    red, green, _ = np.moveaxis(driver.press("a")[..., :3], 2, 0)
    (x_row, x_column), (y_row, y_column) = (
        np.argwhere(a > b + 80).mean(axis=0) for a, b in ((red, green), (green, red))
    )
    assert x_column > y_column + 15 and y_row < x_row - 15 and y_row > 200
    assert not driver.viewer.screenshot().color[..., :3].any()


def test_the_help_fits_a_small_window(device):
    picture = Driver(device, ws.Scene("white"), pixel_ratio=2).press("h")[..., 0]
    assert picture[[0, -1]].min() == picture[:, [0, -1]].min() == 255 and (picture < 128).mean() > 0.25


def test_a_key_that_needs_a_new_shader_says_so_before_the_frame():
    driver, titles = Driver(wgpu.gpu.request_adapter_sync().request_device_sync(), card()), []
    driver.picture()
    driver.canvas.set_title = titles.append
    driver.press("w")
    assert "compiling" in titles[0] and "wireframe" in titles[-1]
    titles.clear()
    driver.press("w")
    assert len(titles) == 1


def test_a_folder_is_stepped_through_past_a_bad_file_with_its_ground_left_plain(
    tmp_path, monkeypatch, capsys
):
    for name, text in (
        ("a.obj", CUBE_OBJ),
        ("b.obj", "f 1 2 3"),
        ("c.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"),
    ):
        (tmp_path / name).write_text(text)
    canvas, titles, viewers = RenderCanvas(size=(64, 64)), [], []
    canvas.set_title = titles.append
    monkeypatch.setattr(window, "_run", lambda make, *_: viewers.append(make(canvas)))
    assert main(["view", str(tmp_path), "--ground"]) == 0
    for key, title in (
        ("w", "a.obj (1 of 3) | 12 tr"),
        ("n", "c.obj (2 of 2) | 1 tr"),
        ("b", "a.obj (1 of 2)"),
    ):
        canvas.submit_event({"event_type": "key_down", "key": key, "modifiers": ()})
        canvas._process_events()
        canvas.draw()
        assert titles[-1].startswith(title)
        drawn = viewers[0]._shown()[0]
        assert [each.wireframe is not None for each in drawn.instances] == [True, False, False]
    assert "b.obj" in capsys.readouterr().err


def test_unlit_points_are_shaded_until_a_key_undoes_it(device):
    cloud = ws.Points(ws.shapes.sphere(1, 96).positions)
    driver = Driver(device, scene_of(cloud, ws.UnlitMaterial(1.0), background="white"))
    assert driver.picture().min() < 200 and driver.press("e").min() == 255
    driver.press("e")
    assert not cloud.eye_dome


def test_a_controller_moves_a_camera_by_a_canvass_events():
    camera, canvas = ws.PerspectiveCamera((0, 0, 5), (0, 0, 0)), RenderCanvas(size=(100, 100))
    ws.OrbitController(camera).register_events(canvas)
    for kind, x, buttons in (("pointer_down", 50, (1,)), ("pointer_move", 0, (1,)), ("pointer_up", 0, ())):
        canvas.submit_event({"event_type": kind, "x": x, "y": 0, "buttons": buttons, "modifiers": ()})
    canvas.submit_event({"event_type": "wheel", "dx": 0, "dy": 400, "modifiers": ()})
    canvas._process_events()
    assert np.allclose(camera.position, (10, 0, 0))
    with pytest.raises(ws.ArgumentError, match="framed"):
        ws.OrbitController(ws.PerspectiveCamera())


@pytest.mark.parametrize("background", [None, "teal", (1, 0, 0, 0.5)])
def test_a_screenshot_has_the_background_that_is_shown(device, background):
    scene = scene_of(ws.shapes.sphere(), ws.UnlitMaterial("white", opacity=0.5), background=background)
    driver = Driver(device, scene)
    shown, saved = driver.picture(), driver.viewer.screenshot().color
    assert np.abs(saved - shown).max() <= 1 and (scene.background is None) == (background is None)
    assert background is not None or saved[0, 0].tolist() == [0x20, 0x24, 0x28, 255]


@pytest.mark.parametrize("modifiers", [("Control",), ("Alt",), ("Meta",), ("Control", "Shift"), ("Shift",)])
def test_a_hosts_shortcuts_are_not_taken_for_keys(device, modifiers):
    driver = Driver(device, card())
    driver.send("key_down", key="S", modifiers=modifiers)
    assert ("flat" in driver.title) == (modifiers == ("Shift",))


def test_a_script_can_end_with_a_viewer_and_a_renderer_open():
    code = """if True:
        import wgpu_shading as ws
        from rendercanvas.offscreen import RenderCanvas
        class Host:
            def __del__(self):
                self.renderer.close()
        scene, host = ws.Scene(), Host()
        scene.add(ws.shapes.box())
        viewer, host.renderer = ws.Viewer(RenderCanvas(size=(8, 8)), scene), ws.Renderer()
        viewer.canvas.draw()
    """
    result = python("-c", code)
    assert (result.returncode, result.stderr) == (0, "")


def viewing(monkeypatch, *arguments):
    """A driver of the command's viewer."""
    driver = Driver.__new__(Driver)
    driver.canvas = RenderCanvas(size=(200, 150))
    driver.canvas.set_title = lambda title: setattr(driver, "title", title)
    monkeypatch.setattr(window, "_run", lambda make, *_: setattr(driver, "viewer", make(driver.canvas)))
    assert main(["view", *map(str, arguments), "--size", "200x150"]) == 0
    return driver


@pytest.mark.parametrize("pixel_ratio", [1, 2])
def test_a_click_picks_the_users_instance_and_a_drag_does_not(device, pixel_ratio):
    scene, hits = card(), []

    def select(hit):
        hits.append(hit)
        scene.instances[0].outline = hit and "red"

    driver = Driver(device, scene, FRONT, pixel_ratio, on_pick=select)

    def click(x, y, button=1):
        driver.send("pointer_down", x=x, y=y, button=button, buttons=(button,))
        return driver.send("pointer_up", x=x, y=y, button=button, buttons=())

    assert click(60, 45)[50 * pixel_ratio, 76 * pixel_ratio].tolist() == [255, 0, 0, 255]
    assert hits[0].instance is scene.instances[0] and np.allclose(hits[0].position, (0.2, 0.1, 0), atol=0.011)
    click(60, 45, button=2)
    assert not click(5, 5)[50 * pixel_ratio, 76 * pixel_ratio, :3].any() and hits[1:] == [None]
    driver.drag(10, 0)
    assert len(hits) == 2


@pytest.mark.slow
@pytest.mark.parametrize("keys", ["", "o"])
@pytest.mark.parametrize("up", ["y", "z"])
def test_the_printed_view_gives_the_windows_picture(tmp_path, monkeypatch, capsys, up, keys):
    (model := tmp_path / "box.obj").write_text(CUBE_OBJ.replace("1.0\n", "3.0\n"))
    sky = np.random.default_rng(0).integers(40, 255, (8, 16, 3), np.uint8)
    Image.fromarray(sky).save(tmp_path / "sky.png")
    shared = ["--environment", str(tmp_path / "sky.png"), "--exposure", "1"]
    driver = viewing(monkeypatch, model, "--up", up, *shared)
    driver.drag(17, 90)  # over the pole
    driver.drag(9, 4, button=2)
    for key in "]]u" + keys + "i":
        driver.press(key)
    assert "1 × 1 × 3" in driver.title
    flags, code, _ = capsys.readouterr().out.splitlines()
    assert flags.endswith("--environment-rotation 30 --environment-blur 2")
    assert (
        main(
            [
                "render",
                str(model),
                "-o",
                str(tmp_path / "a.png"),
                "--size",
                "200x150",
                *shared,
                *flags.split(),
            ]
        )
        == 0
    )
    shown = driver.viewer.screenshot().color.astype(int)
    assert (np.abs(np.array(Image.open(tmp_path / "a.png")) - shown) > 2).mean() < 0.002
    exec(code, names := {"ws": ws})
    assert np.allclose(names["camera"].position, driver.viewer.camera.position, atol=1e-5)


def test_a_changed_file_is_loaded_again_and_a_broken_one_is_named(tmp_path, monkeypatch):
    (model := tmp_path / "part.obj").write_text(CUBE_OBJ)
    driver = viewing(monkeypatch, model)
    driver.drag(20, 0)
    position = driver.viewer.camera.position

    def rewritten(text):
        model.write_text(text)
        for _ in range(2):
            driver.viewer._look_for_changes()
        return driver.picture()

    taller = rewritten(CUBE_OBJ.replace(" 1 1", " 1.5 1"))
    assert "1.5" in driver.title and np.array_equal(driver.viewer.camera.position, position)
    broken = rewritten("f 1 2 3")
    assert "part.obj" in driver.viewer._panels.notices[0] and not np.array_equal(broken[100:], taller[100:])
    assert np.array_equal(broken[:30], taller[:30])
    assert np.array_equal(rewritten(CUBE_OBJ.replace(" 1 1", " 1.5 1")), taller)


def test_a_key_steps_through_the_files_cameras(device, tmp_path):
    from loading.model_files import Gltf

    gltf, mesh = Gltf(), sheet(0, 0.5)
    gltf.add("nodes", mesh=gltf.mesh(np.float32(mesh.positions), mesh.faces.ravel()))
    for half in (1, 2):
        lens = {"xmag": half, "ymag": half, "znear": 1, "zfar": 9}
        gltf.add(
            "nodes", camera=gltf.add("cameras", type="orthographic", orthographic=lens), translation=[0, 0, 5]
        )
    scene = ws.load(gltf.save(tmp_path))
    scene.instances[0].material = ws.UnlitMaterial("white")
    driver = Driver(device, scene, None)
    assert np.allclose([extent(driver.press("v"))[2] for _ in range(3)], (25, 50, 25), atol=1)


@pytest.mark.parametrize("exposure", [1, 0.001])
@pytest.mark.parametrize("up", ["y", "z"])
def test_the_grid_lies_under_the_model_at_round_steps(device, up, exposure):
    scene, axis = ws.Scene("black", up=up), np.eye(3)["xyz".index(up)]
    scene.add(ws.shapes.box((3, 3, 3)), ws.UnlitMaterial(0), position=(0.1, 0.1, 0.1))
    camera = ws.OrthographicCamera(9 * axis, (0, 0, 0), np.cross(axis, (1, 0, 0)), 5)
    driver = Driver(device, scene, camera, pixel_ratio=2, exposure=exposure)
    driver.press("g")
    row = driver.picture()[10, :, :3].max(axis=1) > 50
    assert "grid of 0.5" in driver.title and row[::20].all() and not row[10::20].any()
    assert not driver.picture()[80:120, 80:120, :3].any() and not driver.press("g")[..., :3].any()


def test_a_key_steps_through_the_outputs(device):
    scene = scene_of(sheet(), ws.PhongMaterial((1, 0, 0), emissive=(0, 1, 0)), [ws.AmbientLight()])
    driver, seen = Driver(device, scene), {}
    for _ in range(30):
        middle = driver.press("q")[50, 50, :3].tolist()
        seen[driver.title.partition("showing ")[2].partition(" ")[0].strip(",") or "color"] = middle
    assert {"depth", "normal", "albedo", "specular"} < seen.keys()
    wanted = {"color": [255, 255, 0], "ambient": [255, 0, 0], "emission": [0, 255, 0], "diffuse": [0, 0, 0]}
    assert {name: seen[name] for name in wanted} == wanted


def test_a_brdfs_file_is_read_again_when_it_changes_and_a_mistake_does_not_end_the_viewer(device, tmp_path):
    def shown_with(color):
        body = f"return Reflectance({color} / PI, vec3f());"
        path.write_text(f"fn brdf(m: Material, g: Geometry) -> Reflectance {{ {body} }}")
        return [driver.press("Shift")[50, 50, :3].tolist() for _ in range(4)][-1]

    class Live(ws.BRDFMaterial):
        wgsl = tmp_path / "live.wgsl"

    path = Live.wgsl
    driver = Driver(device, scene_of(sheet(), Live(), [ws.DirectionalLight((0, 0, -1))]))
    assert shown_with("vec3f(1, 0, 0)") == [255, 0, 0]
    assert shown_with("vec3f(0, 1, 0.0)") == [0, 255, 0]
    assert shown_with("nonsense") != [0, 255, 0] and "live.wgsl" in driver.viewer._panels.notices[0]
    assert shown_with("vec3f(0, 0, 1)") == [0, 0, 255]


def test_the_output_of_labels_shows_those_that_are_inherited(device):
    scene = ws.Scene()
    for x, label in ((-1, 5), (0, 5), (1, 6)):
        scene.add(sheet(half=0.4), parent=scene.add_node(position=(x, 0, 0), label=label))
    driver = Driver(device, scene)
    driver.viewer._outputs.name = "labels"
    left, middle, right = driver.picture()[50, [23, 50, 77], :3].tolist()
    assert left == middle != right and min(*left, *right) > 0


@pytest.mark.parametrize(("key", "choices"), [("l", 2), ("k", 2), ("s", 4)])
def test_a_look_that_cannot_be_drawn_is_explained_and_can_be_left(device, key, choices):
    mesh = sheet(0, 0.5)
    mesh = ws.Mesh(host_buffer(device, mesh.positions), mesh.faces, bounds=mesh.bounds)
    driver = Driver(device, scene_of(mesh, ws.PhongMaterial()), samples=1)
    before = driver.picture()
    driver.press(key)
    assert "in a GPUBuffer" in driver.viewer._panels.notices[0]
    assert np.array_equal([driver.press(key) for _ in range(choices - 1)][-1], before)


def test_a_step_to_files_that_are_all_broken_names_them_and_keeps_the_model(tmp_path, monkeypatch):
    for path in (paths := [tmp_path / "a.obj", tmp_path / "b.obj"]):
        path.write_text(CUBE_OBJ)
    driver = viewing(monkeypatch, tmp_path)
    before = driver.picture()
    for path in paths:
        path.write_text("f 1 2 3")
    assert np.array_equal(driver.press("n")[:30], before[:30])
    second, first = driver.viewer._panels.notices
    assert "a.obj" in first and "b.obj" in second


def test_a_camera_on_a_node_rides_with_a_clip_in_the_viewer_and_in_a_batch(device, tmp_path):
    from loading.model_files import Gltf

    gltf, mesh = Gltf(), sheet(0, 0.5)
    node = gltf.add("nodes", name="cart", mesh=gltf.mesh(np.float32(mesh.positions), mesh.faces.ravel()))
    times, places = gltf.accessor(np.float32([0, 1])), gltf.accessor(np.float32([(0, 0, 0), (30, 0, 0)]))
    channel = {"sampler": 0, "target": {"node": node, "path": "translation"}}
    gltf.add("animations", samplers=[{"input": times, "output": places}], channels=[channel])
    scene = ws.load(gltf.save(tmp_path), hierarchy=True)
    scene.instances[0].material, scene.background = ws.UnlitMaterial("white"), "black"
    camera = ws.PerspectiveCamera((0, 0, 5), (0, 0, 0), attached_to=scene.find("cart"))
    driver = Driver(device, scene, camera)
    before = driver.picture()
    assert before[50, 50, 0] == 255 and np.array_equal(driver.press("."), before)
    options = {"views": [camera], "size": (100, 100), "time": 0.5, "workers": 1, "progress": False}
    (path,) = ws.render_batch(scene, tmp_path / "out", **options).written
    assert np.array_equal(
        Image.open(path), driver.viewer.renderer.render(scene, camera, size=(100, 100)).color
    )
