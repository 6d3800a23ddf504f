"""Remakes docs/pictures from the demo, the examples, the tutorial, the course and the recipes.

The bunny's pictures need WGPU_SHADING_ASSETS. Given some words, it runs only the programs that
have one of them.
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

ROOT = Path(__file__).resolve().parents[1]
EXAMPLES = (
    "brdf_lobes",
    "custom_brdf",
    "depth_of_field",
    "glass",
    "glass_of_water",
    "inverse_phong",
    "layered_materials",
    "lidar",
    "light_kinds",
    "material_chart",
    "molecule",
    "robot_arm",
    "shading_modes",
    "shadow_techniques",
    "streamlines",
    "stress_field",
)


def keep_pictures_of(command: list[str]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([sys.executable, *command], cwd=folder, check=True)
        for path in Path(folder).glob("*.png"):
            with Image.open(path) as picture:
                kept, is_noisy = ROOT / f"docs/pictures/{path.stem}.webp", path.stem == "course_tracing"
                picture.convert("RGB").save(kept, quality=92, method=6, lossless=is_noisy)


def main() -> None:
    demo = ["-m", "wgpu_shading", "demo"]
    pages = [ROOT / "docs/tutorial.md", *sorted(ROOT.glob("docs/course-*.md"))]
    programs = [re.findall(r"(?ms)^```python\n(.*?)^```", page.read_text(encoding="utf-8")) for page in pages]
    commands = [
        *(["-c", "".join(blocks)] for blocks in programs),
        demo,
        [*demo, "--rasterise", "-o", "demo_rasterised.png"],
        *([f"{ROOT}/examples/{name}.py"] for name in EXAMPLES),
    ]
    bunny = Path(os.environ.get("WGPU_SHADING_ASSETS", "."), "models/stanford-bunny.obj").resolve()
    if bunny.exists():
        commands.append([f"{ROOT}/examples/shadow_catcher.py", str(bunny)])
        commands.append([f"{ROOT}/tools/recipe_pictures.py", str(bunny.parents[1])])
    for command in commands:
        if not sys.argv[1:] or any(word in " ".join(command) for word in sys.argv[1:]):
            keep_pictures_of(command)


if __name__ == "__main__":
    main()
