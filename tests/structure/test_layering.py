"""The structure that docs/architecture.md describes."""

import ast
import graphlib
import re

import pytest
from helpers import ROOT

PACKAGE, WGSL = ROOT / "wgpu_shading", ROOT / "wgsl"
# Each may import only from those before it.
LAYERS = [
    *("errors", "interrupts", "limits", "files", "extras", "decoders"),
    *("scene", "shapes", "outputs", "frame_files", "frame", "video", "loading", "photometric", "testing"),
    *("gpu", "rendering", "staging", "saving", "reflectance", "viewer", "batch", "cli", "__main__"),
]
SUBJECTS = [
    *(
        "geometry",
        "materials",
        "batching",
        "view",
        "output",
        "compute_raster",
        "raster",
        "rays",
        "lighting",
        "shadows",
        "shading",
    ),
    *("transparency", "path_tracing", "effects", "overlays"),
]
SHARED_WGSL = ("brdf", "lights", "material", "lighting")


def name_of(path):
    return tuple(part for part in path.relative_to(PACKAGE).with_suffix("").parts if part != "__init__")


MODULES = {name_of(path): path for path in PACKAGE.rglob("*.py")}


def imports_of(path):
    """The package's modules that a file imports, inside functions and only for type checkers too."""
    folder = path.relative_to(PACKAGE).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            names = (alias.name.split(".") for alias in node.names)
            yield from (tuple(rest) for first, *rest in names if first == PACKAGE.name)
        elif isinstance(node, ast.ImportFrom) and (node.level or node.module.startswith(PACKAGE.name)):
            parts = tuple(filter(None, (node.module or "").split(".")))
            base = (*folder[: len(folder) + 1 - node.level], *parts) if node.level else parts[1:]
            yield from ((*base, n.name) if (*base, n.name) in MODULES else base for n in node.names)


IMPORTS = {name: set(imports_of(path)) for name, path in MODULES.items() if name}


def upward(order, prefix):
    depth = len(prefix)

    def rank(name):
        return order.index(name[depth]) if name[depth] in order else len(order)

    inside = [name for name in MODULES if name[:depth] == prefix and len(name) > depth]
    return [(a, b) for a in inside for b in IMPORTS[a] if b in inside and rank(b) > rank(a)]


def test_imports_go_down_the_layers():
    assert {name[0] for name in IMPORTS} == set(LAYERS)
    assert {path.parent.name for path in PACKAGE.glob("rendering/*/__init__.py")} == set(SUBJECTS)
    # `material.evaluate` runs the renderer's WGSL, and `scene.save` writes a file.
    assert sorted(upward(LAYERS, ())) == [
        (("scene", "lit_material"), ("rendering", "materials", "evaluate")),
        (("scene", "scene"), ("saving", "writer")),
    ]
    assert upward(SUBJECTS, ("rendering",)) == []


def test_there_is_no_import_circle():
    public = {(): set(imports_of(PACKAGE / "__init__.pyi"))}  # the package imports these on first use
    graphlib.TopologicalSorter(IMPORTS | public).prepare()  # which raises a CycleError that names the modules


def test_no_import_hides_from_these_tests():
    """Only the table of file formats imports by name, beside the package itself, and no reader imports it."""
    sources = {name: path.read_text(encoding="utf-8") for name, path in MODULES.items()}
    by_name = [name for name, text in sources.items() if name and "import_module(" in text]
    assert by_name == [("loading", "formats")]
    assert {name for name in IMPORTS if by_name[0] in IMPORTS[name] and name[0] == "loading"} == {
        ("loading",),
        ("loading", "dispatch"),
    }


def test_the_gpu_layer_knows_no_scene():
    used = {other[0] for name, others in IMPORTS.items() if name[0] == "gpu" for other in others}
    assert used == {"gpu", "errors", "interrupts"}


def lines_with(pattern, paths):
    return [
        f"{path.name}: {line.strip()}"
        for path in paths
        for line in path.read_text(encoding="utf-8").splitlines()
        if re.search(pattern, line.partition("//")[0])
    ]


def test_packing_reads_scene_objects_through_their_attributes():
    assert lines_with(r"vars\((?!base\))|__dict__", PACKAGE.glob("rendering/**/*.py")) == []


def test_only_the_quirks_know_a_driver_by_name():
    others = [path for path in MODULES.values() if "quirks" not in path.parts]
    assert lines_with(r"""["'](llvmpipe|SwiftShader|Mesa )|wgpu\.backends""", others) == []


@pytest.mark.parametrize("folder", SHARED_WGSL)
def test_shading_does_not_know_how_a_point_was_found(folder):
    files = list((WGSL / folder).rglob("*.wgsl"))
    forbidden = r"Varyings|Interpolants|dpd[xy]|fwidth|textureSample\(|discard|raster/|shading/|camera"
    assert files and lines_with(forbidden, files) == []


def test_wgsl_stays_within_120_columns():
    texts = {path.name: path.read_text(encoding="utf-8") for path in WGSL.rglob("*.wgsl")}
    assert [name for name, text in texts.items() if max(map(len, text.splitlines())) > 120] == []
