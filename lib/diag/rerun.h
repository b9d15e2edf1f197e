// Diagnostic (v) and its kin: the pipeline run again, on a copy or on a finer mesh.
#pragma once

#include "harm/coef.h"
#include "stage/stages.h"

// Each fills an empty record with coefficients. It borrows arrays from the mesh or the map.

// Expands the centred map again. The low-stretch map is first relaxed on from where it is.
bool rerun_map(Record *again, const SphereMap *map, Recipe recipe, Error *err);
// Maps and expands a mesh.
bool rerun_mesh(Record *again, const Mesh *mesh, Recipe recipe, Error *err);
// Moves and renumbers the mesh at random, and maps it afresh from another pole. Another program's
// map cannot be made again, so it is carried along, moved by a Moebius map and centred. Nor
// can the low-stretch map, whose first mesh is gone: it is carried along and relaxed again.
bool rerun_copy(Record *again, const SphereMap *map, Recipe recipe, Error *err);
// Maps the same surface with edges about half as long. The distance from the result, times *factor,
// estimates that from the limit of ever finer meshes.
bool rerun_finer(Record *again, double *factor, const SphereMap *map, Recipe recipe, Error *err);

// What diagnostics are relative to: the norm of bands 1 to L, but no less than rounding leaves of
// those of a sphere.
double shape_norm(const Coef *coef);

// The orbit distance of a rerun from the record, at one degree, over the latter's shape_norm.
bool relative_distance(double *distance, const Record *record, const Record *again, Model model,
                       Error *err);
