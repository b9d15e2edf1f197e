// The vertex data of a mesh file, as its reader finds it. The surface does not depend on it, so
// what cannot be read is left out, with a note.
#pragma once

#include "io/mesh/values.h"
#include "stream/record.h"

enum { MAX_FILE_SIGNALS = 100, SIGNAL_NAME_SIZE = 128 };

typedef struct {
    char name[SIGNAL_NAME_SIZE];
    Buffer values; // of double
} FileSignal;

// Zero-initialize to start.
typedef struct {
    FileSignal items[MAX_FILE_SIGNALS];
    int count;
    bool incomplete;
} FileSignals;

void file_signals_clear(FileSignals *signals);

// Where the values of that name go, from vertex `first` on. NULL if there are too many signals.
Buffer *file_signals_open(FileSignals *signals, Word name, size_t first);
// Takes `count` rows of an array. Each of several components is a signal: NAME_0, NAME_1 and so on.
void file_signals_read(FileSignals *signals, Word name, Values values, size_t components,
                       size_t first, size_t count);

// Empties `values` into a signal of the record's mesh. Any further vertices get NaN.
void record_take_signal(Record *record, const char *name, Buffer *values);
void file_signals_to_record(FileSignals *signals, Record *record);
