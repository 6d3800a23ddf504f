"""Keeps uniform buffers out of the slots where Mesa 22.3's lavapipe corrupts its memory.

When a branch depends on the uniform buffer in slot n, that driver writes 128·n bytes into a table of 512.
Slot 4 spoils the counts behind the table. Slots 5 to 8 reach only unused parts of the pipeline, except in a
kernel, whose table is the last: there, slot 8 is past the end of the pipeline's allocation.

So the third uniform is bound twice, which skips slot 4, and any past the last safe slot are read as storage.
"""

from ..bindings import Binding

_BEFORE_GAP, _SAFE_IN_DRAWS, _SAFE_IN_KERNELS = 3, 7, 6


def in_safe_slots(bindings: list[Binding], compute: bool) -> list[Binding]:
    uniforms = [binding for binding in bindings if binding.space == "uniform"]
    unsafe = uniforms[_SAFE_IN_KERNELS if compute else _SAFE_IN_DRAWS :]
    moved = []
    for binding in bindings:
        moved.append(binding._replace(space="storage, read") if binding in unsafe else binding)
        if len(uniforms) > _BEFORE_GAP and binding is uniforms[_BEFORE_GAP - 1]:
            moved.append(binding)
    return moved
