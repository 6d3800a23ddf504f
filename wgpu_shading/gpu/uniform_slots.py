"""Keeps uniform buffers out of the slots where Mesa 22.3's lavapipe crashes.

When a branch depends on a shader's fourth uniform buffer, or on one after the eighth, that driver writes
past an array. So the third is bound twice, which skips the fourth slot, and any past the last safe slot
are read as storage.
"""

import re

_UNIFORM = re.compile(r"^@group\((\d)\) @binding\((\d+)\) var<uniform> (\w+)", re.MULTILINE)
_BEFORE_GAP, _SAFE = 3, 7


def with_safe_slots(text: str) -> tuple[str, str | None]:
    """The WGSL with a free binding number after each used one, and the uniform to bind there too, if any."""
    names = [name for *_, name in sorted((int(g), int(b), name) for g, b, name in _UNIFORM.findall(text))]
    if len(names) <= _BEFORE_GAP:
        return text, None
    for name in names[_SAFE:]:
        text = text.replace(f"var<uniform> {name}:", f"var<storage, read> {name}:")
    spaced = re.sub(r"@binding\((\d+)\)", lambda found: f"@binding({2 * int(found[1])})", text)
    return spaced, names[_BEFORE_GAP - 1]
