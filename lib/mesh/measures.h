// What a closed surface measures as a solid. shinv-features(7) defines each.
#pragma once

#include "mesh/mesh.h"

typedef enum {
    MEASURE_VOLUME,
    MEASURE_AREA,
    MEASURE_SPHERICITY,
    MEASURE_SOLIDITY,
    MEASURE_AXES,
    MEASURE_CENTROID = MEASURE_AXES + 3,
    // Those from here on serve the features alone.
    MEASURE_CONVEXITY = MEASURE_CENTROID + 3,
    MEASURE_OFFSET,
    MEASURE_SKEWNESS = MEASURE_OFFSET + 3,
    MEASURE_KURTOSIS = MEASURE_SKEWNESS + 3, // the upper triangle, by rows
    MEASURE_COUNT = MEASURE_KURTOSIS + 6,
    LISTED_MEASURES = MEASURE_CONVEXITY
} Measure;

// No other changes with a motion or in a mirror.
static inline bool measure_is_of_place(Measure measure) {
    return measure >= MEASURE_CENTROID && measure < MEASURE_CENTROID + 3;
}

typedef struct {
    const char *name;
    int degree; // the power of length
} MeasureKind;

extern const MeasureKind MEASURE_KINDS[MEASURE_COUNT];

typedef struct {
    double of[MEASURE_COUNT];
} Measures;

// Exact for the polyhedron. Fails if it encloses no volume.
bool mesh_measure(Measures *measures, const Mesh *mesh, Error *err);
// As if every coordinate were multiplied by factor, which is negative for the mirror image.
void measures_multiply(Measures *measures, double factor);
