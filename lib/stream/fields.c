#include "stream/fields.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { MAX_MESSAGE = sizeof(Error) + 64, MAX_DIAG_KEY = 128 };

const char *field_suffix(const Field *field, const char *prefix) {
    size_t length = strlen(prefix);
    return strncmp(field->key, prefix, length) == 0 ? field->key + length : NULL;
}

const char *record_error(const Record *record) {
    const char *message = record_get(record, "error");
    return message || !record->no_memory ? message : "out of memory";
}

bool record_failed_earlier(const Record *record) {
    for (int i = record->field_count; i-- > 0;)
        if (strcmp(record->fields[i].key, "error") == 0)
            return record->fields[i].inherited;
    return false;
}

void record_fail(Record *record, const char *command, const char *message) {
    char text[MAX_MESSAGE];
    snprintf(text, sizeof text, "%s: %s", command, message);
    record->array_count = 0;
    record_set(record, "error", text);
}

void record_add_message(Record *record, const char *key, bool shown, const char *format, ...) {
    char text[MAX_MESSAGE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    record_add(record, key, text);
    if (!record->no_memory)
        record->fields[record->field_count - 1].shown = shown;
}

void record_set_diag(Record *record, const char *name, double value) {
    char key[MAX_DIAG_KEY];
    snprintf(key, sizeof key, DIAG_PREFIX "%s", name);
    record_set_number(record, key, value);
}

double record_diag(const Record *record, const char *name) {
    char key[MAX_DIAG_KEY];
    double value;
    snprintf(key, sizeof key, DIAG_PREFIX "%s", name);
    return record_get_numbers(record, key, &value, 1) ? value : NAN;
}

static const Field *find_column(const Record *record, const char *name) {
    for (int i = record->field_count; i-- > 0;) {
        const char *column = field_suffix(&record->fields[i], COLUMN_PREFIX);
        if (column && strcasecmp(column, name) == 0)
            return &record->fields[i];
    }
    return NULL;
}

const char *const ORIGIN_COLUMNS[] = {"label", "label_name", "frame", NULL};

static const char *find_origin_column(const char *name) {
    const char *const *column = ORIGIN_COLUMNS;
    while (*column && strcasecmp(*column, name) != 0)
        column++;
    return *column;
}

const char *record_column(const Record *record, const char *name) {
    const Field *field = find_column(record, name);
    if (field)
        return field->value;
    const char *key = find_origin_column(name);
    return key ? record_get(record, key) : NULL;
}

const char *record_field_column(const Record *record, const Field *field) {
    const char *origin = find_origin_column(field->key);
    if (origin)
        return find_column(record, origin) ? NULL : origin;
    return field_suffix(field, COLUMN_PREFIX);
}

void record_set_column(Record *record, const char *name, const char *value) {
    const Field *old = find_column(record, name);
    const char *key = old ? old->key : pool_printf(&record->pool, COLUMN_PREFIX "%s", name);
    if (key)
        record_set(record, key, value);
    else
        record->no_memory = true;
}

const char *record_map_name(const Record *record) {
    const char *name = record_get(record, "map");
    return name && *name ? name : UNKNOWN_MAP;
}

bool record_handedness_unknown(const Record *record) {
    const char *text = record_get(record, "handedness");
    return text && strcmp(text, "unknown") == 0;
}

void record_set_handedness_unknown(Record *record) {
    record_set(record, "handedness", "unknown");
}
