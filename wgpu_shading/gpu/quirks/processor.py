"""What lavapipe's speed depends on, and no adapter reports."""

from contextlib import suppress


def has_avx512() -> bool:
    """False wherever Linux does not say so."""
    with suppress(OSError), open("/proc/cpuinfo") as lines:
        return "avx512f" in next((line for line in lines if line.startswith("flags")), "").split()
    return False
