// The measures that a record keeps of its surface once the mesh is gone.
#pragma once

#include "mesh/measures.h"
#include "stream/record.h"

#define MEASURE_PREFIX "measure."

// False unless the record has them all.
bool record_get_measures(const Record *record, Measures *measures);
void record_set_measures(Record *record, const Measures *measures);
void record_drop_measures(Record *record);
// Applies measures_multiply to those that it has.
void record_multiply_measures(Record *record, double factor);
