"""Text as people save it."""

import codecs
from collections.abc import Iterator

from .problems import BadModel

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# By which of the first four bytes are zero, given that models start with ASCII.
_UNMARKED: dict[tuple[int, ...], str] = {(1, 3): "utf-16-le", (0, 2): "utf-16-be"}
# Small enough for a piece's working arrays to stay in the processor's cache.
_PIECE_BYTES = 2**20


def narrowed(data: bytes) -> bytes:
    """`data` without a byte-order mark, and in UTF-8 if it was in UTF-16 or UTF-32."""
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if encoding is None and len(data) >= 4:
        zeros = tuple(place for place in range(4) if data[place] == 0)
        encoding = _UNMARKED.get(zeros)
    if encoding is not None:
        data = data.decode(encoding, errors="replace").encode()
    return data.removeprefix(codecs.BOM_UTF8)


def plain_lines(data: bytes) -> bytes:
    """`narrowed` text whose lines end in a line feed, without the padding that some tools add."""
    data = narrowed(data).rstrip(b"\0\x1a")
    if b"\0" in data:
        raise BadModel("it has binary data where text should be")
    return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in data else data


def decoded(text: bytes) -> str:
    """UTF-8, or else the Western Windows code page, which covers Latin-1."""
    try:
        return text.decode()
    except UnicodeDecodeError:
        return text.decode("cp1252", errors="replace")


def pieces(text: bytes) -> Iterator[tuple[int, bytes]]:
    """Runs of whole lines, each ending in a line feed, with the number of the first line."""
    start, line = 0, 1
    while start < len(text):
        end = text.find(b"\n", start + _PIECE_BYTES) + 1 or len(text)
        piece = text[start:end]
        yield line, piece if piece.endswith(b"\n") else piece + b"\n"
        start, line = end, line + piece.count(b"\n")
