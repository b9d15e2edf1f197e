"""Writes the stream of formats/shs.md."""
from __future__ import annotations

import gzip
import io
import os
import re
import shutil
import uuid
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import StreamError, UsageError
from .reader import File
from .record import (MAX_LINE, NUMBER, RESERVED_KEYS, TYPES, ArrayHeader, ArrayRules, Record,
                     as_fields, check_counts, check_name)

HEADER, TRAILER = b"shinv-stream 1\n", b"end-stream\n"
DOMAINS = {"points": "vertex", "sphere": "vertex", "log_scale": "vertex", "faces": "face",
           "sample_sphere": "sample", "sample_points": "sample", "sample_weights": "sample",
           "radial": "record", "coord": "record", "radial_form": "record", "coord_form": "record"}


def write(file: File, records: Record | Iterable[Record], *, text: bool = False) -> None:
    """Writes a stream to a path (gzipped if it ends in .gz) or an open binary file.

    Arrays are binary, unless `text`. A file is replaced only once the whole stream is written, so
    the records may come lazily from that same file.
    """
    chunks = encode([records] if isinstance(records, Record) else records, text)
    if isinstance(file, (str, os.PathLike)):
        write_path(Path(file), chunks)
    elif isinstance(file, io.TextIOBase) or not hasattr(file, "write"):
        raise UsageError('write takes a path, or a file that is open in binary mode ("wb"), '
                         "and then the records")
    else:
        file.writelines(chunks)


def write_path(path: Path, chunks: Iterable[bytes]) -> None:
    def write_to(target: Path) -> None:
        with open(target, "wb") as file:
            if path.suffix == ".gz":
                with gzip.GzipFile("", "wb", 6, file, mtime=0) as packed:
                    packed.writelines(chunks)
            else:
                file.writelines(chunks)

    if path.exists() and not path.is_file():  # a pipe or a device
        return write_to(path)
    final = path.resolve()
    draft = final.with_name(f".shinv-{uuid.uuid4().hex}")
    try:
        write_to(draft)
        if final.exists():
            shutil.copymode(final, draft)
        draft.replace(final)
    except OSError as error:
        if error.filename == str(draft):
            error.filename = str(path)
        raise
    finally:
        draft.unlink(missing_ok=True)


def encode(records: Iterable[Record], text: bool = False) -> Iterator[bytes]:
    """The bytes of a stream. It lacks the trailer if a record cannot be written."""
    yield HEADER
    for record in records:
        if not isinstance(record, Record):
            raise UsageError(f"a stream holds Records, not {type(record).__name__}")
        try:
            check(record)
            yield from encode_unchecked(record, text)
        except StreamError as error:
            raise StreamError(f"cannot write {record.name!r}: {error}") from None
    yield TRAILER


def check(record: Record) -> None:
    check_name(str(record.name))
    check_counts(record)
    texts = [record.name, *record.arrays]
    for key, value in as_fields(record.fields):
        if not key or key in RESERVED_KEYS:
            raise StreamError(f'"{key}" cannot be the key of a field')
        if len(field_line(key, value)) > MAX_LINE:
            raise StreamError(f'the field "{key}" is over the limit of 1 MiB')
        texts += [key, value]
    if any("\0" in str(text) for text in texts):
        raise StreamError("text holds a zero byte")
    if "" in record.arrays:
        raise StreamError("an array needs a name")
    rules = ArrayRules()
    for name, values in record.arrays.items():
        header = header_of(record, name)
        rules.admit(header)
        check_values(header, np.asarray(values))


def check_values(header: ArrayHeader, values: NDArray[Any]) -> None:
    if header.type == "decimal":
        exact = all(re.fullmatch(NUMBER, str(value).encode()) for value in values.flat)
    else:
        exact = values.dtype == TYPES[header.type] or np.array_equal(
            values.astype(TYPES[header.type]), values, equal_nan=header.type == "f64")
    if not exact:
        raise StreamError(f'the array "{header.name}" has values that are no {header.type}')


def header_of(record: Record, name: str) -> ArrayHeader:
    values = np.asarray(record.arrays[name])
    if values.ndim > 2 or values.dtype.kind not in "biufOU":
        raise StreamError(f'the array "{name}" must be real numbers in rows and columns, not '
                          f"{values.dtype} of shape {values.shape}")
    kind = "i32" if values.dtype.kind in "biu" else "f64" if values.dtype.kind == "f" else "decimal"
    rows, columns = (*values.shape, 1, 1)[:2]
    domain = record.domains.get(name) or DOMAINS.get(name) or domain_by_rows(record, rows)
    return ArrayHeader(name, domain, kind, rows, columns)


def domain_by_rows(record: Record, rows: int) -> str:
    """A value for each vertex must not outlive a renumbering, as one of the record would."""
    for name in "points", "faces", "sample_points":
        if name in record.arrays and len(record.arrays[name]) == rows:
            return DOMAINS[name]
    return "record"


def escape(text: object, special: bytes = rb"[\x00-\x1f\\]") -> bytes:
    plain = str(text).encode(errors="surrogateescape")
    return re.sub(special, lambda found: rb"\x%02x" % found[0][0], plain)


def escape_key(key: str) -> bytes:
    return escape(key, rb"[\x00-\x20\\]")


def field_line(key: str, value: str) -> bytes:
    text = escape(value)
    return escape_key(key) + (b" " + text if text else b"") + b"\n"


def encode_unchecked(record: Record, text: bool = False) -> Iterator[bytes]:
    yield field_line("shape", record.name)
    yield b"".join(field_line(key, value) for key, value in as_fields(record.fields))
    for name, given in record.arrays.items():
        _, domain, kind, rows, columns = header_of(record, name)
        values = np.asarray(given, TYPES[kind]).reshape(rows, columns)
        as_text = text or kind == "decimal"
        layout = f"{domain} {kind} {rows} {columns} {'text' if as_text else 'binary'}"
        yield b"array %s %s\n" % (escape_key(name), layout.encode())
        if as_text:
            yield "".join(" ".join(map(str, row)) + "\n" for row in values.tolist()).encode()
        else:
            yield values.tobytes() + b"\n"
    yield b"end\n"
