// The fields of a record that have a meaning.
#pragma once

#include "stream/record.h"

// A user's column is the field COLUMN_PREFIX + its name; a diagnostic is DIAG_PREFIX + its name.
#define COLUMN_PREFIX "column."
#define DIAG_PREFIX "diag."
// What a stage was asked to do.
#define SETTING_PREFIX "setting."

// The worst verdict of a shape's diagnostics, where a command has drawn it.
#define QUALITY_KEY "quality"

// What follows prefix in the field's key, or NULL if the key does not start with it.
const char *field_suffix(const Field *field, const char *prefix);

// Why the shape failed, starting with the command's name; NULL if it has not.
const char *record_error(const Record *record);
// Whether that happened before this command.
bool record_failed_earlier(const Record *record);
// Makes an error record, which keeps its fields and has no arrays.
void record_fail(Record *record, const char *command, const char *message);

// A note stays in the record. A warning means "look at this shape": the command that adds it shows
// it, and sh-diag counts it. record_tell adds a note that is shown, of what is no defect.
PRINTF_LIKE(4)
void record_add_message(Record *record, const char *key, bool shown, const char *format, ...);
#define record_note(record, ...) record_add_message(record, "note", false, __VA_ARGS__)
#define record_tell(record, ...) record_add_message(record, "note", true, __VA_ARGS__)
#define record_warn(record, ...) record_add_message(record, "warning", true, __VA_ARGS__)

void record_set_diag(Record *record, const char *name, double value);
// NAN if the record has none of that name.
double record_diag(const Record *record, const char *name);

// The fields that say which object of its file a shape is. Ends with NULL.
extern const char *const ORIGIN_COLUMNS[];

// One of the user's columns, or else of ORIGIN_COLUMNS. Names match in any letter case. NULL if the
// record has no such column.
const char *record_column(const Record *record, const char *name);
// The column that this field of the record fills, or NULL.
const char *record_field_column(const Record *record, const Field *field);
void record_set_column(Record *record, const char *name, const char *value);

#define UNKNOWN_MAP "unknown"
// As it is stored, whoever made the map. Names that differ only in letter case mean one map.
const char *record_map_name(const Record *record);

// Whether the shape's file left open if it is this shape or its mirror image.
bool record_handedness_unknown(const Record *record);
void record_set_handedness_unknown(Record *record);
