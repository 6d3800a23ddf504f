"""Numbers in text, parsed without a Python loop."""

import re
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ..scene.values import Array
from .problems import BadModel
from .text import decoded, pieces

_COMMENT = re.compile(rb"#[^\n]*")
_OLD_WINDOWS_NAN = re.compile(rb"1\.#(?:QNAN|SNAN|IND|INF)\d*")
# Older versions of NumPy stop at a word they cannot read. This number shows that they reached the end.
_END_MARK = 918_273_645_546_372


def starts_of(counts: Array) -> Array:
    """Where each row starts, when rows of these lengths follow one another."""
    return np.cumsum(counts) - counts


class Rows(NamedTuple):
    """Rows of any lengths: all their values in one array, and how many each row has."""

    values: Array
    counts: Array

    @property
    def starts(self) -> Array:
        return starts_of(self.counts)

    def columns(self, first: int, count: int, fill: float = np.nan) -> Array:
        """A table of `count` columns from `first` on, with `fill` where a row is too short."""
        if len(self.counts) and self.counts.min() == self.counts.max() >= first + count:
            return self.values.reshape(len(self.counts), -1)[:, first : first + count]
        table = np.full((len(self.counts), count), fill)
        wanted = np.arange(first, first + count)
        present = wanted < self.counts[:, None]
        table[present] = self.values[(self.starts[:, None] + wanted)[present]]
        return table


def spans(starts: Array, counts: Array) -> Array:
    """The ranges from each of `starts`, `counts` long, one after another."""
    return np.repeat(starts - starts_of(counts), counts) + np.arange(counts.sum())


def without_comments(text: bytes) -> bytes:
    return _COMMENT.sub(b"", _OLD_WINDOWS_NAN.sub(b"nan", text)) if b"#" in text else text


def word_starts(text: bytes) -> Array:
    blank = np.frombuffer(b" " + text, np.uint8) <= ord(" ")
    return np.flatnonzero(blank[:-1] > blank[1:])


def words_per_line(text: bytes, starts: Array) -> Array:
    line_ends = np.flatnonzero(np.frombuffer(text, np.uint8) == ord("\n"))
    return np.diff(np.searchsorted(starts, line_ends), prepend=0)


def parse_numbers(text: bytes, dtype: type = np.float64, line_numbers: Array | None = None) -> Array:
    """Every word of `text` as a number. `line_numbers` says where its lines are in the file."""
    # NumPy would read a lone sign as 0, or join it to the next integer.
    if dtype is np.float64 or not _has_lone_sign(text):
        with suppress(ValueError, DeprecationWarning):
            numbers: Array = np.fromstring(b"%b %d" % (text, _END_MARK), dtype, sep=" ")
            if len(numbers) and numbers[-1] == _END_MARK:
                return numbers[:-1]
    raise _not_a_number(text, dtype, line_numbers)


def _has_lone_sign(text: bytes) -> bool:
    return (b"-" in text or b"+" in text) and re.search(rb"[-+](?!\d)", text) is not None


def _not_a_number(text: bytes, dtype: type, line_numbers: Array | None) -> BadModel:
    convert, kind = (float, "a number") if dtype is np.float64 else (int, "a whole number")
    for row, line in enumerate(text.split(b"\n")):
        for word in line.split():
            try:
                convert(word.replace(b"_", b"?"))
            except ValueError:
                where = "" if line_numbers is None else f"line {line_numbers[row]}: "
                hint = "; write decimals with a point" if re.fullmatch(rb"-?\d+,\d+", word) else ""
                return BadModel(f"{where}{decoded(word[:40])!r} is not {kind}{hint}")
    return BadModel(f"it has a word where {kind} should be")


def parse_rows(text: bytes, line_numbers: Array) -> Rows:
    """The numbers on each line of `text`, which ends in a line feed."""
    text = without_comments(text)
    rows = Rows(parse_numbers(text, np.float64, line_numbers), words_per_line(text, word_starts(text)))
    if rows.counts.sum() != len(rows.values):
        raise _not_a_number(text, np.float64, line_numbers)
    return rows


def parse_table(text: bytes, first_line: int) -> Rows:
    """The numbers on each line of a long text that has any. The text starts on `first_line` of its file."""
    values, counts = [np.zeros(0)], [np.zeros(0, int)]
    for line, piece in pieces(text):
        rows = parse_rows(piece, np.arange(piece.count(b"\n")) + line + first_line - 1)
        values.append(rows.values)
        counts.append(rows.counts[rows.counts > 0])
    return Rows(np.concatenate(values), np.concatenate(counts))


def whole(numbers: Array, what: str) -> Array:
    """Integers that were stored or parsed as floats."""
    if numbers.dtype.kind != "f" and numbers.dtype.itemsize == 4 and numbers.max(initial=0) < 2**31:
        return numbers.view(numbers.dtype.str.replace("u", "i")).astype(np.int32, copy=False)
    integers = numbers.astype(np.int64)
    if numbers.dtype.kind == "f" and (wrong := integers != numbers).any():
        raise BadModel(f"{what} is {numbers[wrong][0]:g}, which is not a whole number in range")
    return integers
