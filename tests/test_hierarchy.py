"""Nodes, parents, and scenes within scenes."""

import copy
import pickle

import numpy as np
import pytest
from helpers import matte, radiance, scene_of, sheet
from hypothesis import given
from hypothesis import strategies as st
from reference.formulas import assert_close
from reference.rays import rotation, unit

import wgpu_shading as ws

CARD = sheet(half=0.2)


def quaternion(axis, degrees):
    return np.append(unit(axis) * np.sin(np.radians(degrees) / 2), np.cos(np.radians(degrees) / 2))


def world_of(place):
    return place.transform if place.parent is None else world_of(place.parent) @ place.transform


def shown(place):
    return place is None or (place.visible and shown(place.parent))


@given(st.integers(0, 2**32 - 1))
def test_after_any_edits_a_tree_draws_as_its_flattened_copy(renderer, seed):
    random, scene, places = np.random.default_rng(seed), ws.Scene(), []
    for _ in range(24):
        place, other = (places[random.integers(len(places))] if places else None for _ in range(2))
        action = random.integers(8) if places else 0
        if action < 3:
            where = {"parent": place, "position": random.uniform(-0.4, 0.4, 3)}
            places.append(
                scene.add(CARD, ws.UnlitMaterial(random.random(3)), **where)
                if action
                else scene.add_node(**where)
            )
        elif action == 3:
            place.rotation, place.scale = random.normal(size=4), random.uniform(-1.5, 1.5, 3)
        elif action == 4:
            place.position = random.uniform(-0.4, 0.4, 3)
        elif action == 5:
            place.visible = not place.visible
        elif action == 6 and place not in other._lineage():
            place.parent = other
        elif action == 7:
            places = [each for each in places if place not in each._lineage()]
            scene.remove(place)
        if random.random() < 0.3:
            radiance(renderer, scene, size=(4, 4))
    flat = ws.Scene()
    for place in places:
        assert np.allclose(place.world_transform, world_of(place))
        if isinstance(place, ws.Instance) and shown(place):
            flat.add(CARD, place.material, transform=world_of(place))
    assert len(scene.instances) == sum(isinstance(place, ws.Instance) for place in places)
    for each in (scene, pickle.loads(pickle.dumps(scene))):
        assert (radiance(renderer, each) != radiance(renderer, flat)).any(axis=2).sum() <= 1


@given(st.integers(0, 2**32 - 1))
def test_rotation_and_scale_are_those_of_the_matrix(seed):
    random, scene = np.random.default_rng(seed), ws.Scene()
    axis, degrees, scale = (
        random.normal(size=3),
        random.uniform(0, 179),
        random.uniform(0.1, 3, 3) * (-1, 1, 1),
    )
    assigned, given_whole = (
        scene.add_node(),
        scene.add(CARD, transform=rotation(axis, degrees) @ np.diag([*scale, 1])),
    )
    assigned.scale, assigned.rotation = 0, 5 * quaternion(axis, degrees)
    assigned.scale = scale
    assert np.allclose(assigned.transform, given_whole.transform)
    assert np.allclose(given_whole.rotation, quaternion(axis, degrees)) and np.allclose(
        given_whole.scale, scale
    )


def test_lights_follow_nodes_and_go_with_them(renderer):
    scene = scene_of(sheet(), matte(), [ws.AmbientLight(0)])
    arm = scene.add_node(name="arm")
    hand = scene.add_node(parent=arm, position=(0, 0, 1))
    scene.lights.append(ws.PointLight(attached_to=hand))
    for owner, name, value, expected in (
        (arm, "name", "arm", 1),
        (arm, "position", (0, 0, 1), 0.25),
        (arm, "visible", False, 0),
    ):
        setattr(owner, name, value)
        assert_close(radiance(renderer, scene, size=(1, 1)), expected)
    scene.remove(scene.find("arm"))
    assert len(scene.lights) == 1


def test_a_scene_can_be_added_twice_and_stays_as_it_was(renderer):
    part, scene = scene_of(CARD, ws.UnlitMaterial(1), name="card"), ws.Scene()
    part.lights.append(ws.PointLight((0, 0, 1)))
    left, right = (scene.add(part, position=(x, 0, 0), shading="flat") for x in (-0.5, 0.5))
    right.scale = 2
    assert [i.id for i in scene.instances] == [1, 2] and [light.attached_to for light in scene.lights] == [
        left,
        right,
    ]
    assert (
        scene.find("card").parent is left
        and scene.instances[1].mesh is CARD
        and scene.instances[1].shading == "flat"
    )
    assert np.allclose(scene.bounds, [(-0.7, -0.4, 0), (0.9, 0.4, 0)])
    assert radiance(renderer, scene, size=(20, 20))[..., 0].sum() == 16 + 64
    assert part.instances[0].parent is None and part.lights[0].attached_to is None


def test_a_long_chain_needs_no_recursion():
    scene, tip = ws.Scene(), None
    for _ in range(3000):
        tip = scene.add_node(parent=tip, position=(1, 0, 0))
    scene.add(CARD, parent=tip)
    assert copy.deepcopy(scene).instances[0].world_transform[0, 3] == 3000


def test_mistakes_are_named():
    scene = ws.Scene()
    upper = scene.add_node(name="shoulder")
    lower = scene.add(CARD, parent=upper)
    with pytest.raises(ws.ArgumentError, match="cycle"):
        upper.parent = lower
    with pytest.raises(ws.ArgumentError, match="not in the same scene"):
        ws.Scene().add(CARD, parent=upper)
    with pytest.raises(ws.ArgumentError, match="did you mean 'shoulder'"):
        scene.find("sholder")
    with pytest.raises(ws.ArgumentError, match="not zero"):
        upper.rotation = (0, 0, 0, 0)
    assert upper.parent is None and upper.children == (lower,)


@given(st.tuples(*[st.floats(-400, 400)] * 3))
def test_every_form_of_a_rotation_gives_the_same_transform(angles):
    about_x, about_y, about_z = (rotation(axis, angle) for axis, angle in zip(np.eye(3), angles, strict=True))
    turn, scene = about_z @ about_y @ about_x, ws.Scene()
    expected = turn @ np.diag([2, -3, 0.5, 1])
    expected[:3, 3] = 4, 5, 6
    for form in (angles, turn[:3, :3], 3 * scene.add_node(rotation=angles).rotation):
        where = {"position": (4, 5, 6), "rotation": form, "scale": (2, -3, 0.5)}
        assigned = scene.add_node(position=(4, 5, 6), scale=(2, -3, 0.5))
        assigned.rotation = form
        made = scene.add(CARD, **where), scene.add_node(**where), scene.add(scene_of(CARD), **where)
        assert all(np.allclose(place.transform, expected, atol=1e-9) for place in (assigned, *made))


def test_a_scipy_rotation_turns_as_it_does_in_scipy():
    rotations = pytest.importorskip("scipy.spatial.transform").Rotation
    turn = rotations.from_euler("xyz", (20, -75, 130), degrees=True)
    for form in (turn, (20, -75, 130)):
        assert np.allclose(ws.Scene().add_node(rotation=form).transform[:3, :3], turn.as_matrix())
    with pytest.raises(ws.ArgumentError, match="one SciPy Rotation"):
        ws.Scene().add_node(rotation=rotations.identity(3))


def test_a_part_of_a_transform_replaces_only_that_part():
    transform = rotation((0, 0, 1), 90) @ np.diag([2, 2, 2, 1])
    scene = ws.Scene()
    assert np.allclose(scene.add(CARD, transform=transform, scale=1).transform, rotation((0, 0, 1), 90))
    assert np.allclose(
        scene.add(CARD, transform=transform, rotation=(0, 0, 0)).transform, np.diag([2, 2, 2, 1])
    )


@pytest.mark.parametrize(
    ("given", "cause"),
    [(45, "three angles"), (np.eye(4), "3×3"), (2 * np.eye(3), "orthonormal"), (-np.eye(3), "determinant")],
)
def test_what_is_no_rotation_is_refused_and_adds_nothing(given, cause):
    scene = ws.Scene()
    parent = scene.add_node()
    with pytest.raises(ws.ArgumentError, match=cause):
        scene.add(CARD, rotation=given, parent=parent)
    assert not scene.instances and not parent.children
