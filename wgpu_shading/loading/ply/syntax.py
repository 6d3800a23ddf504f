"""The header and elements of a PLY file, as arrays."""

import re
import struct
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ...scene.values import Array, frozen
from ..builder import SceneBuilder, check_size
from ..problems import BadModel
from ..tables import Rows, parse_table, spans, starts_of
from ..text import decoded, narrowed, plain_lines

_TYPES = {
    **{"char": "i1", "uchar": "u1", "short": "i2", "ushort": "u2", "int": "i4", "uint": "u4"},
    **{f"{kind}{bits}": f"{kind[0]}{bits // 8}" for kind in ("int", "uint") for bits in (8, 16, 32, 64)},
    **{"float": "f4", "double": "f8", "float16": "f2", "float32": "f4", "float64": "f8"},
}
_HEADER_END = re.compile(rb"[\r\n][ \t]*end_header[ \t]*[\r\n].", re.DOTALL)
_BYTE_ORDERS = {"ascii": "=", "binary_little_endian": "<", "binary_big_endian": ">"}


class Property(NamedTuple):
    """`length_type` is that of a list's length, or None for a single value."""

    type: str
    length_type: str | None


@dataclass
class Element:
    name: str
    count: int
    properties: dict[str, Property] = field(default_factory=dict)
    scalars: dict[str, Array] = field(default_factory=dict)
    lists: dict[str, Rows] = field(default_factory=dict)

    def columns(self, *spellings: str) -> Array | None:
        """A table of the first of these lists of names that the element has in full."""
        for names in map(str.split, spellings):
            if all(name in self.scalars for name in names):
                return np.column_stack([self.scalars[name] for name in names])
        return None


class _Header(NamedTuple):
    form: str
    elements: list[Element]
    comments: list[str]
    free_text: list[str]
    lines: int
    size: int


class _Misfit(BadModel):
    """The body is not what the header describes."""


def check_header(start: bytes, size: int) -> None:
    if _HEADER_END.search(start := narrowed(start)):
        _parse_header(start)


def parse_ply(data: bytes, builder: SceneBuilder) -> tuple[dict[str, Element], list[str]]:
    """The elements by name, and the comments."""
    header = _parse_header(data := narrowed(data))
    for line in header.free_text:
        builder.warn("header lines that are not PLY are left out", repr(line[:60]))
    if header.form == "ascii":
        _read_text(plain_lines(data[header.size :]), header)
    else:
        _read_binary(np.frombuffer(data, np.uint8, offset=header.size), header, builder)
    return {element.name: element for element in header.elements}, header.comments


def _parse_header(data: bytes) -> _Header:
    if not re.match(rb"\s*ply\s", data, re.IGNORECASE):
        raise BadModel("not a PLY file: it does not start with 'ply'")
    # A binary body may start with a line feed, so CR LF ends the header only if it ends the first line too.
    ending = rb"\r?\n" if re.match(rb"\s*ply[ \t]*\r?\n", data, re.IGNORECASE) else rb"\r"
    if not (end := re.search(rb"[\r\n][ \t]*end_header[ \t]*(?:" + ending + rb"|$)", data)):
        raise BadModel("it is truncated: 'end_header' is missing")
    lines = data[: end.start()].splitlines()
    form, comments, free_text = None, [], []
    elements: list[Element] = []
    for number, line in enumerate(map(decoded, lines), 1):
        match line.lower().split():
            case [] | ["ply"] | ["obj_info", *_]:
                pass
            case ["comment", *_]:
                comments.append(line.strip()[len("comment") :].strip())
            case ["format", name, _] if name in _BYTE_ORDERS:
                form = name
            case ["element", name, count] if count.isdecimal():
                elements.append(Element(name, int(count)))
            case ["property", "list", length, kind, name] if elements and {length, kind} <= _TYPES.keys():
                elements[-1].properties[name] = Property(_TYPES[kind], _TYPES[length])
            case ["property", kind, name] if elements and kind in _TYPES:
                elements[-1].properties[name] = Property(_TYPES[kind], None)
            # A sentence may start with a keyword, as in "Property of …", but then with a capital.
            case [keyword, *_] if not line.split()[0].istitle() and (
                keyword == "element"
                or (keyword == "property" and elements)
                or (keyword == "format" and not form)
            ):
                raise BadModel(f"line {number}: {line[:60]!r} is not a PLY header line")
            case _:
                free_text.append(line.strip())
    if form is None:
        raise BadModel("its header has no 'format' line")
    counts = {element.name: element.count for element in elements}
    check_size(triangles=counts.get("face", 0), vertices=counts.get("vertex", 0))
    return _Header(form, elements, comments, free_text, len(lines) + 1, end.end())


def _read_text(text: bytes, header: _Header) -> None:
    """A row may span lines, so those are checked only if there is one for each row, or all else fails."""
    table = parse_table(text, header.lines + 1)
    if len(table.counts) == sum(element.count for element in header.elements if element.properties):
        _check_lines(table, header, text)
    body = _Body(table.values.view(np.uint8), None)
    try:
        for element in header.elements:
            body.read(element)
        if len(body.rest):
            raise _Misfit(f"it has {len(body.rest) // 8:,} more numbers than its header describes")
    except _Misfit:
        _check_lines(table, header, text)
        raise


def _check_lines(table: Rows, header: _Header, text: bytes) -> None:
    """Refuse the first line that has more or fewer numbers than its row should."""
    starts, first = table.starts, 0
    for element in (element for element in header.elements if element.properties):
        rows = slice(first, first + element.count)
        found, needed = table.counts[rows], np.zeros(len(table.counts[rows]))
        for property in element.properties.values():
            if property.length_type:
                there = needed < found
                needed[there] += np.fmax(table.values[starts[rows][there] + needed[there].astype(int)], 0)
            needed += 1
        if (wrong := found != needed).any():
            row = int(wrong.argmax())
            if first + row == len(starts) - 1 and found[row] < needed[row] and not text.endswith(b"\n"):
                raise BadModel("it is truncated in the middle of a row")
            raise BadModel(
                f"its rows do not match its header: {element.name!r} row {row + 1:,} has {found[row]} "
                f"numbers, where the header describes {needed[row]:g}"
            )
        first += element.count


def _read_binary(data: Array, header: _Header, builder: SceneBuilder) -> None:
    body = _Body(data, _BYTE_ORDERS[header.form])
    try:
        for element in header.elements:
            body.read(element)
    except _Misfit:
        _check_row_sizes(data, header)
        raise
    left_over = body.rest.tobytes().strip(b"\0\r\n ")
    if left_over or any(not rows.counts.all() for e in header.elements for rows in e.lists.values()):
        _check_row_sizes(data, header)
    if left_over:
        builder.warn(f"{len(body.rest):,} bytes that its header does not describe are left out")


def _check_row_sizes(data: Array, header: _Header) -> None:
    """Refuse a body that holds all of its rows, but in another size than the header gives them."""
    filled = [element for element in header.elements if element.count]
    if not filled or not all(element.properties for element in filled):
        return
    if any(property.length_type for property in filled[0].properties.values()):
        return
    _check_faces_start(data, header)
    last, size = filled[-1], _row_bytes(filled[0], 0)
    rest = data[size * filled[0].count :] if len(filled) == 2 else data
    found, spare = divmod(len(rest), last.count)
    if len(filled) > 2 or last.count < 2 or not found or rest[len(rest) - spare :].tobytes().strip(b"\r\n"):
        return
    if len(filled) == 2:
        # Every row of triangles or quads starts with that number, in up to four bytes.
        starts = rest[: len(rest) - spare].reshape(last.count, found)[:, :4]
        corners = next((n for n in (3, 4) if (starts == n).all(axis=0).any()), None)
        if corners is None or found % (size := _row_bytes(last, corners)) == 0:
            return
    if found != size:
        raise BadModel(
            f"its rows do not match its header, which describes {last.count:,} {last.name!r} rows of "
            f"{size} bytes, where there are {len(rest):,} bytes"
        )


def _row_bytes(element: Element, list_length: int) -> int:
    return sum(
        np.dtype(length).itemsize + list_length * np.dtype(kind).itemsize
        if length
        else np.dtype(kind).itemsize
        for kind, length in element.properties.values()
    )


def _check_faces_start(data: Array, header: _Header) -> None:
    """A file that ends in all of its triangles or quads is whole, so the fault is in its vertices."""
    filled = [element for element in header.elements if element.count]
    if len(filled) != 2 or len(filled[1].properties) != 1:
        return
    (vertices, faces), ((kind, length_type),) = filled, filled[1].properties.values()
    if length_type is None:
        return
    described = _row_bytes(vertices, 0)
    order = _BYTE_ORDERS[header.form]
    for corners in (3, 4):
        row = np.dtype([("length", order + length_type), ("corners", order + kind, corners)])
        start = len(data) - faces.count * row.itemsize
        if (
            start > 0
            and start != described * vertices.count
            and (start % described == 0 or start % vertices.count == 0)
        ):
            rows = data[start:].view(row)
            if (rows["length"] == corners).all() and np.ptp(rows["corners"]) <= start:
                raise BadModel(
                    f"its rows do not match its header, which describes {vertices.count:,} "
                    f"{vertices.name!r} rows of {described} bytes, where there are {start:,} bytes"
                )


class _Body:
    """Bytes to read elements from. Text is parsed beforehand, into float64 with no `byte_order`."""

    def __init__(self, data: Array, byte_order: str | None) -> None:
        self.rest, self._byte_order = data, byte_order

    def read(self, element: Element) -> None:
        if element.count and element.properties and not self._read_even_rows(element):
            self._read_uneven_rows(element)

    def _dtype(self, declared: str) -> np.dtype[Any]:
        return np.dtype("=f8" if self._byte_order is None else self._byte_order + declared)

    def _read_even_rows(self, element: Element) -> bool:
        """Read the element in one step, if all its lists are as long as those of its first row."""
        fields: list[Any] = []
        first_lengths = iter(self._list_lengths(element, 1)[0])
        for name, (kind, length_type) in element.properties.items():
            if length_type is None:
                fields.append((name, self._dtype(kind)))
            else:
                fields.append((f"{name} length", self._dtype(length_type)))
                fields.append((name, self._dtype(kind), (int(next(first_lengths)),)))
        size = np.dtype(fields).itemsize * element.count
        if size > len(self.rest):
            return False
        rows = self.rest[:size].view(fields)
        lists = [name for name, property in element.properties.items() if property.length_type]
        if any((rows[f"{name} length"] != rows[name].shape[1]).any() for name in lists):
            return False
        for name in element.properties:
            if name in lists:
                element.lists[name] = Rows(
                    frozen(rows[name]).ravel(), np.broadcast_to(rows[name].shape[1], element.count)
                )
            else:
                element.scalars[name] = rows[name]
        self.rest = self.rest[size:]
        return True

    def _read_uneven_rows(self, element: Element) -> None:
        lengths = iter(self._list_lengths(element, element.count).T)
        layout = []
        for name, (kind, length_type) in element.properties.items():
            counts = next(lengths) if length_type else np.ones(element.count, int)
            prefix = self._dtype(length_type).itemsize if length_type else 0
            layout.append((name, self._dtype(kind), prefix, counts))
        sizes = sum(prefix + counts * dtype.itemsize for _, dtype, prefix, counts in layout)
        offsets = starts_of(np.asarray(sizes))
        for name, dtype, prefix, counts in layout:
            # A view with a value starting at every byte, since rows keep no alignment.
            unaligned = np.ndarray(
                max(len(self.rest) - dtype.itemsize + 1, 0), dtype, self.rest, strides=(1,)
            )
            steps = spans(np.zeros_like(counts), counts) * dtype.itemsize
            values = unaligned[np.repeat(offsets + prefix, counts) + steps]
            if prefix:
                element.lists[name] = Rows(values, counts)
            else:
                element.scalars[name] = values
            offsets += prefix + counts * dtype.itemsize
        self.rest = self.rest[offsets[-1] :]

    def _list_lengths(self, element: Element, rows: int) -> Array:
        """The length of every list in the first `rows` rows. Each tells where the next one starts."""
        truncated = _Misfit(
            f"it is truncated or miscounted: it does not hold the {element.count:,} {element.name!r} rows "
            "that its header describes"
        )
        steps, gap, least = [], 0, 0
        for kind, length_type in element.properties.values():
            dtype = self._dtype(length_type or kind)
            least += dtype.itemsize
            if length_type is None:
                gap += dtype.itemsize
            else:
                code = {"i8": "q", "u8": "Q"}.get(dtype.str[1:], dtype.char)
                unpack = struct.Struct(f"{self._byte_order or '='}{code}").unpack_from
                steps.append((gap, unpack, dtype.itemsize, self._dtype(kind).itemsize))
                gap = 0
        if least * element.count > len(self.rest):
            raise truncated
        data, offset, lengths = self.rest.data, 0, []
        try:
            for _ in range(rows):
                for before, unpack, prefix, item_size in steps:
                    (length,) = unpack(data, offset + before)
                    if not 0 <= length < 2**31 or length % 1:
                        raise _Misfit(f"a list in {element.name!r} has the length {length:g}")
                    lengths.append(length)
                    offset += before + prefix + int(length) * item_size
                offset += gap
        except struct.error:
            raise truncated from None
        if offset > len(data):
            raise truncated
        return np.array(lengths, dtype=int).reshape(rows, len(steps))
