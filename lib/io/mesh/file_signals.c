#include "io/mesh/file_signals.h"

#include "stream/fields.h"
#include "stream/signals.h"

#include <stdio.h>

void file_signals_clear(FileSignals *signals) {
    for (int i = 0; i < signals->count; i++)
        buffer_clear(&signals->items[i].values);
}

static Buffer *pad(Buffer *values, size_t count) {
    while (values->size < count * sizeof(double) && !values->failed)
        buffer_add(values, &(double){NAN}, sizeof(double));
    return values;
}

// A comma or an equals sign would not let an option name the signal.
static void make_name(char plain[SIGNAL_NAME_SIZE], Word name) {
    enum { ROOM = SIGNAL_NAME_SIZE - 16 };
    snprintf(plain, SIGNAL_NAME_SIZE, "%.*s", (int)(name.length < ROOM ? name.length : ROOM),
             name.text);
    for (char *at = plain; (at = strpbrk(at, ",="));)
        *at = '_';
    if (!*plain)
        snprintf(plain, SIGNAL_NAME_SIZE, "data");
}

Buffer *file_signals_open(FileSignals *signals, Word name, size_t first) {
    FileSignal added = {0};
    make_name(added.name, name);
    size_t length = strlen(added.name);
    for (int i = 0, repeats = 1; i < signals->count; i++) {
        FileSignal *other = &signals->items[i];
        if (strcmp(other->name, added.name) != 0)
            continue;
        if (first > 0 && other->values.size <= first * sizeof(double)) // a later piece of the mesh
            return pad(&other->values, first);
        snprintf(added.name + length, sizeof added.name - length, "_%d", ++repeats);
    }
    signals->incomplete |= signals->count == MAX_FILE_SIGNALS;
    if (signals->count == MAX_FILE_SIGNALS)
        return NULL;
    signals->items[signals->count] = added;
    return pad(&signals->items[signals->count++].values, first);
}

void file_signals_read(FileSignals *signals, Word name, Values values, size_t components,
                       size_t first, size_t count) {
    Buffer *columns[MAX_FILE_SIGNALS];
    Values ahead = values;
    if (components > MAX_FILE_SIGNALS || !values_skip(&ahead, components * count)) {
        signals->incomplete = true;
        return;
    }
    for (size_t k = 0; k < components; k++) {
        char numbered[SIGNAL_NAME_SIZE];
        snprintf(numbered, sizeof numbered, "%.*s_%zu", WORD_SHOWN(name), k);
        columns[k] = file_signals_open(signals, components > 1 ? word_of(numbered) : name, first);
    }
    double value;
    for (size_t i = 0; i < components * count && values_next(&values, &value); i++)
        if (columns[i % components])
            buffer_add(columns[i % components], &value, sizeof value);
}

void record_take_signal(Record *record, const char *name, Buffer *values) {
    int count = record_array(record, "points")->rows;
    record_set_vertex_signal(record, name, buffer_release(pad(values, count), &record->pool),
                             count);
}

void file_signals_to_record(FileSignals *signals, Record *record) {
    for (int i = 0; i < signals->count && !record->no_memory; i++)
        record_take_signal(record, signals->items[i].name, &signals->items[i].values);
    if (signals->incomplete)
        record_note(record, "left out vertex data that is damaged, or beyond %d signals",
                    MAX_FILE_SIGNALS);
}
