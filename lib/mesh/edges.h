// The edges of any list of triangles, however many faces share one and whichever way they run.
#pragma once

#include "mesh/halfedge.h"

#include <stdint.h>

// One number for the edge between two vertices, in either order.
static inline uint64_t edge_key(int a, int b) {
    return a < b ? (uint64_t)a << 32 | (uint64_t)b : (uint64_t)b << 32 | (uint64_t)a;
}

// For each halfedge, the next one between the same two vertices. Each ring ascends and then wraps
// round. NULL if memory runs out.
int *edge_rings(const Mesh *mesh, Pool *pool);

static inline bool edge_is_open(const int *ring, int h) {
    return ring[h] == h;
}

// Exactly two faces share it.
static inline bool edge_is_manifold(const int *ring, int h) {
    return ring[h] != h && ring[ring[h]] == h;
}

// True for one halfedge of each edge: its last, so that ring[h] is its first.
static inline bool edge_ends_at(const int *ring, int h) {
    return ring[h] <= h;
}

// Of two halfedges of one edge.
static inline bool halfedges_oppose(const Mesh *mesh, int h, int other) {
    return halfedge_tail(mesh, h) != halfedge_tail(mesh, other);
}

// The corner of its face that h does not touch.
static inline int halfedge_apex(const Mesh *mesh, int h) {
    return halfedge_tail(mesh, halfedge_previous(h));
}

static inline double halfedge_length(const Mesh *mesh, int h) {
    return vec3_distance(mesh->points[halfedge_tail(mesh, h)],
                         mesh->points[halfedge_head(mesh, h)]);
}

// Of the angle that faces h. It is not finite in a face without area.
static inline double halfedge_cotangent(const Mesh *mesh, int h) {
    Vec3 apex = mesh->points[halfedge_apex(mesh, h)];
    Vec3 a = vec3_sub(mesh->points[halfedge_tail(mesh, h)], apex);
    Vec3 b = vec3_sub(mesh->points[halfedge_head(mesh, h)], apex);
    return vec3_dot(a, b) / vec3_norm(vec3_cross(a, b));
}

// A corner is named by the halfedge that leaves it. Given two halfedges of one edge, joins the
// corners at each of its ends in `corners` (see sets.h), whose sets become fans around vertices.
void edge_join_corners(const Mesh *mesh, int h, int other, int *corners);

// Whether the mesh is closed and consistently wound. twin is from halfedge_twins.
bool halfedges_all_paired(const Mesh *mesh, const int *twin);
