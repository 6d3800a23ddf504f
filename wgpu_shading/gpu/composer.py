"""Puts a shader together from files, and remembers where each line came from.

    #include "file"     a file from wgsl/, once
    #include NAME       the struct or file that a feature holds
    #if A || !B         with #else and #endif, keeps or drops lines
    #for item in NAME   up to #endfor, repeats lines for each member of a tuple, or each number below a
                        count, with ${item} and ${item.attribute} filled in

Each bool or number among the features that the result mentions is declared as a WGSL constant. A name
that no feature has is an error, except in a user's own `#if`, where it is false.
"""

import functools
import re
import textwrap
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import ShaderError
from .inputs import Features
from .structs import Struct

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel has the shaders inside the package; a checkout has them beside it.
WGSL_ROOT = _PACKAGE / "wgsl" if (_PACKAGE / "wgsl").is_dir() else _PACKAGE.parent / "wgsl"

DECLARATION = re.compile(r"(?:@.*? )?(?:fn|struct|const|alias|var(?:<.*?>)?) +(\w+)")


class Line(NamedTuple):
    text: str
    file: str
    number: int


@dataclass(frozen=True)
class Source:
    lines: tuple[Line, ...]
    structs: Mapping[str, Struct] = field(default_factory=dict, compare=False)

    @functools.cached_property
    def text(self) -> str:
        return "\n".join(line.text for line in self.lines)


class Snippet(NamedTuple):
    """A user's WGSL that is in no file. Its name, in angle brackets, stands for one in messages."""

    name: str
    text: str


@functools.lru_cache(maxsize=256)
def is_users(file: str) -> bool:
    return file.startswith("<") or (Path(file).is_absolute() and WGSL_ROOT not in Path(file).parents)


@functools.lru_cache(maxsize=256)
def _read(path: Path, modified: int) -> list[Line]:
    text, file = path.read_text(encoding="utf-8-sig", errors="replace"), str(path)
    return [Line(line, file, number) for number, line in enumerate(text.split("\n"), 1)]


def _lines_of(source: Path | Struct | Snippet) -> list[Line]:
    if isinstance(source, Snippet):
        return [
            Line(text, source.name, n) for n, text in enumerate(textwrap.dedent(source.text).split("\n"), 1)
        ]
    if isinstance(source, Struct):
        return [Line(text, f"struct {source.name}", n) for n, text in enumerate(source.wgsl.splitlines(), 1)]
    try:
        return _read(source, source.stat().st_mtime_ns)
    except OSError as error:
        raise ShaderError(f"{source}: cannot read this WGSL file: {error.strerror}") from None


def _mistake(line: Line, problem: str) -> ShaderError:
    return ShaderError(f"{line.file}:{line.number}: {problem}")


def _block(opening: Line, lines: Iterator[Line]) -> tuple[list[Line], list[Line]]:
    """Takes the lines up to the directive that closes `opening`: those before its #else, and those after."""
    kind = opening.text.split()[0]
    closing, branches, depth = f"#end{kind[1:]}", list[list[Line]]([[], []]), 0
    branch = branches[0]
    for line in lines:
        directive = line.text.strip().partition(" ")[0]
        if depth == 0 and directive == closing:
            return branches[0], branches[1]
        if depth == 0 and directive == "#else":
            branch = branches[1]
        else:
            depth += (directive in ("#if", "#for")) - (directive in ("#endif", "#endfor"))
            branch.append(line)
    raise _mistake(opening, f"{kind} without {closing}")


def _filled_in(lines: list[Line], variable: str, item: Any) -> list[Line]:
    def text(found: re.Match[str]) -> str:
        value = getattr(item, found[1]) if found[1] else item
        return str(value).lower() if isinstance(value, bool) else str(value)

    placeholder = re.compile(rf"\$\{{{variable}(?:\.(\w+))?\}}")
    return [line._replace(text=placeholder.sub(text, line.text)) for line in lines]


class _Expansion:
    def __init__(self, features: Iterable[Features]) -> None:
        self.values: dict[str, Any] = {}
        for name, value in (item for group in features for item in group.named()):
            if self.values.setdefault(name, value) != value:
                raise ShaderError(f"the feature {name} is given two values")
        self.included: set[Path | Struct | Snippet] = set()

    def include(self, source: Path | Struct | Snippet) -> Iterator[Line]:
        if source not in self.included:
            self.included.add(source)
            for nested in source.nested if isinstance(source, Struct) else ():
                yield from self.include(nested)
            yield from self._expand(_lines_of(source))

    def _expand(self, block: list[Line]) -> Iterator[Line]:
        lines = iter(block)
        for line in lines:
            directive, _, argument = line.text.strip().partition(" ")
            if not directive.startswith("#"):
                yield line
            elif directive == "#include":
                yield from self.include(self._locate(argument, line))
            elif directive == "#if":
                yield from self._expand(_block(line, lines)[0 if self._holds(argument, line) else 1])
            elif directive == "#for":
                variable, _, name = argument.partition(" in ")
                body, items = _block(line, lines)[0], self._feature(name, line)
                for item in range(items) if isinstance(items, int) else items:
                    yield from self._expand(_filled_in(body, variable, item))
            else:
                raise _mistake(line, f"{directive} is unknown, or closes no #if or #for")

    def _feature(self, name: str, line: Line) -> Any:
        if name not in self.values:
            raise _mistake(line, f"{name} is not among this shader's features")
        return self.values[name]

    def _holds(self, condition: str, line: Line) -> bool:
        held = False
        for term in map(str.strip, condition.split("||")):
            name = term.lstrip("!")
            value = self.values.get(name) if is_users(line.file) else self._feature(name, line)
            held |= bool(value) != term.startswith("!")
        return held

    def _locate(self, argument: str, line: Line) -> Path | Struct | Snippet:
        named = self._feature(argument, line) if argument.isidentifier() else argument.strip('"')
        if isinstance(named, Struct | Snippet):
            return named
        for folder in (WGSL_ROOT, Path(line.file).parent):
            if (folder / named).is_file():
                return folder / named
        raise _mistake(line, f"cannot find {named} to include")


def _without_clashes(lines: list[Line]) -> list[Line]:
    """Renames what a user's file declares under one of our names, so that we are free to add names."""
    if not any(is_users(line.file) for line in lines):
        return lines
    declared: dict[bool, set[str]] = {False: set(), True: set()}
    for line in lines:
        if found := DECLARATION.match(line.text):
            declared[is_users(line.file)].add(found[1])
    if not (clashes := declared[False] & declared[True]):
        return lines
    clash = re.compile(rf"(?<![\w.])({'|'.join(clashes)})\b")
    return [
        line._replace(text=clash.sub(r"own_\1", line.text)) if is_users(line.file) else line for line in lines
    ]


def compose(name: str | Path | Snippet, features: Iterable[Features]) -> Source:
    expansion = _Expansion(features)
    lines = list(expansion.include(name if isinstance(name, Snippet) else WGSL_ROOT / name))
    code = "\n".join(line.text.partition("//")[0] for line in lines)
    constants = [
        Line(f"const {key} = {str(value).lower()};", f"constant {key}", 1)
        for key in sorted(set(re.findall(r"\b[A-Z][A-Z0-9_]+\b", code)))
        if isinstance(value := expansion.values.get(key), int | float)
    ]
    structs = {each.name: each for each in expansion.included if isinstance(each, Struct)}
    return Source(tuple(_without_clashes(constants + lines)), structs)
