"""What each feature that has a shader of its own would cost a frame that does not use it."""

import time
from typing import Any

import numpy as np

import wgpu_shading as ws

_TRACE = 1e-6  # enough to switch a feature on
_LAYERS = ("clearcoat", "sheen_color", "anisotropy", "iridescence", "diffuse_transmission", "transmission")


def _layered(**values: Any) -> dict[str, Any]:
    return {"material": ws.PBRMaterial(ior=1.4, **values)}


def _pairs() -> dict[str, tuple[dict[str, Any], dict[str, Any]]]:
    """The settings without each feature, and with it."""

    def of_model(model: type[ws.Material], **values: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        return {"material": model()}, {"material": model(**values)}

    return {
        "any of glTF's layers": ({}, _layered()),
        **{name: (_layered(), _layered(**{name: _TRACE})) for name in _LAYERS},
        "multiple_scattering": (_layered(), _layered(multiple_scattering=True)),
        "emissive": of_model(ws.PBRMaterial, emissive=_TRACE),
        "Cook-Torrance's ior": of_model(ws.CookTorranceMaterial, ior=1.5),
        "Ward's two slopes": of_model(ws.WardMaterial, roughness=(0.2, 0.21)),
        "double_sided": ({"material": ws.PBRMaterial(double_sided=False)}, {}),
        "fog": ({}, {"fog": ws.Fog(end=1e9)}),
        **{f"{name} tone mapping": ({}, {"tone_mapping": name}) for name in ("neutral", "aces")},
    }


def _staged(
    material: ws.Material | None = None, fog: ws.Fog | None = None, **options: Any
) -> tuple[ws.Renderer, ws.Scene]:
    scene = ws.Scene("black", fog)
    scene.add(ws.shapes.sphere(1, 32), material or ws.PBRMaterial())
    scene.lights = [ws.DirectionalLight(), ws.AmbientLight(0.1), ws.StudioLight()]
    scene.camera = ws.PerspectiveCamera((0, 0, 2.4), (0, 0, 0))
    return ws.Renderer(**options), scene


def _seconds(renderer: ws.Renderer, scene: ws.Scene) -> float:
    start = time.perf_counter()
    renderer.render(scene, size=(640, 480))
    return time.perf_counter() - start


def main() -> None:
    print("| Feature | Time with it over time without |\n| --- | --- |")
    for name, pair in _pairs().items():
        staged = [_staged(**settings) for settings in pair]
        times = np.array([[_seconds(*each) for each in staged] for _ in range(32)][2:])
        print(f"| {name} | {np.median(times[:, 1] / times[:, 0]):.2f} |", flush=True)


if __name__ == "__main__":
    main()
