"""Keeps uniform buffers out of the slots where Mesa 22.3's lavapipe crashes.

When a branch depends on a shader's fourth uniform buffer, or on one after the eighth, that driver writes
past an array. So the third is bound twice, which skips the fourth slot, and any past the last safe slot
are read as storage.
"""

from ..bindings import Binding

_BEFORE_GAP, _SAFE = 3, 7


def in_safe_slots(bindings: list[Binding]) -> list[Binding]:
    uniforms = [binding for binding in bindings if binding.space == "uniform"]
    moved = []
    for binding in bindings:
        moved.append(binding._replace(space="storage, read") if binding in uniforms[_SAFE:] else binding)
        if len(uniforms) > _BEFORE_GAP and binding is uniforms[_BEFORE_GAP - 1]:
            moved.append(binding)
    return moved
