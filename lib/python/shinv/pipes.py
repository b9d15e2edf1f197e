"""run and describe: from the user's data through the commands to records or a DataFrame."""
from __future__ import annotations

import io
import re
import warnings
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from . import inputs, table, writer
from .errors import ShinvWarning, UsageError
from .process import execute
from .reader import read
from .stage import Spelled, Stage, normalize

SHOWN_REPEATS = 5  # as the commands do


def run(data: Any, *stages: Spelled) -> Any:
    """Runs a pipe, as in run(files, "confmap", "center", ("coef", {"L": 12})).

    data is files, or records and meshes, or one label array, as for `describe`. The result is a
    list of records, or a DataFrame if the last stage prints a table. Any other output, such as a
    picture, comes as bytes, and None if there is none.
    """
    if not stages:
        raise UsageError('run needs a stage after its data, as in run(files, "confmap")')
    pipe = [Stage.parse(stage) for stage in stages]
    if pipe[0].command == "plot" and isinstance(data, pd.DataFrame) and "path" not in data:
        source = inputs.Input("files", chunks=[table.encode(data)])
    else:
        source = inputs.gather_one(data)
    pipe[0].options = source.options | pipe[0].options
    calls = [stage.call(source.paths if stage is pipe[0] else (), last=stage is pipe[-1])
             for stage in pipe]
    output, messages = execute(calls, source.chunks)
    warn(messages)
    if pipe[-1].prints_table():
        return table.to_frame(table.parse_rows(output))
    return list(read(io.BytesIO(output))) if output.startswith(writer.HEADER) else output or None


def describe(data: Any = None, spacing: float | Sequence[float] | None = None,
             **options: Any) -> pd.DataFrame:
    """The table of sh-describe: a row for each shape, a failed one too.

    data is a path, a Record, a mesh as (points, faces) with points in x, y, z order, or a label
    array in z, y, x order; or a list of those, or a dict that names them; or a DataFrame with a
    column `path`. An array has a row for each label, unless each=False.

    spacing is the size of a voxel in z, y, x order, for a file too. The options are those of
    sh-describe, as in L=8, min_voxels=50, label=[17, 53] or unit="um". An array does not say if
    it is the mirror image of the specimen: handedness="right" or "left" does.
    signal={"gfp": image} adds the columns of a signal, from a path or an array.
    """
    stage = Stage("describe", [], normalize(options | {"spacing": to_xyz(spacing)}))
    if not stage.prints_table():
        raise UsageError("describe gives a table: for other output, use run")
    if data is None and "from" not in stage.options:
        raise UsageError("describe needs data, or a table of files in from_")
    rows: list[table.Row] = []
    messages: list[str] = []
    one_run = stage.options.keys() & {"save", "from", "name"}
    for source in [inputs.gather_one(data)] if one_run else inputs.gather(data):
        if source.kind == "records" and spacing is not None:
            raise UsageError("spacing is for voxels: scale the points of a mesh instead")
        each = {"each": True} if source.kind == "array" and "each" not in options else {}
        call = replace(stage, options=source.options | each | stage.options).call(source.paths)
        output, said = execute([call], source.chunks)
        rows += table.parse_rows(output)
        messages += said
    warn(message.replace("--spacing X,Y,Z", "spacing=(z, y, x)") for message in messages)
    return table.to_frame(rows) if rows else empty_table(stage.options)


def to_xyz(spacing: Any) -> str | None:
    """The command's --spacing, from sizes in z, y, x order."""
    if spacing is None:
        return None
    sizes = np.atleast_1d(spacing)
    if sizes.dtype.kind not in "iuf" or sizes.shape not in [(1,), (3,)]:
        raise UsageError(f"spacing is one number, or three in z, y, x order, not {spacing!r}")
    return ",".join(repr(float(size)) for size in sizes[::-1])


def empty_table(options: Mapping[str, Any]) -> pd.DataFrame:
    """sh-describe's columns under those options. JSON names them only in a row."""
    points = np.vstack([np.diag([1.3, 1.1, 0.9]), -np.diag([1.2, 1.0, 0.8])])
    faces = [[0, 1, 2], [1, 3, 2], [3, 4, 2], [4, 0, 2], [1, 0, 5], [3, 1, 5], [4, 3, 5], [0, 4, 5]]
    deciding = {name: options[name] for name in options.keys() & {"set", "L", "model", "scale"}}
    octahedron = inputs.as_record((points, faces), "octahedron", False)
    output, _ = execute([Stage("describe", [], deciding).call()], writer.encode([octahedron]))
    return table.to_frame(table.parse_rows(output)).iloc[:0]


def warn(messages: Iterable[str]) -> None:
    """A command counts its own repeats. Here those of several runs are counted."""
    alike = defaultdict(list)
    for message in messages:
        without_name_and_numbers = re.sub(r"^(\S+) .*?: |\d+", r"\1", message)
        alike[without_name_and_numbers].append(message)
    for group in alike.values():
        lines = list(dict.fromkeys(group))[:SHOWN_REPEATS]
        if len(group) > len(lines):
            lines.append(f"and {len(group) - len(lines)} more like this")
        warnings.warn("\n".join(lines), ShinvWarning, stacklevel=3)
