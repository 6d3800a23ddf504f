"""Remakes docs/pictures from the demo, the examples, the tutorial and the recipes.

The bunny's pictures need WGPU_SHADING_ASSETS.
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


def main() -> None:
    demo = ["-m", "wgpu_shading", "demo"]
    tutorial = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")
    commands = [
        ["-c", "".join(re.findall(r"^```python\n(.*?)^```", tutorial, re.DOTALL | re.MULTILINE))],
        demo,
        [*demo, "--rasterise", "-o", "demo_rasterised.png"],
        *([f"{ROOT}/examples/{name}.py"] for name in EXAMPLES),
    ]
    bunny = Path(os.environ.get("WGPU_SHADING_ASSETS", "."), "models/stanford-bunny.obj").resolve()
    if bunny.exists():
        commands.append([f"{ROOT}/examples/shadow_catcher.py", str(bunny)])
        commands.append([f"{ROOT}/tools/recipe_pictures.py", str(bunny.parents[1])])
    with tempfile.TemporaryDirectory() as folder:
        for command in commands:
            subprocess.run([sys.executable, *command], cwd=folder, check=True)
        for path in Path(folder).glob("*.png"):
            with Image.open(path) as picture:
                picture.convert("RGB").save(ROOT / f"docs/pictures/{path.stem}.webp", quality=92, method=6)


if __name__ == "__main__":
    main()
