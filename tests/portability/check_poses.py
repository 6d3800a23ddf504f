"""Poses against three.js, which `make portability` installs. `-rP` shows the errors."""

import json
import subprocess
from pathlib import Path

import numpy as np
import pytest
from helpers import ROOT

import wgpu_shading as ws


@pytest.mark.parametrize(
    "name", ["Fox", "InterpolationTest", "AnimatedMorphCube", "SimpleSkin", "RiggedSimple"]
)
def test_vertices_are_where_three_puts_them(assets, name):
    path = next((assets / "models/khronos" / name).glob("*.gl[bt]*"))
    command = [
        "node",
        Path(__file__).with_name("pose.mjs"),
        ROOT / "out/portability/npm",
        path,
        "0",
        "0.37",
        "0.81",
        "1.6",
        "99",
    ]
    poses, worst = json.loads(subprocess.run(command, capture_output=True, check=True).stdout), 0.0
    for hierarchy in (False, True):
        scene = ws.load(path, hierarchy=hierarchy)
        size = np.ptp(scene.bounds, axis=0).max()
        for pose in poses:
            scene.pose(pose["time"], pose["clip"])
            for instance, theirs in zip(scene.instances, pose["meshes"], strict=True):
                world, mesh = instance.world_transform, instance.mesh
                ours = mesh.positions @ world[:3, :3].T + world[:3, 3]
                worst = max(worst, np.abs(ours - np.array(theirs)[mesh.source_vertices]).max() / size)
    print(f"{worst:.1e}")
    assert len(poses) >= 5 and worst < 1e-4
