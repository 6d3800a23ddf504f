"""What a pass needs to shade a batch with wgsl/shading/fragment.wgsl."""

from dataclasses import dataclass, replace

import wgpu

from ...gpu.inputs import Features, ShaderInputs, shader_inputs
from ...gpu.recorder import Recorder
from ...scene.mesh import Mesh
from ..batching.batches import Batch
from ..batching.packed_scene import PackedScene
from ..geometry.edges import is_flat_faced
from ..geometry.streams import VertexFeatures
from ..lighting.terms import ALL_TERMS
from ..raster.aovs import draw_aovs
from ..raster.scene_pass import Needs
from ..raster.varyings import (
    CENTROID,
    COVERED_NORMAL,
    COVERED_ONE,
    FLAT,
    NORMAL,
    POSITION,
    SAGITTA,
    TANGENT,
    WEIGHTS,
    Varying,
)
from ..shadows.shadows import Shadows
from ..view.view import View


class _ShadingFeatures(Features):
    shading_mode: str
    shadows_at_vertices: bool
    see_through: bool
    flat_faced: bool


@dataclass(frozen=True)
class Illumination:
    """A frame's lights and their shadows."""

    lights: ShaderInputs
    shadows: Shadows
    multisampled: bool
    point_depths: wgpu.GPUTextureView | None
    solids: bool = True  # whether meshes are shaded, or only points, lines and wireframes
    terms: ShaderInputs = ALL_TERMS

    def covers(self, batch: Batch) -> bool:
        return self.solids or not batch.solid

    def needs(self, batch: Batch) -> Needs:
        vertex = batch.vertex_features(material=True, lit=batch.lit)
        if not batch.lit:
            inputs = self.terms | _features(batch, "eye_dome" if batch.eye_dome else "unlit")
            return Needs(
                vertex, (POSITION,), True, inputs=inputs | shader_inputs(point_depths=self.point_depths)
            )
        shadows = self.shadows if batch.key.receives else Shadows()
        vertex = replace(vertex, sagittas=shadows.rasterised.shadow_count > 0 and not vertex.flat)
        at_vertices = False
        if batch.key.shading != "gouraud" or batch.key.kind.catcher:
            mode = "catcher" if batch.key.kind.catcher else "per_pixel"
            varyings = self._per_pixel_varyings(vertex)
            if shadows.found_at_vertices and not (
                batch.mark_ends or batch.key.kind.constants.has("TRANSLUCENT")
            ):
                at_vertices = True
                varyings += [
                    Varying(f"mapped[{index}]", 4) for index in range(shadows.rasterised.shadow_count)
                ]
        elif shadows.any_cast or vertex.uvs or vertex.mapped:
            mode, varyings = "gouraud_corners", _corner_varyings(vertex)
        else:
            mode, varyings = "gouraud_vertices", self._lit_vertex_varyings(batch)
        inputs = self.lights | self.terms | shadows.inputs | _features(batch, mode, at_vertices)
        if batch.glass or batch.key.kind.constants.has("LAYERED"):
            varyings += [NORMAL] + [COVERED_NORMAL, COVERED_ONE] * (
                self.multisampled and batch.glass and not vertex.flat
            )
        return Needs(
            vertex, (POSITION, *varyings), material=True, corners=mode == "gouraud_corners", inputs=inputs
        )

    def _per_pixel_varyings(self, vertex: VertexFeatures) -> list[Varying]:
        varyings = [NORMAL] + [SAGITTA] * vertex.sagittas + [TANGENT] * vertex.tangents
        if vertex.flat:
            return [*varyings, Varying("centroid", 3, FLAT)]
        return varyings + [COVERED_NORMAL, COVERED_ONE] * self.multisampled

    def _lit_vertex_varyings(self, batch: Batch) -> list[Varying]:
        sides = range(1 if batch.key.cull == "back" else 2)
        covered = [Varying(f"covered_light[{side}]", 3, CENTROID) for side in sides]
        return [Varying(f"light[{side}]", 3) for side in sides] + [*covered, COVERED_ONE] * self.multisampled


def draw_point_depths(recorder: Recorder, scene: PackedScene, view: View) -> wgpu.GPUTextureView | None:
    """The depths that wgsl/shading/modes/eye_dome.wgsl compares."""
    if not scene.has_eye_dome:
        return None
    image = recorder.target("point depths", view.size, "r32float")
    draw_aovs(recorder, scene, view, {"depth": image}, takes=_has_eye_dome)
    return image


def _has_eye_dome(batch: Batch) -> bool:
    return batch.eye_dome


def _corner_varyings(vertex: VertexFeatures) -> list[Varying]:
    members = ["position", "normal"] + ["color"] * vertex.colored
    corners = [Varying(f"corners[{corner}].{member}", 3, FLAT) for corner in range(3) for member in members]
    return [WEIGHTS, *[SAGITTA] * vertex.sagittas, *[TANGENT] * vertex.tangents, *corners]


def _features(batch: Batch, mode: str, shadows_at_vertices: bool = False) -> ShaderInputs:
    flat_faced = (
        batch.key.kind.has_volume and isinstance(batch.geometry, Mesh) and is_flat_faced(batch.geometry)
    )
    return shader_inputs(
        _ShadingFeatures(f"shading/modes/{mode}.wgsl", shadows_at_vertices, batch.glass, flat_faced)
    )
