"""The reference is made from the docstrings, so they must be complete and their examples must run."""

import doctest
import inspect
import re
import struct

import numpy as np
import pytest
import trimesh
from loading.model_files import Gltf
from PIL import Image

import wgpu_shading as ws

# Users get these from the package, and never call them.
NOT_CALLED = (ws.Animation, ws.Stats, Exception)
ARGUMENT_SECTIONS = ("Args", "Other Parameters")


def public_objects():
    """Each public class and function, and each public method and property once, by its name."""
    found = {getattr(ws.shapes, name): f"shapes.{name}" for name in ws.shapes.__all__}
    found |= {getattr(ws, name): name for name in ws.__all__ if callable(getattr(ws, name))}
    found |= {getattr(ws.testing, name): f"testing.{name}" for name in ws.testing.__all__}
    for kind, name in list(found.items()):
        for base in kind.__mro__ if inspect.isclass(kind) else ():
            for key in vars(base) if base.__module__.startswith("wgpu_shading") else ():
                member = vars(base)[key]
                member = member.fget if isinstance(member, property) else getattr(member, "__func__", member)
                inherits_its_text = base not in found and any(key in vars(b) for b in base.__mro__[1:])
                if key[0] != "_" and inspect.isfunction(member) and not inherits_its_text:
                    found.setdefault(member, f"{found.get(base, name)}.{key}")
    return {name: item for item, name in found.items()}


PUBLIC = public_objects()
OURS = list(PUBLIC)


def is_property(name):
    owner, _, key = name.rpartition(".")
    return isinstance(inspect.getattr_static(PUBLIC.get(owner), key, None), property)


def is_called(item):
    return not (inspect.isclass(item) and issubclass(item, NOT_CALLED))


def text_of(item):
    return inspect.cleandoc(item.__doc__ or "")


def entries(item, *titles):
    """What the docstring's sections of these titles say of each name."""
    sections = re.findall(rf"^(?:{'|'.join(titles)}):\n((?:    .*\n)+)", text_of(item) + "\n", re.MULTILINE)
    found = re.findall(
        r"^    \*{0,2}(\w+)(?: \(.*?\))?: (.*\n(?:     .*\n)*)", "".join(sections), re.MULTILINE
    )
    return {name: " ".join(text.split()) for name, text in found}


def as_written(default):
    """How a docstring gives this default, or None if it may use words for it."""
    if isinstance(default, str):
        return f'"{default}"'
    if isinstance(default, bool):
        return str(default)
    return f"{default:g}" if isinstance(default, int | float) and abs(default) < 1e6 else None


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """The files that the examples name."""
    folder = tmp_path_factory.mktemp("examples")
    for name in ("model.glb", "part.stl"):
        trimesh.creation.box().export(folder / name)
    Image.new("RGB", (4, 4), "tan").save(folder / "texture.png")
    ws.Frame(linear=np.ones((4, 8, 4), "f4")).save(folder / "studio.exr")
    with open(folder / "gold-paint.binary", "wb") as file:
        file.write(struct.pack("<3i", 90, 90, 180))
        file.truncate(12 + 8 * 3 * 90 * 90 * 180)
    robot = Gltf().show()
    sampler = {"input": robot.accessor([0, 2]), "output": robot.accessor([(0, 0, 0), (1, 0, 0)])}
    channel = {"sampler": 0, "target": {"node": 0, "path": "translation"}}
    robot.add("animations", name="Walk", samplers=[sampler], channels=[channel])
    (folder / "robot.glb").write_bytes(robot.glb())
    return folder


@pytest.mark.parametrize("name", [name for name, item in PUBLIC.items() if ">>>" in text_of(item)])
def test_the_examples_run(name, folder, monkeypatch):
    monkeypatch.chdir(folder)
    monkeypatch.setenv("RENDERCANVAS_FORCE_OFFSCREEN", "1")
    examples = doctest.DocTestParser().get_doctest(
        text_of(PUBLIC[name]), {"__name__": "__main__", "ws": ws}, name, None, 0
    )
    report = []
    failed, attempted = doctest.DocTestRunner(verbose=False).run(examples, out=report.append)
    assert attempted and not failed, "".join(report)


@pytest.mark.parametrize("name", OURS)
def test_each_name_has_a_summary_and_an_example(name):
    item, text = PUBLIC[name], text_of(PUBLIC[name])
    assert re.match(r"[^\n]{20,}\.(\n\n|$)", text), "it must start with one line that is a sentence"
    if not is_property(name):
        assert re.search(r"^Examples?:\n    >>> ", text, re.MULTILINE)
        returns = inspect.isfunction(item) and inspect.signature(item).return_annotation is not None
        assert ("\nReturns:\n" in text) == returns


@pytest.mark.parametrize("name", [name for name in OURS if is_called(PUBLIC[name])])
def test_each_argument_is_described_with_its_default(name):
    item = PUBLIC[name]
    arguments = {
        key: each for key, each in inspect.signature(item).parameters.items() if key not in ("self", "cls")
    }
    assert entries(item, "Args").keys() <= arguments.keys()
    described = entries(item, *ARGUMENT_SECTIONS)
    # A class may leave arguments to a public base, if it says which.
    for base in item.__mro__[1:] if inspect.isclass(item) else ():
        if base in PUBLIC.values() and f"arguments of `{base.__name__}`" in " ".join(text_of(item).split()):
            described = entries(base, *ARGUMENT_SECTIONS) | described
    assert [key for key in arguments if key not in described] == []
    for key, argument in arguments.items():
        if written := as_written(argument.default):
            assert "default" in described[key] and re.search(
                rf"(?<![\d.]){re.escape(written)}(?!\.?\d)", described[key]
            ), key


@pytest.mark.parametrize("name", [name for name in OURS if inspect.isclass(PUBLIC[name])])
def test_each_other_attribute_is_described(name):
    kind = PUBLIC[name]
    described = {key for base in kind.__mro__ for key in entries(base, "Attributes", *ARGUMENT_SECTIONS)}
    documented = {key.rpartition(".")[2] for key in PUBLIC if "." in key} | set(dir(AssertionError))
    assert [key for key in dir(kind) if key[0] != "_" and key not in described | documented] == []
