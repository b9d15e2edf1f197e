// Signals: named numbers on the surface, first at its vertices and then as coefficients.
#pragma once

#include "harm/coef.h"
#include "mesh/mesh.h"
#include "stream/record.h"

// Before a signal's name: in its vertex array, and in the columns of tables.
#define SIGNAL_PREFIX "signal."
// The signal that needs no file: the mean curvature, which is 1 / r on a sphere.
#define CURVATURE "curvature"

// Whether a table's column has that prefix, in any letter case, and a name after it.
bool column_is_signal(const char *heading);

// The name of the signal whose vertex values these are, or NULL.
const char *array_signal_name(const Array *array);
// A view of the values, of which missing ones are NaN; NULL if the mesh has no such signal.
double *record_vertex_signal(const Record *record, const char *name);
// The values must be in the record's pool.
void record_set_vertex_signal(Record *record, const char *name, double *values, int count);

// The name of the index-th signal that has coefficients, or NULL past the last.
const char *record_signal_name(const Record *record, int index);
// A copy in pool, of MODEL_SIGNAL. Fails if the record lacks it, or if the shape's coefficients
// are no longer those beside which it was stored.
bool record_get_signal(const Record *record, const char *name, Coef *coef, Pool *pool, Error *err);
// Stores a copy, and declares that all signals belong to the shape's coefficients as they are now.
void record_set_signal(Record *record, const char *name, const Coef *coef);
// Of their coefficients.
void record_drop_signals(Record *record);

typedef struct {
    int count;
    const char **names;
    Coef *coefs;
} Signals;

// A stage that turns or mirrors a shape gets all signals first, and sets them after the shape.
bool record_get_signals(const Record *record, Signals *signals, Pool *pool, Error *err);
void record_set_signals(Record *record, const Signals *signals);

// A stage that changes only the size or the notation asks first, and renews the match if it held.
bool record_signals_match(const Record *record);
void record_renew_signals(Record *record);

// Over the surface by area, where the signal was not missing; the spread is a standard deviation.
typedef struct {
    double mean, spread;
} SignalSummary;

// False if the record does not say, as when its coefficients come from a table.
bool record_get_signal_summary(const Record *record, const char *name, SignalSummary *summary);
void record_set_signal_summary(Record *record, const char *name, SignalSummary summary);

// What a signal is multiplied by when the shape's lengths are. Only the curvature's unit is known.
double signal_factor(const char *name, double length_factor);
// Call one of these before the shape is multiplied by factor, or scaled.
bool record_resize_curvature(Record *record, double factor, Error *err);
bool record_scale_curvature(Record *record, Model model, Scale scale, Error *err);
