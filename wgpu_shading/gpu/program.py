"""A shader, with the layout of its bindings."""

import re
import threading

import wgpu

from ..errors import ShaderError
from .bindings import declared_bindings, numbered
from .composer import Source, is_users
from .quirks import Quirks
from .quirks.hoisting import with_hoisted_uniforms
from .quirks.uniform_slots import in_safe_slots


def _explained(source: Source, message: str) -> ShaderError:
    """The compiler's message, with the places in the composed text turned back into files and lines."""
    underlined = re.findall(r"^\s*(\d+) │.*\n\s*│[ │]*\^", message, re.MULTILINE)
    numbers = underlined + re.findall(r":(\d+):\d+", message)
    lines = [source.lines[int(n) - 1] for n in numbers if int(n) <= len(source.lines)]
    # A mistake in a user's file often surfaces where our code calls it; theirs is the place to show.
    lines.sort(key=lambda line: not is_users(line.file))
    place = f"{lines[0].file}:{lines[0].number}" if lines else "WGSL:0"
    found = re.search(r"error: (.+)", message)
    notes = re.findall(r"^\s*= (.+)", message, re.MULTILINE)
    return ShaderError(f"{place}: {'; '.join([found[1] if found else ' '.join(message.split()), *notes])}")


class Program:
    def __init__(self, device: wgpu.GPUDevice, quirks: Quirks, label: str, source: Source) -> None:
        self.label = label
        bindings, compute = declared_bindings(source.text), "@compute" in source.text
        if quirks.unsafe_uniform_slots:
            bindings = in_safe_slots(bindings, compute)
        self._device, self._source, self._bindings = device, source, bindings
        self._hoists_uniforms = compute and quirks.slow_masked_uniforms
        self.is_broken = False
        self._parsing = threading.Lock()
        self._module: wgpu.GPUShaderModule | None = None
        self.has_fragment_stage = "@fragment" in source.text

        # For each group: its layout, and the name of each binding by number.
        self.groups: list[tuple[wgpu.GPUBindGroupLayout, dict[int, str]]] = []
        for group in range(bindings[-1].group + 1 if bindings else 0):
            members = {number: binding for number, binding in enumerate(bindings) if binding.group == group}
            entries = [{"binding": number} | b.layout_entry(compute) for number, b in members.items()]
            names = {number: binding.name for number, binding in members.items()}
            self.groups.append((device.create_bind_group_layout(entries=entries), names))
        self.layout = device.create_pipeline_layout(bind_group_layouts=[layout for layout, _ in self.groups])

    def module(self) -> wgpu.GPUShaderModule:
        """Parsed by the first of the compiler's threads that needs it."""
        with self._parsing:
            if self._module is None:
                code = numbered(self._source.text, self._bindings)
                code = with_hoisted_uniforms(code) if self._hoists_uniforms else code
                try:
                    self._module = self._device.create_shader_module(label=self.label, code=code)
                except wgpu.GPUError as error:
                    self.is_broken = True
                    raise _explained(self._source, str(error)) from None
            return self._module
