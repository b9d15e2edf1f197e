// The branch and bound behind orbit.h, on the `unit` parts of two shapes.
// Cells that cannot hold the best rotation are dropped, and the rest are split. Newton's method
// climbs from the highest, and the search ends when the basins of its peaks hold all that is left.
#pragma once

#include "orbit/cells.h"
#include "orbit/distance.h"
#include "orbit/polish.h"

enum { MAX_PEAKS = 64 };

typedef struct {
    Quaternion start, top;
    double basin;
} Climbed;

struct OrbitSearch {
    Wigner wigner;
    Cells cells;
    Coef scratch[POLISH_SCRATCH_COUNT];
    OrbitShape own_a, own_b;
    // The pair in hand. Its more nearly axial shape stays `fixed`, and `moved` is the other.
    const OrbitShape *fixed, *moved;
    Coef moved_off_axis;
    Curvature curvature;
    Climbed climbed[MAX_PEAKS];
    int climb_count;
    Peak best;
    double least_square; // a lower bound on best.residual^2, over all rotations
    bool capped;
};

// Forgets the last pair. `best` is then the pose that the shapes have, with no residual yet.
void search_take_pair(OrbitSearch *search, const OrbitShape *a, const OrbitShape *b);
// The turn of the sphere from the moved shape's own coefficients to moved_off_axis.
Quaternion search_moved_pose(const OrbitSearch *search);

// Both improve `best`. The second ignores correlations below `least`, and raises least_square.
void search_climb(OrbitSearch *search, Quaternion start);
bool search_globally(OrbitSearch *search, OrbitEffort effort, double least, Error *err);
