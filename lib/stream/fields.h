// The fields of a record that have a meaning.
#pragma once

#include "stream/record.h"

// A user's column is the field COLUMN_PREFIX + its name; a diagnostic is DIAG_PREFIX + its name.
#define COLUMN_PREFIX "column."
#define DIAG_PREFIX "diag."

// What follows prefix in the field's key, or NULL if the key does not start with it.
const char *field_suffix(const Field *field, const char *prefix);

// Why the shape failed, starting with the command's name; NULL if it has not.
const char *record_error(const Record *record);
// Makes an error record, which keeps its fields and has no arrays.
void record_fail(Record *record, const char *command, const char *message);

// A note stays in the record. A warning is also shown, by the command that adds it.
PRINTF_LIKE(2) void record_note(Record *record, const char *format, ...);
PRINTF_LIKE(2) void record_warn(Record *record, const char *format, ...);

// In the last `stage` field of command, the text that follows option ("" or the next option after
// a flag). NULL if that stage did not run or has no such option.
const char *record_stage_option(const Record *record, const char *command, const char *option);

void record_set_diag(Record *record, const char *name, double value);

// Names of columns match in any letter case. NULL if the record has no such column.
const char *record_column(const Record *record, const char *name);
void record_set_column(Record *record, const char *name, const char *value);

typedef enum { MAP_UNKNOWN, MAP_CONFORMAL, MAP_EQUAL_AREA } MapKind;

const char *map_kind_name(MapKind kind);
// False if text is not the name of a kind.
bool map_kind_parse(const char *text, MapKind *kind);
MapKind record_map_kind(const Record *record);
void record_set_map_kind(Record *record, MapKind kind);

// Whether the shape's file left open if it is this shape or its mirror image.
bool record_handedness_unknown(const Record *record);
void record_set_handedness_unknown(Record *record);
