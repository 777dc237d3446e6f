"""Text from bytes: which encoding a file has, and its lines in blocks of bounded size."""

import codecs
from collections.abc import Iterator
from typing import IO

import numpy as np

from edge_client.files import limits
from edge_client.files.faults import FileError

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# How far a quoted cell with line breaks in it may run.
MAX_LINES_IN_A_CELL = 50


def encoding_of(head: bytes) -> str:
    """What a byte-order mark says, else UTF-16 by its zeros, else UTF-8, else Windows-1252.

    Digits, signs and delimiters are the same in every code page, so a wrong guess there can only
    leave a column's name unrecognised.
    """
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even_zeros, odd_zeros = head[:512:2].count(0), head[1:512:2].count(0)
    if abs(even_zeros - odd_zeros) > len(head[:512]) / 4:
        return "utf-16-le" if odd_zeros > even_zeros else "utf-16-be"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


def decode_head(head: bytes) -> str:
    text = head.decode(encoding_of(head), errors="replace")
    return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff")


def line_blocks(
    name: str, stream: IO[str], block_chars: int, first_line: int = 1
) -> Iterator[tuple[int, int, str]]:
    """Whole lines, about `block_chars` at a time: the first one's number, their count, the text."""
    while block := stream.read(block_chars):
        block += stream.readline(limits.MAX_LINE_BYTES)
        if '"' in block and block.count('"') % 2:
            block += _rest_of_cell(stream)
        # Several times as fast as `str.count`.
        count = int(np.count_nonzero(np.frombuffer(block.encode(), np.uint8) == ord("\n")))
        if len(block) - block.rfind("\n") > limits.MAX_LINE_BYTES:
            cause = f"is longer than {limits.MAX_LINE_BYTES // limits.MIB} MB, as no recording's is"
            raise FileError(name, cause, f"line {first_line + count}")
        count += not block.endswith("\n")
        yield first_line, count, block
        first_line += count


def _rest_of_cell(stream: IO[str]) -> str:
    lines = []
    for _ in range(MAX_LINES_IN_A_CELL):
        lines.append(stream.readline(limits.MAX_LINE_BYTES))
        if lines[-1].count('"') % 2 or not lines[-1].endswith("\n"):
            break
    return "".join(lines)
