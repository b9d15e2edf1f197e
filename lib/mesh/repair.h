// From a damaged mesh to a sphere: mesh_split_pieces, then mesh_repair on each piece that is kept.
#pragma once

#include "mesh/mesh.h"

// What was changed. Both functions add to it, so start from zero and copy it for each piece.
typedef struct {
    int snapped_points;              // nearly equal ones, welded to close a crack
    int split_edges, split_vertices; // non-manifold ones
    int filled_holes, cut_handles, filled_handles;
    double added_area;   // of the patches over holes and handles
    double dropped_area; // of tunnels and bridges
    bool doubtful;       // another repair is about as cheap, and gives a different shape
} Repairs;

typedef struct {
    Mesh mesh;   // a consistently wound manifold
    double area; // before any repair
    bool inner;  // it lies inside a larger piece, as the wall of a cavity does
} Piece;

// The pieces of a tidy mesh (tidy.h), by descending area, once cracks are closed and the surface is
// cut apart wherever it is not a manifold. There is at least one.
bool mesh_split_pieces(Piece **pieces, int *count, Repairs *repairs, const Mesh *mesh, Pool *pool,
                       Error *err);

// Replaces a piece by a mesh in pool that passes mesh_preflight: fills its holes, and cuts or fills
// each handle where it is thinnest, or all along a narrow tunnel or a thin bridge. A sound piece
// keeps its vertices and faces. Fails if it has no inside, as a flat or one-sided piece has not.
bool mesh_repair(Mesh *piece, Repairs *repairs, Pool *pool, Error *err);
