"""Reads the stream of formats/shs.md, and refuses what the commands refuse, in their words."""
from __future__ import annotations

import gzip
import io
import os
import re
import zlib
from collections.abc import Iterator
from typing import IO, Any, Union

import numpy as np
from numpy.typing import NDArray

from .errors import StreamError, UsageError
from .record import (MAX_LINE, NUMBER, RESERVED_KEYS, TYPES, ArrayHeader, ArrayRules, Record,
                     check_counts, check_name)

File = Union[str, "os.PathLike[str]", IO[bytes]]

BYTE_ORDER_MARK = b"\xef\xbb\xbf"
CUT_OFF = "the stream is cut off; did the command that wrote it fail?"
ARRAY_LINE = re.compile(rb"([^ ]+) (vertex|face|sample|record) (f64|i32|decimal) "
                        rb"\+?(\d{1,19}) \+?(\d{1,19}) (text|binary)")


def read(file: File) -> Iterator[Record]:
    """The records of a path or an open binary file, plain or gzipped, each read when asked for.

    Raises StreamError when it reaches a place where the stream is broken or cut off.
    """
    if isinstance(file, (str, os.PathLike)):
        with open(file, "rb") as opened:
            yield from parse(opened, f"{os.fspath(file)}: ")
    elif isinstance(file, io.TextIOBase) or not hasattr(file, "read"):
        raise UsageError('read takes a path, or a file that is open in binary mode ("rb")')
    else:
        yield from parse(io.BufferedReader(Borrowed(file)), "")


class Borrowed(io.RawIOBase):
    """Lets a buffer peek into any of the user's files, without waiting to fill or closing it."""

    def __init__(self, file: IO[bytes]) -> None:
        self.read_some = getattr(file, "read1", file.read)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self.read_some(len(buffer))
        buffer[:len(data)] = data
        return len(data)


def parse(file: io.BufferedReader, place: str) -> Iterator[Record]:
    gzipped = file.peek(1).startswith(b"\x1f")
    parser = Parser(gzip.GzipFile(fileobj=file, mode="rb") if gzipped else file)
    try:
        yield from parser.records()
    except StreamError as error:
        raise StreamError(f"{place}line {parser.line_number}: {error}") from None
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise StreamError(f"{place}the gzip data is damaged or cut off: {error}") from None


def unescape(text: bytes) -> str:
    if b"\\" in text:
        if re.search(rb"\\(?!x[0-9a-fA-F]{2})", text):
            raise StreamError(r"a backslash must start an escape such as \x5c")
        text = re.sub(rb"\\x(..)", lambda escape: bytes([int(escape[1], 16)]), text)
    if b"\0" in text:
        raise StreamError("text holds a zero byte")
    return text.decode(errors="surrogateescape")


class Parser:
    def __init__(self, file: io.BufferedReader | gzip.GzipFile) -> None:
        self.file = file
        self.line_number = 0

    def line(self) -> bytes:
        line = self.file.readline(MAX_LINE)
        self.line_number += 1
        if not line.endswith(b"\n"):
            raise StreamError(
                CUT_OFF if len(line) < MAX_LINE else "the line is over the limit of 1 MiB")
        return line[:-1].removesuffix(b"\r")

    def records(self) -> Iterator[Record]:
        inside = seen = False
        while inside or not seen or self.file.peek(1):
            if not (line := self.line()):
                continue
            word, _, rest = line.partition(b" ")
            if word.removeprefix(BYTE_ORDER_MARK) == b"shinv-stream":
                if inside:
                    raise StreamError(
                        "a new stream starts before the trailer: the first is cut off")
                if rest != b"1":
                    raise StreamError(
                        "this shinv reads only version 1 of the stream: install a newer one")
                inside = seen = True
            elif not inside:
                raise StreamError('expected "shinv-stream 1" or the end of the file' if seen else
                                  'this is no stream; for other formats, use run(file, "cat")')
            elif word == b"shape":
                yield self.record(unescape(rest))
            elif word == b"end-stream":
                inside = False
            else:
                raise StreamError('expected "shape NAME" or "end-stream"')

    def record(self, name: str) -> Record:
        check_name(name)
        record, rules = Record(name), ArrayRules()
        while (line := self.line()) != b"end":
            word, _, rest = line.partition(b" ")
            key = unescape(word)
            if word == b"array":
                self.add_array(record, rest, rules)
            elif key in RESERVED_KEYS:
                raise StreamError(
                    f'"{key}" comes before the record\'s own "end": the stream is cut off')
            elif key:
                record.fields.append((key, unescape(rest)))
            elif line:
                raise StreamError("the line starts with a space")
            check_counts(record)
        return record

    def add_array(self, record: Record, line: bytes, rules: ArrayRules) -> None:
        found = ARRAY_LINE.fullmatch(line)
        if not found or (found[3], found[6]) == (b"decimal", b"binary"):
            raise StreamError('expected "array NAME DOMAIN TYPE ROWS COLUMNS text|binary"')
        header = ArrayHeader(unescape(found[1]), found[2].decode(), found[3].decode(),
                             int(found[4]), int(found[5]))
        rules.admit(header)
        values = self.binary_values(header) if found[6] == b"binary" else self.text_values(header)
        record.arrays[header.name] = values.reshape(header.rows, header.columns)
        record.domains[header.name] = header.domain

    def binary_values(self, header: ArrayHeader) -> NDArray[Any]:
        self.line_number += 1
        data = bytearray()  # grows as the bytes arrive, so a header that lies costs no memory
        while part := self.file.read(min(header.size + 1 - len(data), 1 << 20)):
            data += part
        if len(data) <= header.size:
            raise StreamError(CUT_OFF)
        if data.pop() != ord("\n"):
            raise StreamError(f'the binary array "{header.name}" does not end where its size says')
        return np.frombuffer(data, TYPES[header.type])

    def text_values(self, header: ArrayHeader) -> NDArray[Any]:
        number = rb"[+-]?0*\d{1,10}" if header.type == "i32" else NUMBER
        row = re.compile(rb"[ \t]*%s(?:[ \t]+%s){%d}[ \t]*" % (number, number, header.columns - 1))
        convert: Any = {"f64": float, "i32": int, "decimal": bytes.decode}[header.type]
        values: list[Any] = []
        for _ in range(header.rows):
            line = self.line()
            cells = list(map(convert, line.split())) if row.fullmatch(line) else []
            if not cells or header.type == "i32" and not -2**31 <= min(cells) <= max(cells) < 2**31:
                raise StreamError(f'a row of the array "{header.name}" must be {header.columns} '
                                  f'number{"s" * (header.columns > 1)} of type {header.type}')
            values += cells
        return np.array(values, TYPES[header.type])
