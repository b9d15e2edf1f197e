"""A record of the stream, and the rules of formats/shs.md that hold for reading and writing."""
from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import StreamError

TYPES = {"f64": "<f8", "i32": "<i4", "decimal": "O"}
MAX_ROWS = {"vertex": 20_000_000, "face": 40_000_000, "sample": 200_000_000, "record": 200_000_000}
MAX_NAME, MAX_LINE, MAX_RECORD = 4096, 1 << 20, 8 << 30  # bytes
MAX_ITEMS = MAX_COLUMNS = 10_000
RESERVED_KEYS = {"shape", "array", "end", "shinv-stream", "end-stream"}
NUMBER = rb"[+-]?(?i:(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?|inf(?:inity)?|nan)"

Pairs = Union[Mapping[str, str], Iterable[tuple[str, str]]]


class Fields(list[tuple[str, str]]):
    """(key, text) pairs in the stream's order. A key may repeat; as an index, it gives its last."""

    def all(self, key: str) -> list[str]:
        return [text for name, text in self if name == key]

    def get(self, key: str, default: str | None = None) -> str | None:
        return dict(self).get(key, default)

    def __contains__(self, key: object) -> bool:
        return bool(self.all(key)) if isinstance(key, str) else super().__contains__(key)

    def __getitem__(self, key: Any) -> Any:
        return dict(self)[key] if isinstance(key, str) else super().__getitem__(key)

    def __setitem__(self, key: Any, value: Any) -> None:
        if isinstance(key, str):
            self[:] = [pair for pair in self if pair[0] != key] + [(key, value)]
        else:
            super().__setitem__(key, value)


class Record:
    """One shape. record[key] is its array of that name, or else the last value of that field.

    `domains` says what an array has a row for: "vertex", "face", "sample" or "record".
    """

    def __init__(self, name: str, fields: Pairs = (), arrays: Mapping[str, ArrayLike] | None = None,
                 domains: Mapping[str, str] | None = None) -> None:
        self.name = name
        self.fields = as_fields(fields)
        self.arrays: dict[str, NDArray[Any]] = {
            key: np.asarray(values) for key, values in (arrays or {}).items()}
        self.domains = dict(domains or {})

    def __getitem__(self, key: str) -> Any:
        return self.arrays[key] if key in self.arrays else dict(self.fields)[key]

    def __contains__(self, key: str) -> bool:
        return key in self.arrays or key in dict(self.fields)

    def __repr__(self) -> str:
        holds = self["error"] if "error" in self else ", ".join(
            f"{key} {np.shape(values)}" for key, values in self.arrays.items())
        return f"<Record {self.name!r}: {holds}>"


def as_fields(pairs: Pairs) -> Fields:
    return Fields(pairs.items() if isinstance(pairs, Mapping) else pairs)


class ArrayHeader(NamedTuple):
    name: str
    domain: str
    type: str
    rows: int
    columns: int

    @property
    def size(self) -> int:
        """In bytes."""
        return self.rows * self.columns * np.dtype(TYPES[self.type]).itemsize


class ArrayRules:
    """Checks the arrays of one record, each before its data is touched."""

    def __init__(self) -> None:
        self.names: set[str] = set()
        self.first_of_domain: dict[str, ArrayHeader] = {}
        self.size = 0

    def admit(self, array: ArrayHeader) -> None:
        if array.domain not in MAX_ROWS:
            raise StreamError(f'the domain of "{array.name}" must be one of {", ".join(MAX_ROWS)}')
        if array.rows > MAX_ROWS[array.domain] or not 1 <= array.columns <= MAX_COLUMNS:
            raise StreamError(f'the array "{array.name}" is outside the limits of '
                              f"{MAX_ROWS[array.domain]} rows and 1 to {MAX_COLUMNS} columns")
        if array.name in self.names:
            raise StreamError(f'two arrays are named "{array.name}"')
        first = self.first_of_domain.setdefault(array.domain, array)
        if array.domain != "record" and first.rows != array.rows:
            raise StreamError(f'the {array.domain} arrays "{first.name}" and "{array.name}" have '
                              f"{first.rows} and {array.rows} rows")
        self.names.add(array.name)
        self.size += array.size
        if self.size > MAX_RECORD:
            raise StreamError(f"the record is over the limit of {MAX_RECORD >> 30} GiB")


def check_name(name: str) -> None:
    if not 1 <= len(name.encode(errors="surrogateescape")) <= MAX_NAME:
        raise StreamError(f"a name must have 1 to {MAX_NAME} bytes")


def check_counts(record: Record) -> None:
    if max(len(record.fields), len(record.arrays)) > MAX_ITEMS:
        raise StreamError(f"the record is over the limit of {MAX_ITEMS} fields or arrays")
