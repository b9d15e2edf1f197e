"""What the user hands over, as the operands and the standard input of a command."""
from __future__ import annotations

import itertools
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from numbers import Number
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from . import writer
from .errors import UsageError
from .record import Record

Kind = Literal["files", "records", "array"]


@dataclass
class Input:
    """As much as one run of a command can take."""
    kind: Kind
    paths: Sequence[str] = ()
    chunks: Iterable[bytes] = ()
    options: dict[str, Any] = field(default_factory=dict)


def is_path(item: object) -> bool:
    return isinstance(item, (str, bytes, os.PathLike))


def is_matrix(item: Any) -> bool:
    if isinstance(item, (list, tuple)):
        row = item[0] if item else None
        return isinstance(row, (list, tuple, np.ndarray)) and all(
            isinstance(cell, Number) for cell in row)
    return getattr(item, "ndim", 0) == 2


def is_mesh(item: object) -> bool:
    return isinstance(item, (tuple, list)) and len(item) == 2 and all(map(is_matrix, item))


def is_array(item: Any) -> bool:
    """Of NumPy, or anything that it can convert; but an array of paths or meshes is a list."""
    return hasattr(item, "__array__") and getattr(item.dtype, "kind", "f") not in "OSU"


def kind_of(item: object) -> Kind | None:
    if is_path(item):
        return "files"
    if isinstance(item, Record) or is_mesh(item):
        return "records"
    return "array" if is_array(item) else None


def as_record(item: Any, name: str, rename: bool) -> Record:
    if not isinstance(item, Record):
        points, faces = np.asarray(item[0], float), np.asarray(item[1])
        if points.shape[1] != 3 or faces.shape[1] != 3 or faces.dtype.kind not in "iu":
            raise UsageError("a mesh is (points, faces): n x 3 coordinates and m x 3 integers, "
                             f"not {points.shape} and {faces.shape} of {faces.dtype}")
        return Record(name, arrays={"points": points, "faces": faces})
    return Record(name, item.fields, item.arrays, item.domains) if rename else item


def as_voxels(item: Any) -> NDArray[Any]:
    voxels = np.asarray(item)
    if voxels.dtype.kind not in "biuf":
        raise UsageError(f"a label array holds whole numbers, not {voxels.dtype}")
    if isinstance(item, np.ma.MaskedArray):
        voxels = np.where(item.mask, 0, voxels)
    if voxels.ndim < 3 or voxels.size == 0:
        raise UsageError(f"a label array has the axes z, y, x, not the shape {voxels.shape}; "
                         "a mesh is a pair (points, faces)")
    return voxels


def encode_npy(voxels: NDArray[Any]) -> Iterator[bytes]:
    """Slice by slice, so that the array is never copied whole, however it lies in memory."""
    header = f"{{'descr': {voxels.dtype.str!r}, 'fortran_order': False, 'shape': {voxels.shape}}}\n"
    yield b"\x93NUMPY\1\0" + len(header).to_bytes(2, "little") + header.encode()
    for index in np.ndindex(voxels.shape[:-2]):
        yield voxels[index].tobytes()


def named_items(data: Any) -> Iterable[tuple[Any, Any]]:
    if isinstance(data, Mapping):
        return data.items()
    if kind := kind_of(data):
        return [("array" if kind == "array" else "mesh", data)]
    return enumerate(data if isinstance(data, Iterable) else [data])


def gather(data: Any) -> Iterator[Input]:
    """Lazily, and in order. Use up each input before taking the next."""
    if data is None or isinstance(data, pd.DataFrame):
        yield Input("files", options={} if data is None else {"from": data})
        return
    rename = isinstance(data, Mapping)
    for kind, items in itertools.groupby(named_items(data), lambda pair: kind_of(pair[1])):
        if kind == "records":
            records = (as_record(item, str(name), rename) for name, item in items)
            yield Input(kind, chunks=writer.encode(records))
        elif kind == "array":
            for name, item in items:
                yield Input(kind, chunks=encode_npy(as_voxels(item)), options={"name": str(name)})
        elif kind == "files" and rename:
            for name, path in items:
                yield Input(kind, [os.fsdecode(path)], options={"name": str(name)})
        elif kind == "files":
            yield Input(kind, [os.fsdecode(path) for _, path in items])
        else:
            raise UsageError("a shape is a path, a Record, a pair (points, faces) or a label "
                             f"array, not {type(next(items)[1]).__name__}")


def gather_one(data: Any) -> Input:
    """For one run of a command, which has one standard input."""
    def refuse_more() -> None:
        if next(sources, None):
            raise UsageError("this takes files, or meshes and records, or one array: call it for "
                             "each, and join the results")

    def then_refuse_more(chunks: Iterable[bytes]) -> Iterator[bytes]:
        yield from chunks
        refuse_more()

    sources = gather(data)
    first = next(sources, Input("records", chunks=writer.encode([])))
    if first.kind == "records":  # what follows them is known only once they are sent
        return replace(first, chunks=then_refuse_more(first.chunks))
    refuse_more()
    return first
