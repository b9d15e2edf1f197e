"""Between DataFrames and the tables of formats/tables.md."""
from __future__ import annotations

import json
import math
import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

import pandas as pd

# These have their type even where every cell is empty.
TEXT_COLUMNS = {"label_name", "unit", "advice", "error", "map", "notes", "stratum"}
# The commands carry these as text, since a label may be a user's word or a union such as "1,2".
INDEX_COLUMNS = {"label", "frame", "a_label", "a_frame", "b_label", "b_frame"}

DOUBLE_DIGITS = 17


class Number(str):
    """The digits of a number in JSON, until its column's type is known."""


Row = list[tuple[str, Any]]


def parse_rows(lines: bytes) -> list[Row]:
    # Only a byte that is not UTF-8 is written as \u0080 or above. Python spells it as a surrogate.
    text = re.sub(r"(\\\\)|\\u00(?=[89a-f])", lambda found: found[1] or r"\udc", lines.decode())
    decoder = json.JSONDecoder(object_pairs_hook=list, parse_float=Number, parse_int=Number)
    return [decoder.decode(line) for line in text.split("\n")[:-1]]


def exceeds_double(number: str) -> bool:
    if len(number) <= DOUBLE_DIGITS and "e" not in number:
        return False
    digits = number.partition("e")[0].replace(".", "").lstrip("-0")
    return len(digits) > DOUBLE_DIGITS or bool(digits) and abs(float(number)) in (0, math.inf)


def to_column(name: str, cells: Sequence[Any]) -> pd.Series:
    given = [cell for cell in cells if cell is not None]
    whole = all(re.fullmatch(r"0|-?[1-9][0-9]{0,17}", cell) for cell in given)
    numbers = all(isinstance(cell, Number) for cell in given)
    convert: Any
    if whole and name in INDEX_COLUMNS:
        convert, dtype = int, "int64" if len(given) == len(cells) else "Int64"
    elif not numbers or (not given and name in TEXT_COLUMNS):
        convert, dtype = str, "object"
    elif whole and len(given) == len(cells):
        convert, dtype = int, "int64"
    elif any(map(exceeds_double, given)):
        convert, dtype = Decimal, "object"
    else:
        convert, dtype = float, "float64"
    return pd.Series([None if cell is None else convert(cell) for cell in cells], dtype=dtype)


def to_frame(rows: Sequence[Row]) -> pd.DataFrame:
    """Rows of several runs may differ in their columns; one that is new keeps its place."""
    if not rows:
        return pd.DataFrame()
    headers = list(dict.fromkeys(tuple(name for name, _ in row) for row in rows))
    names = list(headers[0])
    for header in headers[1:]:
        for before, name in zip(header, header[1:]):
            if name not in names:
                names.insert(names.index(before) + 1, name)
    if len(headers) > 1:
        by_name = [dict(row) for row in rows]
        rows = [[(name, cells.get(name)) for name in names] for cells in by_name]
    columns = [to_column(name, [row[k][1] for row in rows]) for k, name in enumerate(names)]
    return pd.DataFrame(dict(enumerate(columns))).set_axis(names, axis=1)


def escape(cell: object) -> str:
    if pd.isna(cell):
        return ""
    text = re.sub(r"^'", "''", str(cell))
    for character, escaped in ("\\", r"\\"), ("\t", r"\t"), ("\n", r"\n"), ("\r", r"\r"):
        text = text.replace(character, escaped)
    text = re.sub("[\udc80-\udcff]", lambda byte: rf"\x{ord(byte[0]) & 0xff:02x}", text)
    return '"' + text.replace('"', '""') + '"'


def encode(frame: pd.DataFrame) -> bytes:
    """As a table for a command to read. An index counts as a column if it has a name."""
    if any(frame.index.names):
        frame = frame.reset_index()
    rows = [frame.columns, *frame.itertuples(index=False, name=None)]
    return "".join("\t".join(map(escape, row)) + "\n" for row in rows).encode()
