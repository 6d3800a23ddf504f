"""The volumes that only steer a slicer: modifiers, negative volumes, support blockers and enforcers."""

from xml.etree.ElementTree import Element

from ..archive import Archive
from ..builder import SceneBuilder
from ..problems import BadModel, Unavailable
from ..xml_tree import parse_xml

# Those of PrusaSlicer and its forks, and those of Bambu Studio and OrcaSlicer.
_SETTINGS = ("Slic3r_PE_model.config", "SuperSlicer_model.config", "model_settings.config")
_PRINTED = ("ModelPart", "normal_part")
_CURA_AIDS = ("anti_overhang_mesh", "cutting_mesh", "infill_mesh", "support_mesh")


class SlicerAids:
    """Tells them from the printed parts, and warns of each that it finds."""

    def __init__(self, archive: Archive, builder: SceneBuilder) -> None:
        self._builder = builder
        self._volumes: dict[str | None, list[Element]] = {}  # by the id of their object
        for name in _SETTINGS:
            try:
                location = archive.find(f"Metadata/{name}")
            except Unavailable:
                continue
            try:
                for entry in parse_xml(archive.read(location)).findall("object"):
                    self._volumes[entry.get("id")] = entry.findall("volume") + entry.findall("part")
            except BadModel as error:
                builder.warn(
                    f"{name} is unreadable, so a slicer's modifiers may be drawn as solids ({error})"
                )

    def is_aid(self, target: Element) -> bool:
        """Cura marks the object itself."""
        for entry in target.findall("metadatagroup/metadata"):
            setting = entry.get("name", "").rpartition(":")[2]
            if setting in _CURA_AIDS and (entry.text or "").strip().lower() in ("true", "1"):
                return self._leave_out(setting)
        return False

    def triangle_ranges(self, target: Element) -> list[slice]:
        """PrusaSlicer keeps all of an object's volumes in one mesh."""
        return [
            slice(int(volume.attrib["firstid"]), int(volume.attrib["lastid"]) + 1)
            for volume in self._volumes.get(target.get("id"), ())
            if "firstid" in volume.attrib and self._leave_out(_kind(volume))
        ]

    def printed_parts(self, target: Element, components: list[Element], in_root: bool) -> list[bool]:
        """Bambu Studio makes each volume a component. Two may share an object, so their order counts."""
        parts = [v for v in self._volumes.get(target.get("id"), ()) if in_root and "id" in v.attrib]
        if [part.get("id") for part in parts] == [component.get("id") for component in components]:
            kinds = [_kind(part) for part in parts]
        else:
            by_id = {part.get("id"): _kind(part) for part in parts}
            kinds = [
                by_id.get(c.get("id"), "other" if c.get("type") == "other" else _PRINTED[0])
                for c in components
            ]
        return [not self._leave_out(kind) for kind in kinds]

    def _leave_out(self, kind: str) -> bool:
        if kind not in _PRINTED:
            note = " (not subtracted)" if "negative" in kind.lower() else ""
            self._builder.warn(
                "a slicer's modifiers and other unprinted volumes are left out", kind[:40] + note
            )
        return kind not in _PRINTED


def _kind(volume: Element) -> str:
    settings = {entry.get("key"): entry.get("value", "") for entry in volume.findall("metadata")}
    stated = volume.get("subtype") or settings.get("volume_type") or settings.get("part_type")
    return stated or ("modifier" if settings.get("modifier") == "1" else _PRINTED[0])
