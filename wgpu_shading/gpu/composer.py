"""Puts a shader together from files, and remembers where each line came from.

`#include "file"` takes a file from wgsl/, once. `#include NAME` takes the struct or path passed under
that name. `#if A || !B`, `#else` and `#endif` keep or drop lines. Each bool or number passed that the
result mentions is declared as a WGSL constant.
"""

import functools
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from ..errors import ShaderError
from .structs import Selection, Struct

Included = Path | Struct | Selection
Switches = Mapping[str, bool | int | float | Included]

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel has the shaders inside the package; a checkout has them beside it.
WGSL_ROOT = _PACKAGE / "wgsl" if (_PACKAGE / "wgsl").is_dir() else _PACKAGE.parent / "wgsl"


@dataclass(frozen=True)
class Source:
    text: str
    origins: tuple[tuple[str, int], ...]  # the file and line of each line of `text`


@functools.lru_cache(maxsize=256)
def _read(path: Path, modified: int) -> str:
    return path.read_text(encoding="utf-8-sig", errors="replace")


def read_source(path: Path) -> str:
    try:
        return _read(path, path.stat().st_mtime_ns)
    except OSError as error:
        raise ShaderError(f"{path}: cannot read this WGSL file: {error.strerror}") from None


def _holds(condition: str, switches: Switches) -> bool:
    terms = (term.strip() for term in condition.split("||"))
    return any(bool(switches.get(term.lstrip("!"))) != term.startswith("!") for term in terms)


def _expand(source: Included, switches: Switches, seen: set[object]) -> list[tuple[str, str, int]]:
    if source in seen:
        return []
    seen.add(source)
    if not isinstance(source, Path):
        return [(line, f"struct {source.name}", n) for n, line in enumerate(source.wgsl.splitlines(), 1)]
    lines: list[tuple[str, str, int]] = []
    conditions: list[bool] = []
    for number, line in enumerate(read_source(source).split("\n"), 1):
        directive, _, argument = line.strip().partition(" ")
        if directive == "#if":
            conditions.append(_holds(argument, switches))
        elif directive in ("#else", "#endif"):
            if not conditions:
                raise ShaderError(f"{source}:{number}: {directive} without #if")
            held = conditions.pop()
            conditions += [not held] if directive == "#else" else []
        elif not all(conditions):
            continue
        elif directive == "#include":
            included = _locate(argument, source, switches)
            if included is None:
                raise ShaderError(f"{source}:{number}: cannot find {argument} to include")
            lines += _expand(included, switches, seen)
        else:
            lines.append((line, str(source), number))
    if conditions:
        raise ShaderError(f"{source}: #if without #endif")
    return lines


def _locate(argument: str, includer: Path, switches: Switches) -> Included | None:
    if isinstance(named := switches.get(argument), Included):
        return named
    candidates = (folder / argument.strip('"') for folder in (WGSL_ROOT, includer.parent))
    return next((path for path in candidates if path.is_file()), None)


def compose(name: str, switches: Switches) -> Source:
    lines = _expand(WGSL_ROOT / name, switches, set())
    mentioned = set(
        re.findall(r"\b[A-Z][A-Z0-9_]+\b", "\n".join(line.partition("//")[0] for line, _, _ in lines))
    )
    constants = [
        (f"const {key} = {str(value).lower()};", f"constant {key}", 1)
        for key, value in sorted(switches.items())
        if key in mentioned and isinstance(value, int | float)
    ]
    lines = constants + lines
    return Source("\n".join(line for line, _, _ in lines), tuple((file, number) for _, file, number in lines))


def explain(source: Source, message: str) -> ShaderError:
    """The compiler's message, with the places in the composed text turned back into files and lines."""
    underlined = re.findall(r"^\s*(\d+) │.*\n\s*│[ │]*\^", message, re.MULTILINE)
    numbers = underlined + re.findall(r":(\d+):\d+", message)
    origins = [source.origins[int(n) - 1] for n in numbers if int(n) <= len(source.origins)]
    # A mistake in a user's file often surfaces where our code calls it; theirs is the place to show.
    foreign = [o for o in origins if Path(o[0]).is_absolute() and WGSL_ROOT not in Path(o[0]).parents]
    file, line = (foreign or origins or [("WGSL", 0)])[0]
    found = re.search(r"error: (.+)", message)
    notes = re.findall(r"^\s*= (.+)", message, re.MULTILINE)
    return ShaderError(
        f"{file}:{line}: {'; '.join([found[1] if found else ' '.join(message.split()), *notes])}"
    )
