"""Cuts a line into runs of one script and one direction, which is what HarfBuzz can shape.

This is the implicit part of Unicode's bidirectional algorithm (UAX #9), which has no embeddings.
"""

import itertools
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

_STRONG = {"L": "L", "R": "R", "AL": "R", "EN": "number", "AN": "number"}
_WITHIN_NUMBERS = ("CS", "ES", "ET")


class Run(NamedTuple):
    start: int
    end: int
    level: int  # odd for right to left


def _filled_forward(items: Sequence[str | None]) -> list[str | None]:
    filled = list(items)
    for index in range(1, len(filled)):
        filled[index] = filled[index] or filled[index - 1]
    return filled


def _levels(line: str) -> list[int]:
    classes = [unicodedata.bidirectional(each) for each in line]
    kinds = [_STRONG.get(each) for each in classes]
    last = base = next((kind for kind in kinds if kind in ("L", "R")), "L")
    for index, kind in enumerate(kinds):
        before, after = kinds[index - 1] if index else None, kinds[index + 1 : index + 2]
        joins = classes[index] in _WITHIN_NUMBERS and (after == ["number"] or classes[index] == "ET")
        if classes[index] == "NSM" or (joins and before == "number"):
            kinds[index] = before
        elif kind == "number" and last == "L":
            kinds[index] = "L"
        last = kind if kind in ("L", "R") else last
    # What is neutral takes the direction on both its sides, or else the line's.
    sides = [base, *("R" if kind == "number" else kind for kind in kinds), base]
    left, right = (_filled_forward(each) for each in (sides, sides[::-1]))
    resolved = [
        kind or (a if a == b else base) for kind, a, b in zip(kinds, left[1:], right[-2::-1], strict=False)
    ]
    return [{"L": 2 * (base == "R"), "R": 1, "number": 2}[str(kind)] for kind in resolved]


def _scripts(line: str) -> list[str | None]:
    """A letter's name starts with its script. Other characters go with the letter before them."""
    own = [unicodedata.name(each, "").partition(" ")[0] if each.isalpha() else "" for each in line]
    return _filled_forward([next(filter(None, own), ""), *own])[1:]


def runs_of(line: str) -> list[Run]:
    """From left to right."""
    if line.isascii():
        return [Run(0, len(line), 0)] if line else []
    runs, start = [], 0
    for (level, _), group in itertools.groupby(zip(_levels(line), _scripts(line), strict=True)):
        runs.append(Run(start, start := start + len(list(group)), level))
    for least in (2, 1):
        groups = itertools.groupby(runs, lambda run: run.level >= least)  # noqa: B023 (used at once)
        runs = [run for turns, group in groups for run in list(group)[:: -1 if turns else 1]]
    return runs
