// Units of length.
#pragma once

// Every one is a row of one table, so they compare with ==. NULL is a unit that is not known.
typedef const struct UnitRow {
    const char *name;
    double picometres;
    const char *spellings; // as files have them, between bars
} * Unit;

// It ends with an empty row.
extern const struct UnitRow UNITS[];

// By its name alone, which may be NULL.
Unit unit_named(const char *name);
// What takes a length from one unit to the other; 1 if either is not known.
double unit_factor(Unit from, Unit to);
