"""The benchmark scenes as plain arrays, so that every renderer draws the same thing."""

import os
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

SIZE = (1280, 720)
FOV_Y = 40.0
SHADOW_MAP_SIZE = 1024
SPOT_CUTOFF = 35.0
BACKGROUND = (0.0, 0.0, 0.0)
NAMES = ("bunny", "million", "waving", "shadows", "shadows-moving", "glass", "crowd", "lights")


@dataclass(frozen=True)
class Item:
    mesh: str
    color: tuple[float, ...]
    position: tuple[float, ...] = (0.0, 0.0, 0.0)
    opacity: float = 1.0
    glass: bool = False  # which only wgpu-shading draws


@dataclass(frozen=True)
class Lamp:
    """A "sun" or "spot" shines from `position` toward the origin. Intensity 1 lights white to 1."""

    kind: str
    position: tuple[float, ...]
    intensity: float
    color: tuple[float, ...] = (1.0, 1.0, 1.0)
    range: float | None = None


@dataclass(frozen=True)
class Description:
    items: list[Item]
    lamps: list[Lamp]
    distance: float
    pbr: bool = False
    shadows: bool = False
    moving: list[int] = field(default_factory=list)
    waving: bool = False  # the bunny gets new positions each frame, and the renderer makes its normals
    orbits: bool = True

    def eye(self, frame: int) -> tuple[float, ...]:
        turn, rise = np.radians(3 * frame if self.orbits else 0.1 * frame), np.radians(20)
        toward = (np.sin(turn) * np.cos(rise), np.sin(rise), np.cos(turn) * np.cos(rise))
        return tuple(self.distance * float(part) for part in toward)

    def moves(self, frame: int) -> list[tuple[int, tuple[float, ...]]]:
        """The items that move, with their new positions."""
        shift = 0.2 * float(np.sin(0.3 * frame))
        places = [self.items[index].position for index in self.moving]
        return [(index, (x, y, z + shift)) for index, (x, y, z) in zip(self.moving, places, strict=True)]


def waved(positions: np.ndarray, frame: int) -> np.ndarray:
    moved = positions.copy()
    moved[:, 0] += 0.05 * np.sin(6 * positions[:, 1] + frame)
    return moved


def describe(name: str, times: int = 1) -> Description:
    """`times` multiplies the number of objects in the crowd, or of lights."""
    random, sun = np.random.default_rng(0), Lamp("sun", (3, 6, 4), 0.9)
    floor, clay, teal = Item("floor", (0.7, 0.7, 0.7), (0, -1, 0)), (0.8, 0.5, 0.3), (0.2, 0.6, 0.7)

    def rows(low: object, high: object, count: int) -> list[tuple[float, ...]]:
        return [tuple(row) for row in random.uniform(low, high, (count, 3)).tolist()]

    if name in ("bunny", "million", "ten-million"):
        return Description([Item(name, clay)], [sun], 3.6)
    if name in ("pane", "million-behind-pane"):
        pane = Item("pane", (0.9, 1.0, 0.95), glass=True)
        return Description([pane, *[Item("million", clay)] * (name != "pane")], [sun], 3.6, orbits=False)
    if name == "waving":
        return Description([Item("bunny", clay)], [sun], 3.6, waving=True)
    if name in ("shadows", "shadows-moving"):
        items = [Item("bunny", clay, (-1.1, 0, 0)), Item("teapot", teal, (1.3, -0.5, 0)), floor]
        lamps = [Lamp("sun", sun.position, 0.5), Lamp("spot", (-4, 5, 2), 16), Lamp("spot", (0, 5, -4), 16)]
        return Description(items, lamps, 6, pbr=True, shadows=True, moving=[1] * (name != "shadows"))
    if name == "glass":
        places = rows((-1.6, -0.7, -1.6), (1.6, 0.7, 1.6), 32)
        return Description(
            [Item("ball", c, p, 0.35) for c, p in zip(rows(0.1, 1, 32), places, strict=True)], [sun], 6
        )
    if name == "crowd":
        count = 5000 * times
        pairs = zip(rows(0.1, 1, count), rows((-3, -1.5, -3), (3, 1.5, 3), count), strict=True)
        return Description(
            [Item("bead", *pair) for pair in pairs], [sun], 9, moving=list(range(0, count, 10))
        )
    count = 64 * times
    pairs = zip(rows((-5, -0.5, -5), (5, -0.5, 5), count), rows(0.1, 1, count), strict=True)
    lamps = [Lamp("point", position, 0.3 / times, color, 1.5) for position, color in pairs]
    return Description([Item("teapot", teal, (0, -0.5, 0)), floor], lamps, 8, pbr=True)


def model_path(name: str, folder: Path) -> Path:
    """The public model, or else a generated stand-in with about as many triangles."""
    import trimesh

    file = {"bunny": "stanford-bunny.obj", "teapot": "teapot.obj"}[name]
    if (public := Path(os.environ.get("WGPU_SHADING_ASSETS", ""), "models", file)).is_file():
        return public
    if not (stand_in := folder / f"{name}-stand-in.obj").exists():
        print(f"WGPU_SHADING_ASSETS does not lead to {file}, so a generated shape stands in for it.")
        blob = trimesh.creation.uv_sphere(count=[132, 132] if name == "bunny" else [40, 40])
        x, y, z = blob.vertices.T
        blob.vertices *= (1 + 0.2 * np.sin(5 * x) * np.sin(5 * y) * np.sin(5 * z))[:, None]
        blob.apply_scale((1, 1 if name == "bunny" else 0.5, 0.75)).export(stand_in)
    return stand_in


def write_meshes(folder: Path) -> None:
    """Write every mesh once, so that no renderer's process pays for making them."""
    import trimesh

    meshes = {"ball": trimesh.creation.icosphere(3, 0.55), "bead": trimesh.creation.icosphere(1, 0.06)}
    meshes["floor"] = trimesh.Trimesh(
        [(-6, 0, -6), (-6, 0, 6), (6, 0, 6), (6, 0, -6)], [(0, 1, 2), (0, 2, 3)]
    )
    meshes["pane"] = trimesh.creation.box(bounds=[(-1, -0.4, 1.2), (1, 1.2, 1.22)])
    for name in ("bunny", "teapot"):
        mesh = meshes[name] = trimesh.load_mesh(model_path(name, folder))
        mesh.apply_translation(-mesh.bounds.mean(axis=0)).apply_scale(2 / mesh.extents.max())
    meshes["million"] = meshes["bunny"].subdivide().subdivide()
    for name, mesh in meshes.items():
        arrays = (mesh.vertices.astype("f4"), mesh.faces.astype("i4"), mesh.vertex_normals.astype("f4"))
        np.savez(folder / f"{name}.npz", *arrays)


def write_ten_million(folder: Path) -> None:
    """A rippled ring."""
    import wgpu_shading as ws

    ring = ws.shapes.torus(0.9, 0.4, 4000, 1250)
    ripples = 0.01 * np.sin(200 * np.pi * ring.uvs[:, :1]) * ring.normals
    mesh = ws.Mesh(ring.positions + ripples, ring.faces)
    np.savez(folder / "ten-million.npz", mesh.positions.astype("f4"), mesh.faces.astype("i4"), mesh.normals)


def read_meshes(folder: Path, description: Description) -> dict[str, tuple[np.ndarray, ...]]:
    """Positions, faces and normals by name."""
    names = {item.mesh for item in description.items}
    return {name: tuple(np.load(folder / f"{name}.npz").values()) for name in names}
