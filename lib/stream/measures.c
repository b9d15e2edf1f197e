#include "stream/measures.h"

#include <stdio.h>

typedef struct {
    char text[32];
} Key;

static Key key_of(Measure measure) {
    Key key;
    snprintf(key.text, sizeof key.text, MEASURE_PREFIX "%s", MEASURE_KINDS[measure].name);
    return key;
}

bool record_get_measures(const Record *record, Measures *measures) {
    for (Measure m = 0; m < MEASURE_COUNT; m++)
        if (!record_get_numbers(record, key_of(m).text, &measures->of[m], 1))
            return false;
    return true;
}

void record_set_measures(Record *record, const Measures *measures) {
    for (Measure m = 0; m < MEASURE_COUNT; m++)
        record_set_number(record, key_of(m).text, measures->of[m]);
}

void record_drop_measures(Record *record) {
    for (Measure m = 0; m < MEASURE_COUNT; m++)
        record_unset(record, key_of(m).text);
}

void record_multiply_measures(Record *record, double factor) {
    Measures measures;
    if (!record_get_measures(record, &measures))
        return;
    measures_multiply(&measures, factor);
    record_set_measures(record, &measures);
}
