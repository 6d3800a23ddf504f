"""Saved scenes in Khronos's validator, which `make portability` installs."""

import json
import subprocess
from pathlib import Path

import pytest
from helpers import ROOT
from studying.saved_scenes import all_that_gltf_holds, all_that_is_converted, pointed_at, samples, two_foxes

import wgpu_shading as ws


@pytest.mark.filterwarnings("ignore")
def test_the_validator_finds_no_error(assets, tmp_path):
    scenes = {"held": all_that_gltf_holds("z"), "converted": all_that_is_converted(), "empty": ws.Scene()}
    for hierarchy in (False, True):
        scenes[f"foxes {hierarchy}"] = two_foxes(assets, hierarchy)
        for number, path in enumerate([*samples(assets), pointed_at(tmp_path)]):
            scenes[f"{path.stem} {number} {hierarchy}"] = ws.load(path, hierarchy=hierarchy)
    files = [tmp_path / f"{name}.glb" for name in scenes]
    for scene, file in zip(scenes.values(), files, strict=True):
        scene.save(file)
    (damaged := tmp_path / "damaged.glb").write_bytes(files[0].read_bytes().replace(b'"VEC3"', b'"VEC4"'))
    command = [
        "node",
        Path(__file__).with_name("validate_gltf.mjs"),
        ROOT / "out/portability/npm",
        *files,
        damaged,
    ]
    errors = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    assert errors.pop(str(damaged)) and len(errors) > 50
    assert {Path(file).stem: found for file, found in errors.items() if found} == {}
