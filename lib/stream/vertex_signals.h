// The signals at a record's vertices, and how they pass to a mesh that takes the place of its own.
#pragma once

#include "mesh/match.h"
#include "stream/signals.h"

// A view of that signal on the record's mesh, or else the built-in one, which is made in pool.
// Missing values are NaN. NULL on failure, with the names of those that the mesh has.
const double *record_signal_values(const Record *record, const char *name, Pool *pool, Error *err);

// A record's signals, in a form that can be interpolated although values are missing: two columns
// for each, the value or 0, and whether it is present. It lasts as long as the record and pool.
typedef struct {
    OldVertices old;
    int count;
    const char **names;
    VertexValues rows; // what refine_mesh carries
} Carried;

// The record must have a mesh. Before refinement, add a last column with the curvature: a finer
// mesh is flat between the old edges, so it could no longer be measured there.
bool record_gather_signals(Carried *carried, const Record *record, bool with_curvature, Pool *pool,
                           Error *err);

// As record_replace_mesh, once `carried` has a row for each vertex of the finer mesh.
bool record_set_refined_mesh(Record *record, const Mesh *mesh, const Carried *carried, Error *err);
// As record_replace_mesh, for a mesh whose vertex v was number origin[v] of the old one, or is new
// if that is negative, and gets interpolated values. With no origin, their places tell.
bool record_set_mended_mesh(Record *record, const Mesh *mesh, const int *origin, Carried *carried,
                            Error *err);
// The same with the record's own signals.
bool record_mend_mesh(Record *record, const Mesh *mesh, const int *origin, Error *err);
