"""Leaves out what no entry point of a shader reaches. The compiler is quicker, and bindings are fewer."""

import functools
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from .composer import DECLARATION, Line, Source, is_users

_ENTRY_POINTS = {"compute", "vertex", "fragment"}


class _Code(NamedTuple):
    declares: str | None
    mentions: frozenset[str]
    opens: int  # brackets, less those that it closes
    is_entry_point: bool
    ends: bool  # a statement or a block


@functools.lru_cache(maxsize=1 << 14)
def _read(text: str) -> _Code | None:
    if not (code := text.partition("//")[0].strip()):
        return None
    declared = DECLARATION.match(code)
    # A table's accessors stand for it: see accessors.py.
    words = re.findall(r"(?<![\w.@])([A-Za-z_]\w*?)(_at|_store)?\b", code)
    return _Code(
        declared and declared[1],
        frozenset(name for stem, suffix in words for name in (stem, stem + suffix)),
        sum(map(code.count, "({")) - sum(map(code.count, ")}")),
        not _ENTRY_POINTS.isdisjoint(re.findall(r"@(\w+)", code)),
        code.endswith((";", "}")),
    )


class _Declaration(NamedTuple):
    name: str | None
    mentions: set[str]
    is_root: bool
    lines: list[Line]


def _declarations(lines: tuple[Line, ...]) -> Iterator[_Declaration]:
    name, mentions, is_root, own, depth = None, set[str](), False, list[Line](), 0
    for line in lines:
        if is_users(line.file):  # it is kept whole, so that each of its mistakes is reported
            yield _Declaration(None, set(re.findall(r"\w+", line.text)), True, [line])
        elif code := _read(line.text):
            name = name or code.declares
            mentions |= code.mentions
            is_root, depth = is_root or code.is_entry_point, depth + code.opens
            own.append(line)
            if depth == 0 and code.ends:
                yield _Declaration(name, mentions, is_root or name is None, own)
                name, mentions, is_root, own = None, set(), False, []
    yield _Declaration(None, mentions, True, own)


def pruned(source: Source) -> Source:
    declarations = list(_declarations(source.lines))
    unreached: dict[str | None, list[_Declaration]] = {}
    for each in declarations:
        unreached.setdefault(None if each.is_root else each.name, []).append(each)
    pending = unreached.pop(None)
    while pending:
        for name in pending.pop().mentions & unreached.keys():
            pending += unreached.pop(name)
    kept = (each for each in declarations if each.is_root or each.name not in unreached)
    return replace(source, lines=tuple(line for each in kept for line in each.lines))
