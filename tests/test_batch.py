"""Batches, on local processes and on Dask."""

import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import psutil
import pytest
from helpers import CUBE_OBJ, FRONT, python, scene_of, sheet, wait_until
from PIL import Image

import wgpu_shading as ws
from wgpu_shading.cli import main

SMALL = {"size": (24, 24), "progress": False}


def cubes(folder, count):
    """Each of another depth."""
    folder.mkdir(parents=True, exist_ok=True)
    for n in range(count):
        (folder / f"{n:03}.obj").write_text(CUBE_OBJ.replace(" 1.0\n", f" {1 + n / 10}\n"))
    return folder


def pictures(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*.png")}


def serially(inputs, folder, **options):
    with ThreadPoolExecutor(1) as executor:
        return ws.render_batch(inputs, folder, executor=executor, **SMALL | options)


class Deadly(ws.UnlitMaterial):
    """Kills the worker that receives it."""

    def __setstate__(self, state):
        os.kill(os.getpid(), signal.SIGKILL)


def test_a_bad_file_is_reported_and_the_rest_go_on(tmp_path, capsys):
    models, out = cubes(tmp_path / "in", 3), tmp_path / "out"
    (models / "bad.stl").write_bytes(b"nonsense")
    arguments = ["batch", str(models), "-o", str(out), "--size", "24x24", "-j", "2"]
    assert main(arguments) == 1
    printed = capsys.readouterr()
    assert (
        "3 written, 0 skipped, 1 failed" in printed.out and "bad.stl" in printed.err and "4/4" in printed.err
    )
    assert np.array_equal(
        Image.open(out / "002.png"), ws.render(ws.load(models / "002.obj"), size=(24, 24)).color
    )
    (models / "bad.stl").unlink()
    assert main(arguments) == 0 and "0 written, 3 skipped" in capsys.readouterr().out


@pytest.mark.slow
def test_an_input_that_kills_its_worker_fails_alone(tmp_path):
    inputs = [scene_of(sheet(), material) for material in (None, Deadly(), None)]
    result = ws.render_batch(inputs, tmp_path, workers=1, **SMALL)
    assert result.failed == {"scene 1": "its worker died, by signal 9"} and not result.ok
    assert sorted(pictures(tmp_path)) == ["scene0.png", "scene2.png"]


def test_equal_names_do_not_collide(tmp_path):
    inputs = [cubes(tmp_path / name, 1) / "000.obj" for name in "ab"]
    (off := tmp_path / "a/000.off").write_text("OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n")
    assert serially([*inputs, off], tmp_path / "out").ok
    assert sorted(pictures(tmp_path / "out")) == ["a/000.obj.png", "a/000.off.png", "b/000.png"]


def test_a_rerun_renders_only_what_changed(tmp_path):
    models, out = cubes(tmp_path / "in", 3), tmp_path / "out"

    def written(**options):
        return [path.stem for path in serially(models, out, **options).written]

    assert len(written()) == 3 and written() == []
    (out / "000.png").unlink()
    (models / "001.obj").write_text(CUBE_OBJ + "\n")
    assert written() == ["000", "001"]
    assert len(written(shading="flat")) == len(written(shading="flat", force=True)) == 3


def test_many_views_of_one_scene(tmp_path):
    scene = scene_of(sheet(), ws.UnlitMaterial())
    cameras = [FRONT, ws.OrthographicCamera((0, 0, 3), (0, 0, 0))]
    assert serially(scene, tmp_path, views=cameras, outputs=("depth",)).ok
    for index, distance in enumerate((5, 3)):
        assert np.allclose(np.load(tmp_path / f"scene0_{index:03}.depth.npy"), distance)


@pytest.mark.parametrize(
    "options", [{"sise": 3}, {"views": 0}, {"workers": 0}, {"tone_mapping": "x"}, {"up": "x"}]
)
def test_bad_options_are_refused_before_any_work(tmp_path, options):
    with pytest.raises(ws.ArgumentError):
        ws.render_batch(cubes(tmp_path / "in", 1), tmp_path / "out", **options)
    assert not (tmp_path / "out").exists()


@pytest.mark.slow
def test_dask_survives_a_killed_worker_and_equals_the_serial_result(tmp_path):
    from distributed import LocalCluster

    models, out = cubes(tmp_path / "in", 60), tmp_path / "out"
    with LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster:
        address = cluster.scheduler_address
        start = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--host", "127.0.0.1"]
        start += ["--no-nanny", "--no-dashboard", "--nthreads", "1", "--local-directory", tmp_path]
        workers = [subprocess.Popen(start, stderr=subprocess.DEVNULL) for _ in range(2)]
        try:
            wait_until(lambda: len(cluster.scheduler.workers) == 2)
            with ThreadPoolExecutor(1) as thread:
                batch = thread.submit(ws.render_batch, models, out, scheduler=address, **SMALL)
                wait_until(lambda: any(out.glob("*.png")))
                workers[0].kill()
                assert len(list(out.glob("*.png"))) < 60
                result = batch.result(120)
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()
    assert result.ok and len(result.written) == 60
    serially(models, tmp_path / "serial")
    assert pictures(out) == pictures(tmp_path / "serial")


@pytest.mark.slow
def test_memory_is_flat_over_five_hundred_models(tmp_path):
    sizes = []

    class Watching(ThreadPoolExecutor):
        def submit(self, *arguments):
            future = super().submit(*arguments)
            future.add_done_callback(lambda _: sizes.append(psutil.Process().memory_info().rss / 2**20))
            return future

    with Watching(1) as executor:
        assert ws.render_batch(cubes(tmp_path / "in", 500), tmp_path / "out", executor=executor, **SMALL).ok
    assert len(sizes) == 500 and max(sizes[400:]) - max(sizes[50:150]) < 8


def test_a_texture_or_another_models_picture_is_not_replaced(tmp_path):
    models = cubes(tmp_path / "in", 1)
    (models / "000.png").write_bytes(b"a texture")
    assert "may be its texture" in serially(models, models, force=True).failed[str(models / "000.obj")]
    assert (models / "000.png").read_bytes() == b"a texture"
    assert serially(models, tmp_path / "out").ok
    assert not serially(cubes(tmp_path / "other", 1), tmp_path / "out").ok


def test_names_do_not_depend_on_what_else_is_in_the_folder(tmp_path):
    cubes(tmp_path / "in/a", 1)
    serially(tmp_path / "in", tmp_path / "out")
    (tmp_path / "in/b").symlink_to(cubes(tmp_path / "elsewhere", 1))
    (tmp_path / "in/a/loop").symlink_to(tmp_path / "in")
    (tmp_path / "in/._000.obj").write_bytes(b"metadata")
    result = serially(tmp_path / "in", tmp_path / "out")
    assert result.ok and (result.skipped, result.written) == (
        [tmp_path / "out/a/000.png"],
        [tmp_path / "out/b/000.png"],
    )


def test_force_reads_a_changed_material_on_a_worker_that_lives_on(tmp_path):
    (tmp_path / "cube.obj").write_text("mtllib cube.mtl\nusemtl paint\n" + CUBE_OBJ)
    for channel, color in enumerate(("1 0 0", "0 1 0")):
        (tmp_path / "cube.mtl").write_text(f"newmtl paint\nKd {color}\n")
        serially(tmp_path / "cube.obj", tmp_path / "out", force=True)
        assert np.array(Image.open(tmp_path / "out/cube.png"))[12, 12, :3].argmax() == channel


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")
@pytest.mark.slow
def test_a_pool_that_forks_after_a_render_works(tmp_path):
    code = """if True:
        import concurrent.futures, multiprocessing, wgpu_shading as ws
        ws.render(ws.Scene(), size=(1, 1))
        ws.PBRMaterial().evaluate((0, 0, 1), (0, 0, 1))
        with concurrent.futures.ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
            print(ws.render_batch("000.obj", "out", size=(8, 8), executor=pool).ok)
            print(pool.submit(ws.render, ws.Scene()).exception())
            print(pool.submit(ws.PBRMaterial().evaluate, (0, 0, 1), (0, 0, 1)).exception())
    """
    worked, refusal, second_refusal = python("-c", code, cwd=cubes(tmp_path, 1)).stdout.splitlines()
    assert worked == "True" and "spawn" in refusal and "spawn" in second_refusal


def test_a_lost_scheduler_ends_the_batch(tmp_path):
    from distributed import Client, LocalCluster

    cluster = LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0")
    with cluster, Client(cluster.scheduler_address, timeout=2) as client, ThreadPoolExecutor(1) as thread:
        batch = thread.submit(ws.render_batch, cubes(tmp_path, 2), tmp_path / "out", executor=client, **SMALL)
        wait_until(lambda: cluster.scheduler.tasks)
        cluster.close()
        assert "scheduler was lost" in str(batch.exception(60))
