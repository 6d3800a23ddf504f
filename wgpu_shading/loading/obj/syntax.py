"""The text of an OBJ file to arrays. Lines of one kind are parsed together."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...scene.values import Array
from ..builder import check_size
from ..problems import BadModel
from ..tables import Rows, parse_numbers, parse_rows, without_comments, word_starts, words_per_line
from ..text import decoded, pieces

# In the order in which a corner names them, each with the fewest numbers that its lines may have.
_VERTEX_KEYWORDS = {"v": 3, "vt": 1, "vn": 3}
_ELEMENT_KEYWORDS = ("f", "l", "p")
_NOWHERE = -2
_INDENT = re.compile(rb"\n[ \t]+")
_CONTINUED = re.compile(
    rb"^(?:[vflp](?:[tn]?[ \t])[^\n#]*\\[ \t]*\n)(?:[^\n#]*\\[ \t]*\n)*[^\n]*", re.MULTILINE
)


class Statement(NamedTuple):
    line: int
    keyword: str
    argument: str


class Elements(NamedTuple):
    """Faces, lines or points. `indices` has each corner's v, vt and vn from 0, or -1 for none."""

    indices: Array
    counts: Array
    lines: Array


@dataclass
class ObjData:
    vertices: dict[str, Rows] = field(default_factory=dict)
    elements: dict[str, Elements] = field(default_factory=dict)
    statements: list[Statement] = field(default_factory=list)
    dangling: set[str] = field(default_factory=set)  # which of vt and vn have indices that lead nowhere


def parse_obj(text: bytes) -> ObjData:
    if re.search(rb"\\[ \t]*\n", text):
        text = _CONTINUED.sub(_joined, _INDENT.sub(b"\n", text))
    parser = _Parser()
    for first_line, piece in pieces(text):
        parser.feed(piece, first_line)
    return parser.finish()


def _joined(match: re.Match[bytes]) -> bytes:
    """A continued statement on one line, with blank ones after it to keep the line numbers right."""
    return match[0].replace(b"\\", b" ").replace(b"\n", b" ") + b"\n" * match[0].count(b"\n")


class _Piece:
    """A run of lines, from which those of one kind after another are taken."""

    def __init__(self, text: bytes) -> None:
        self.text = _INDENT.sub(b"\n", text).lstrip(b" \t")
        self._bytes = np.frombuffer(self.text + b"\n\n", np.uint8).copy()
        self.ends = np.flatnonzero(self._bytes[:-2] == ord("\n")) + 1
        self.starts = np.concatenate([[0], self.ends[:-1]])
        self._heads = [self._bytes[self.starts + column] for column in range(3)]
        self.untaken = (self._heads[0] != ord("#")) & (self._heads[0] != ord("\n"))

    def take(self, keyword: str) -> tuple[Array, bytes]:
        """The rows that start with `keyword`, and their text without it."""
        chosen = self._heads[len(keyword)] <= ord(" ")
        for head, letter in zip(self._heads, keyword, strict=False):
            chosen &= head == ord(letter)
        rows = np.flatnonzero(chosen)
        if not len(rows):
            return rows, b""
        self.untaken[rows] = False
        for column in range(len(keyword)):
            self._bytes[self.starts[rows] + column] = ord(" ")
        return rows, self._bytes[:-2][np.repeat(chosen, self.ends - self.starts)].tobytes()


class _Parser:
    def __init__(self) -> None:
        self._vertices = {keyword: [Rows(np.zeros(0), np.zeros(0, int))] for keyword in _VERTEX_KEYWORDS}
        nothing = Elements(np.zeros((0, 3), np.int32), np.zeros(0, int), np.zeros(0, int))
        self._elements = {keyword: [nothing] for keyword in _ELEMENT_KEYWORDS}
        self._statements: list[Statement] = []
        self._totals = dict.fromkeys(_VERTEX_KEYWORDS, 0)
        self._triangles = 0

    def feed(self, text: bytes, first_line: int) -> None:
        piece = _Piece(text)
        earlier, rows_of = dict(self._totals), {}
        for keyword, fewest in _VERTEX_KEYWORDS.items():
            rows_of[keyword], numbers = piece.take(keyword)
            lines = rows_of[keyword] + first_line
            parsed = parse_rows(numbers, lines)
            if (short := parsed.counts < fewest).any():
                raise BadModel(f"line {lines[short][0]}: {keyword!r} has too few numbers")
            self._vertices[keyword].append(parsed)
            self._totals[keyword] += len(lines)
        for keyword in _ELEMENT_KEYWORDS:
            rows, numbers = piece.take(keyword)
            if len(rows):
                written, counts = _corners(without_comments(numbers), rows + first_line)
                defined = {name: earlier[name] + np.searchsorted(rows_of[name], rows) for name in earlier}
                indices = _from_zero(written, counts, defined, rows + first_line)
                self._elements[keyword].append(Elements(indices, counts, rows + first_line))
                self._triangles += int(np.maximum(counts - 2, 0).sum()) if keyword == "f" else 0
        check_size(triangles=self._triangles, vertices=max(self._totals.values()))
        for row in np.flatnonzero(piece.untaken).tolist():
            if words := decoded(piece.text[piece.starts[row] : piece.ends[row]]).strip().split(None, 1):
                self._statements.append(Statement(row + first_line, words[0], "".join(words[1:])))

    def finish(self) -> ObjData:
        data = ObjData(statements=self._statements)
        for keyword, rows in self._vertices.items():
            data.vertices[keyword] = Rows(*map(np.concatenate, zip(*rows, strict=True)))
        for keyword, runs in self._elements.items():
            data.elements[keyword] = elements = Elements(*map(np.concatenate, zip(*runs, strict=True)))
            for indices, (name, total) in zip(elements.indices.T, self._totals.items(), strict=True):
                if name != "v" and (dangling := (indices >= total) | (indices == _NOWHERE)).any():
                    indices[dangling] = -1
                    data.dangling.add(name)
                elif indices.max(initial=-1) >= total:
                    corner = int(np.argmax(indices >= total))
                    where = _line_of(corner, elements.counts, elements.lines)
                    raise BadModel(
                        f"line {where}: {name!r} index {indices[corner] + 1} is out of range: "
                        f"there are {total:,}"
                    )
        return data


def _corners(text: bytes, lines: Array) -> tuple[Array, Array]:
    """The three indices of each corner as written, with 0 for none, and each line's number of corners."""
    if b"/" in text:
        text = text.replace(b"\t", b" ").replace(b"//", b"/0/").replace(b"/ ", b" ").replace(b"/\n", b"\n")
    starts = word_starts(text)
    slashes = np.flatnonzero(np.frombuffer(text, np.uint8) == ord("/"))
    widths = 1 + np.diff(np.searchsorted(slashes, starts), append=len(slashes))
    numbers = parse_numbers(text.replace(b"/", b" "), np.int64, lines)
    counts = words_per_line(text, starts)
    if widths.sum() != len(numbers) or widths.max(initial=0) > 3:
        raise BadModel(f"between lines {lines[0]} and {lines[-1]}, a corner is not v, v/vt, v//vn or v/vt/vn")
    width = int(widths.max(initial=1))
    return Rows(numbers, widths).columns(0, width, fill=0), counts


def _from_zero(written: Array, counts: Array, defined: dict[str, Array], lines: Array) -> Array:
    """Indices from 0. In the file they count from 1, or back from the last one `defined` so far."""
    indices = np.full((len(written), 3), -1, np.int32)
    for column, (numbers, name) in enumerate(zip(written.T, defined, strict=False)):
        resolved = numbers - 1
        if numbers.min(initial=0) < 0:
            resolved = np.where(numbers < 0, numbers + np.repeat(defined[name], counts), resolved)
        wrong = ((resolved < 0) & ((numbers != 0) | (name == "v"))) | (resolved >= 2**31 - 1)
        if name != "v":
            resolved[wrong] = _NOWHERE
        elif wrong.any():
            corner = int(wrong.argmax())
            where = _line_of(corner, counts, lines)
            raise BadModel(f"line {where}: {name!r} index {numbers[corner]} is out of range")
        indices[:, column] = resolved
    return indices


def _line_of(corner: int, counts: Array, lines: Array) -> int:
    return int(lines[np.searchsorted(np.cumsum(counts), corner, side="right")])
