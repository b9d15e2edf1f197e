// The mesh, map and samples of a record. A getter checks the arrays and returns a view of them; if
// they are absent, its message names the stage to run. A setter takes arrays of the record's pool.
#pragma once

#include "harm/quadrature.h"
#include "sphere/map.h"
#include "stream/record.h"

// The vertex array that keeps the curvature of a mesh from before it was refined; and the field
// with the area that the mesh had then, which shows if a stage has changed it since.
#define UNREFINED_CURVATURE "unrefined_curvature"
#define CURVATURE_AREA_KEY "unrefined_area"

bool record_has_mesh(const Record *record);
bool record_get_mesh(const Record *record, Mesh *mesh, Error *err);
// For a mesh whose vertices and faces keep their numbers: other arrays stay.
void record_set_mesh(Record *record, const Mesh *mesh);
// For a mesh that was renumbered or cut: what belonged to the old one goes, with a note if it was
// not ours. vertex_signals.h has the versions that carry its signals over.
void record_replace_mesh(Record *record, const Mesh *mesh);
// Drops the mesh, the map and the samples.
void record_drop_geometry(Record *record);

bool record_has_map(const Record *record);
// Also checks that the positions are unit vectors and that log_scale agrees with them.
bool record_get_map(const Record *record, SphereMap *map, Error *err);
// Sets the positions and log_scale on the record's mesh, and drops the samples and coefficients of
// an earlier map.
void record_set_map(Record *record, const SphereMap *map);

bool record_has_samples(const Record *record);
bool record_get_samples(const Record *record, Samples *samples, Error *err);
// Finds the places of those samples on the record's mesh.
bool record_place_samples(const Record *record, const Mesh *mesh, Samples *samples, Pool *pool,
                          Error *err);
void record_set_samples(Record *record, const Samples *samples);
