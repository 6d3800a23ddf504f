"""Draws the product shot with Cycles, in an environment that has `bpy`. product_shot.py starts it.

Its argument is the shot as JSON. For each line of "samples seed file" that it reads, it prints the seconds.
"""

import json
import math
import sys
import time

import bpy
from mathutils import Vector


def z_up(point: list[float]) -> Vector:
    return Vector((point[0], -point[2], point[1]))


def build(shot: dict) -> None:
    bpy.ops.wm.read_factory_settings(use_empty=True)
    bpy.ops.import_scene.gltf(filepath=shot["model"])
    bpy.ops.mesh.primitive_plane_add(size=shot["floor_side"], location=z_up(shot["floor_centre"]))
    floor, scene = bpy.data.materials.new("floor"), bpy.context.scene
    floor.use_nodes = True
    matte = floor.node_tree.nodes.new("ShaderNodeBsdfDiffuse")
    matte.inputs["Color"].default_value = (*[shot["floor_albedo"]] * 3, 1)
    floor.node_tree.links.new(matte.outputs[0], floor.node_tree.nodes["Material Output"].inputs[0])
    bpy.context.object.data.materials.append(floor)

    scene.world = bpy.data.worlds.new("world")
    scene.world.use_nodes = True
    nodes, link = scene.world.node_tree.nodes, scene.world.node_tree.links.new
    place, turn, image = (
        nodes.new(f"ShaderNode{name}") for name in ("TexCoord", "Mapping", "TexEnvironment")
    )
    image.image = bpy.data.images.load(shot["environment"])
    turn.inputs["Rotation"].default_value = (0, 0, -math.pi / 2)
    link(place.outputs["Generated"], turn.inputs[0])
    link(turn.outputs[0], image.inputs[0])
    link(image.outputs[0], nodes["Background"].inputs[0])

    ahead = z_up(shot["target"]) - z_up(shot["eye"])
    bpy.ops.object.camera_add(location=z_up(shot["eye"]), rotation=ahead.to_track_quat("-Z", "Y").to_euler())
    scene.camera, lens = bpy.context.object, bpy.context.object.data
    lens.sensor_fit, lens.clip_start = "VERTICAL", ahead.length / 100
    lens.angle_y = math.radians(shot["fov_y"])
    scene.render.engine, scene.render.use_persistent_data, scene.render.dither_intensity = "CYCLES", True, 0
    scene.render.resolution_x, scene.render.resolution_y = shot["size"]
    scene.cycles.pixel_filter_type, scene.cycles.use_denoising = "BOX", True
    scene.view_settings.view_transform = "Standard"


def main() -> None:
    build(json.loads(sys.argv[1]))
    scene = bpy.context.scene
    for line in sys.stdin:
        samples, seed, path = line.strip().split(maxsplit=2)
        scene.cycles.samples, scene.cycles.seed, started = int(samples), int(seed), time.perf_counter()
        scene.update_tag()  # Or the data that Cycles keeps between pictures keeps the settings too.
        bpy.ops.render.render()
        seconds = time.perf_counter() - started
        bpy.data.images["Render Result"].save_render(path)
        print(f"\nseconds {seconds}", flush=True)


if __name__ == "__main__":
    main()
