"""The viewer in JupyterLab, dragged in a real browser.

It needs Chromium and the `browser-test` extra, so its name keeps it out of `make test`. To run it:

    pytest tests/browser/check_notebook.py
"""

import io
import json
import os
import shutil
import subprocess
import sys

import numpy as np
import psutil
import pytest
from helpers import wait_until
from PIL import Image
from playwright.sync_api import sync_playwright

# Red from the front, and blue from behind.
CELL = """import wgpu_shading as ws
scene = ws.Scene("black")
square = ws.Mesh([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)], [(0, 1, 2), (0, 2, 3)])
scene.add(square, ws.UnlitMaterial("red", back=ws.UnlitMaterial("blue")))
ws.show(scene, ws.PerspectiveCamera((0, 0, 5), (0, 0, 0)), size=(320, 200))"""


@pytest.fixture
def notebook_url(tmp_path):
    """A notebook with that cell, on a server of our own that listens on loopback."""
    cell = {
        "cell_type": "code",
        "id": "a",
        "metadata": {},
        "source": CELL,
        "outputs": [],
        "execution_count": None,
    }
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    notebook = {"nbformat": 4, "nbformat_minor": 5, "metadata": kernel, "cells": [cell]}
    (tmp_path / "a.ipynb").write_text(json.dumps(notebook))
    folders = {f"JUPYTER_{kind}_DIR": str(tmp_path / kind) for kind in ("CONFIG", "DATA", "RUNTIME")}
    command = [
        sys.executable,
        "-m",
        "jupyterlab",
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        "--port=0",
    ]
    # These would go online.
    command += ["--LabApp.news_url=None", "--LabApp.extension_manager=readonly"]
    command += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    with subprocess.Popen(command, cwd=tmp_path, env=os.environ | folders) as server:
        try:
            described = tmp_path / f"RUNTIME/jpserver-{server.pid}.json"
            details = json.loads(wait_until(lambda: described.exists() and described.read_text()))
            listening = wait_until(lambda: psutil.Process(server.pid).net_connections("tcp"))
            yield f"http://127.0.0.1:{listening[0].laddr.port}/lab/tree/a.ipynb?token={details['token']}"
        finally:
            server.terminate()


def test_a_drag_turns_the_model(notebook_url, tmp_path):
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    assert chromium, "install Chromium"
    with sync_playwright() as playwright:
        offline = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
        page = playwright.chromium.launch(executable_path=chromium, args=[offline]).new_page()
        page.set_default_timeout(120_000)
        page.goto(notebook_url)
        page.get_by_text("| Idle").wait_for()
        page.locator(".jp-Notebook .cm-content").first.click()
        page.keyboard.press("Control+Enter")
        view = page.locator(".jp-OutputArea-output img").first

        def shows(color):
            picture = np.array(Image.open(io.BytesIO(view.screenshot())).convert("RGB"), int)
            return np.abs(picture[100, 160] - color).max() < 8

        wait_until(lambda: shows((255, 0, 0)))
        box = view.bounding_box()
        page.mouse.move(box["x"] + 60, box["y"] + 100)
        page.mouse.down()
        page.mouse.move(box["x"] + 260, box["y"] + 100, steps=10)  # the picture's height is half a turn
        page.mouse.up()
        wait_until(lambda: shows((0, 0, 255)))
        page.screenshot(path=tmp_path / "dragged.png")
