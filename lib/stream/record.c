#include "stream/record.h"

#include "base/number.h"

#include <math.h>
#include <string.h>

const char *domain_name(Domain domain) {
    static const char *const names[] = {"vertex", "face", "sample", "record"};
    return names[domain];
}

const char *array_type_name(ArrayType type) {
    static const char *const names[] = {"f64", "i32", "decimal"};
    return names[type];
}

static char *keep_text(Record *record, const char *text) {
    char *copy = pool_text(&record->pool, text, strlen(text));
    record->no_memory |= !copy;
    return copy;
}

// Room for one more item. Lists have 8 places, and double when a power of two is full.
static void *make_room(Record *record, void *items, int count, size_t size) {
    if (items && (count < 8 || (count & (count - 1)) != 0))
        return items;
    items = pool_resize(&record->pool, items, count < 8 ? 8 : 2 * (size_t)count, size);
    record->no_memory |= !items;
    return items;
}

void record_set_name(Record *record, const char *name) {
    const char *copy = keep_text(record, name);
    record->name = copy ? copy : "unnamed";
}

void record_copy_fields(Record *record, const Record *source) {
    record->no_memory |= source->no_memory;
    for (int i = 0; i < source->field_count; i++) {
        record_add(record, source->fields[i].key, source->fields[i].value);
        if (record->no_memory)
            return;
        record->fields[record->field_count - 1].inherited = source->fields[i].inherited;
        record->fields[record->field_count - 1].shown = source->fields[i].shown;
    }
}

void record_clear(Record *record) {
    pool_clear(&record->pool);
    *record = (Record){0};
}

static Field *find_field(const Record *record, const char *key) {
    for (int i = record->field_count; i-- > 0;)
        if (strcmp(record->fields[i].key, key) == 0)
            return &record->fields[i];
    return NULL;
}

const char *record_get(const Record *record, const char *key) {
    const Field *field = find_field(record, key);
    return field ? field->value : NULL;
}

void record_set(Record *record, const char *key, const char *value) {
    record_unset(record, key);
    record_add(record, key, value);
}

void record_add(Record *record, const char *key, const char *value) {
    Field *fields = make_room(record, record->fields, record->field_count, sizeof *fields);
    if (!fields)
        return;
    record->fields = fields;
    Field field = {keep_text(record, key), keep_text(record, value), false, false};
    if (field.key && field.value)
        fields[record->field_count++] = field;
}

void record_unset(Record *record, const char *key) {
    int kept = 0;
    for (int i = 0; i < record->field_count; i++)
        if (strcmp(record->fields[i].key, key) != 0)
            record->fields[kept++] = record->fields[i];
    record->field_count = kept;
}

bool record_get_numbers(const Record *record, const char *key, double *values, int count) {
    const char *at = record_get(record, key);
    if (!at)
        return false;
    const char *end = at + strlen(at);
    for (int i = 0; i < count; i++) {
        at = number_parse(at + strspn(at, " \t"), end, &values[i]);
        if (!at || !isfinite(values[i]))
            return false;
    }
    return at + strspn(at, " \t") == end;
}

void record_set_numbers(Record *record, const char *key, const double *values, int count) {
    SCOPED_BUFFER(text);
    for (int i = 0; i < count; i++) {
        buffer_char(text, ' ');
        buffer_number(text, values[i]);
    }
    record->no_memory |= text->failed;
    record_set(record, key, text->size > 0 ? text->data + 1 : "");
}

void record_set_number(Record *record, const char *key, double value) {
    record_set_numbers(record, key, &value, 1);
}

const Array *record_array(const Record *record, const char *name) {
    for (int i = 0; i < record->array_count; i++)
        if (strcmp(record->arrays[i].name, name) == 0)
            return &record->arrays[i];
    return NULL;
}

const Array *record_checked_array(const Record *record, const char *name, Domain domain,
                                  ArrayType type, int columns, Error *err) {
    const Array *array = record_array(record, name);
    if (!array || array->domain != domain || array->type != type || array->columns != columns) {
        error_set(err, ERROR_OTHER,
                  "the record needs a %s array \"%s\" of type %s with %d column%s",
                  domain_name(domain), name, array_type_name(type), columns, plural(columns));
        return NULL;
    }
    const double *values = array->data;
    for (size_t i = 0; type == TYPE_F64 && i < (size_t)array->rows * columns; i++) {
        if (!isfinite(values[i])) {
            error_set(err, ERROR_OTHER, "row %zu of the array \"%s\" is NaN or infinite",
                      i / columns, name);
            return NULL;
        }
    }
    return array;
}

void record_put_array(Record *record, Array array) {
    const Array *old = record_array(record, array.name);
    if (old) {
        record->arrays[old - record->arrays] = array;
        return;
    }
    Array *arrays = make_room(record, record->arrays, record->array_count, sizeof *arrays);
    if (!arrays)
        return;
    record->arrays = arrays;
    arrays[record->array_count++] = array;
}

void record_drop_array(Record *record, const char *name) {
    int kept = 0;
    for (int i = 0; i < record->array_count; i++)
        if (strcmp(record->arrays[i].name, name) != 0)
            record->arrays[kept++] = record->arrays[i];
    record->array_count = kept;
}

Record *record_list_add(RecordList *list, const char *name) {
    if (list->count == list->capacity) {
        Record *items = POOL_RESIZE(&list->pool, Record, list->items, 2 * list->capacity + 4);
        if (!items)
            return NULL;
        list->items = items;
        list->capacity = 2 * list->capacity + 4;
    }
    Record *record = &list->items[list->count++];
    *record = (Record){0};
    if (name)
        record_set_name(record, name);
    return record->no_memory ? NULL : record;
}

bool record_list_take(RecordList *list, Record *record) {
    Record *place = record_list_add(list, NULL);
    if (place) {
        *place = *record;
        *record = (Record){0};
    }
    return place != NULL;
}

void record_list_clear(RecordList *list) {
    for (size_t i = 0; i < list->count; i++)
        record_clear(&list->items[i]);
    pool_clear(&list->pool);
    *list = (RecordList){0};
}
