// One shape as the stream holds it: a name, text fields and arrays. See formats/shs.md.
#pragma once

#include "base/buffer.h"

typedef struct {
    const char *key, *value;
    bool inherited; // it came from a stream, so an earlier command has reported it
    bool shown;     // a note or warning that this command is to print
} Field;

typedef enum { DOMAIN_VERTEX, DOMAIN_FACE, DOMAIN_SAMPLE, DOMAIN_RECORD } Domain;
// The data is double, int, or `const char *` for numbers with more digits than a double has.
typedef enum { TYPE_F64, TYPE_I32, TYPE_DECIMAL } ArrayType;

const char *domain_name(Domain domain);
const char *array_type_name(ArrayType type);

typedef struct {
    const char *name;
    Domain domain;
    ArrayType type;
    int rows, columns;
    void *data; // by rows, in the record's pool
} Array;

static inline size_t array_item_size(ArrayType type) {
    return type == TYPE_F64 ? sizeof(double) : type == TYPE_I32 ? sizeof(int) : sizeof(char *);
}

// Zero-initialize to start; it may be moved by assignment. When memory runs out in a function that
// returns nothing, `no_memory` is set, and the record loop fails the shape.
typedef struct {
    const char *name;
    Field *fields;
    Array *arrays;
    int field_count, array_count;
    bool no_memory;
    Pool pool;
} Record;

void record_set_name(Record *record, const char *name);
// Copies the fields, not the name or the arrays.
void record_copy_fields(Record *record, const Record *source);
void record_clear(Record *record);

static inline bool record_ok(const Record *record, Error *err) {
    return !record->no_memory || out_of_memory(err);
}

// The last value of key, or NULL.
const char *record_get(const Record *record, const char *key);
// Replaces any earlier value.
void record_set(Record *record, const char *key, const char *value);
// Keeps earlier values, for the keys that repeat.
void record_add(Record *record, const char *key, const char *value);
void record_unset(Record *record, const char *key);
// False unless the value is exactly count finite numbers.
bool record_get_numbers(const Record *record, const char *key, double *values, int count);
void record_set_numbers(Record *record, const char *key, const double *values, int count);
void record_set_number(Record *record, const char *key, double value);

// NULL if there is none. The pointer lasts until an array is added or dropped.
const Array *record_array(const Record *record, const char *name);
// The array of that name, if it is there, has that domain, type and number of columns, and holds
// only finite numbers. Otherwise NULL, with the reason.
const Array *record_checked_array(const Record *record, const char *name, Domain domain,
                                  ArrayType type, int columns, Error *err);
// Adds or replaces an array. Its data must be in the record's pool, and its name must outlive it.
void record_put_array(Record *record, Array array);
void record_drop_array(Record *record, const char *name);

// Records in order. Zero-initialize to start.
typedef struct {
    Record *items;
    size_t count, capacity;
    Pool pool;
} RecordList;

// Adds an empty record, which lasts until the next addition. NULL if memory runs out.
Record *record_list_add(RecordList *list, const char *name);
// Moves a record to the end of the list, and leaves it zeroed. False if memory runs out.
bool record_list_take(RecordList *list, Record *record);
void record_list_clear(RecordList *list);
