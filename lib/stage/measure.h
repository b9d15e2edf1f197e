// Measuring a record's surface.
#pragma once

#include "mesh/measures.h"
#include "stream/record.h"

// Of its mesh, or else those that it kept, or else of the surface that its coefficients rebuild,
// which a note then says.
bool record_measure(Record *record, Measures *measures, Error *err);
// Stores those of the mesh. A surface that bounds no solid has none, which is no failure.
bool record_keep_measures(Record *record, const Mesh *mesh, Error *err);
