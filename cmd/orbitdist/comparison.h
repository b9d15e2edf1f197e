// The shapes that sh-orbitdist compares, read and made ready, and the distance between two of them.
#pragma once

#include "cmd/common/cli.h"
#include "invariant/chart.h"
#include "io/table/user_columns.h"
#include "orbit/distance.h"

typedef enum { METRIC_ORBIT, METRIC_GAUGED, METRIC_LOG } DistanceKind;

typedef struct {
    Model model;
    int scale, metric; // a Scale and a DistanceKind
    InvariantSet set;  // of the metrics other than METRIC_ORBIT
    bool mirror, either_hand, certify, rotation;
    const char *against, *signal; // may be NULL
    double weight;                // of the signal
} ComparisonSettings;

typedef struct {
    const char *name;
    bool failed;
    UserCells cells;
    Coef coef, signal; // as read; a prepared signal is cut to the degree, and may be mirrored
    union {
        OrbitShape shape;
        ChartPoint point;
    };
} ComparedShape;

typedef struct {
    ComparedShape *items;
    size_t count;
    const UserColumns *columns;
} ShapeList;

typedef struct {
    OrbitSearch *search;
    size_t capped; // searches that reached the cap on the work
    Pool pool;
} Worker;

// Start with `Comparison comparison = {&cli, &settings};`.
typedef struct {
    Cli *cli;
    const ComparisonSettings *settings;
    ShapeList a, b;   // b is --against, or else a again; --mirror has been applied to it
    ShapeList images; // with --either-hand, the mirror images of b
    UserColumns own_columns, against_columns;
    int degree;
    Worker *workers; // one for each thread
    Pool pool;
} Comparison;

// False if nothing can be compared. Every failure is reported.
bool comparison_load(Comparison *comparison);
// Warns of capped searches, and frees everything.
void comparison_finish(Comparison *comparison);

typedef struct {
    OrbitMatch orbit;
    bool mirrored; // --either-hand took the mirror image of b
} PairMatch;

// Of two shapes that have not failed. A distance above ceiling may come out infinite, and is never
// certified. Only METRIC_ORBIT gives rotations.
bool comparison_measure(PairMatch *match, const Comparison *comparison, size_t a, size_t b,
                        double ceiling, int thread, Error *err);
// How far apart the signals of a pair are in that match, in their own unit.
bool comparison_signal_distance(double *distance, const Comparison *comparison, size_t a, size_t b,
                                const PairMatch *match, Error *err);
// A lower bound that costs next to nothing.
double comparison_bound(const Comparison *comparison, size_t a, size_t b);
// How many pairs take about a millisecond.
size_t comparison_grain(const Comparison *comparison);
