"""Comparing a table with the one that the release wrote."""
import csv
import json

# Columns of prose. They must be there, but may say anything.
PROSE = {"advice", "error", "notes"}
# A long table has one of these columns, and may gain rows with new values in it.
KEYS = ("diagnostic", "invariant", "test")


def read(path):
    """The names of the columns, and the rows as dicts. JSON keeps its types."""
    lines = path.read_text().splitlines()
    if path.suffix == ".jsonl":
        rows = [json.loads(line) for line in lines]
        return list(rows[0]) if rows else [], rows
    reader = csv.DictReader(lines, delimiter="\t")
    rows = list(reader)
    return reader.fieldnames or [], rows


def number(cell):
    try:
        return float(cell)
    except (TypeError, ValueError):
        return None


def same_cell(old, new, allowance):
    """allowance is the absolute one for a number, or None if the cell may hold anything."""
    if allowance is None:
        return True
    if isinstance(old, str) != isinstance(new, str):
        return False
    if number(old) is None or number(new) is None:
        return old == new
    return abs(number(old) - number(new)) <= allowance


def differences(stored, found, allowance):
    """What breaks the promise, as a list of sentences. stored and found are as `read` gives them,
    and allowance(row, column) is asked about each stored cell."""
    (columns, rows), (new_columns, new_rows) = stored, found
    # A wide table closes with its prose, so its new values come before that.
    fixed = list(columns)
    while fixed[-1] in PROSE and "diagnostic" not in columns and columns[-1] == "error":
        fixed.pop()
    closing = [column for column in new_columns if column in columns[len(fixed):]]
    if new_columns[:len(fixed)] + closing != columns:
        return [f"the columns are {new_columns}, not {columns}"]

    for key in set(KEYS) & set(columns):
        known = {row[key] for row in rows}
        new_rows = [row for row in new_rows if row[key] in known]
    if len(new_rows) != len(rows):
        return [f"there are {len(new_rows)} rows, not {len(rows)}"]

    return [f"row {index}, {column}: {new[column]!r}, not {old[column]!r}"
            for index, (old, new) in enumerate(zip(rows, new_rows), 1)
            for column in columns if column not in PROSE
            and not same_cell(old[column], new[column], allowance(old, column))]
