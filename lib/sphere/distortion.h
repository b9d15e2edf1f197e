// How far a map to the sphere is from keeping orientation, angles and areas.
#pragma once

#include "sphere/map.h"
#include "sphere/metric.h"

typedef enum { FACE_KEPT, FACE_FLIPPED, FACE_UNRESOLVED } FaceImage;

// Unresolved if an edge is below MAP_RESOLUTION, or rounding could decide the orientation.
FaceImage map_face_image(const Vec3 *sphere, Face face);

// The quasi-conformal distortion K >= 1 of the linear map between two triangles, given by the
// lengths of their sides. Infinite if one has no area.
double triangle_distortion(const double from[3], const double to[3]);
// That of a face with the given sides, from corner 0 on, and the flat triangle between its points
// on the sphere. NAN if unresolved.
double image_distortion(const Vec3 *sphere, Face face, const double sides[3]);
// The same for a face of the mesh.
double map_face_distortion(const SphereMap *map, int face);

typedef struct {
    int flipped, unresolved; // faces
    int first_flipped;       // a face, if there is one
    double wraps; // how often the sphere is covered: 1, or -1 if the map reverses orientation
    // Over the resolved faces. The mean is geometric, since K has no bound, and by surface area.
    double distortion_max, distortion_mean;
} MapQuality;

// On the mesh's own faces. A sliver among them can be flipped or much distorted even by an exact
// conformal map, whose images of edges are curved.
MapQuality map_quality(const SphereMap *map);

// At each vertex, log(share of the sphere / share of the surface): 0 where the map keeps areas, and
// far below 0 in a crowded tail. Always finite.
bool map_area_distortion(const SphereMap *map, double *log_ratio, Error *err);

// The share of the sphere in the definition of coverage.
#define COVERED_SPHERE 0.99

// The least share of the surface that holds COVERED_SPHERE of the sphere.
bool map_coverage(const SphereMap *map, double *coverage, Error *err);

typedef struct {
    double share;   // of the surface
    double density; // its share of the sphere over that
} Patch;

// The same from any division of the surface, which it overwrites.
double patches_coverage(Patch *patches, int count);

// The largest ratio of a face's area to that of its image: the discrete sup exp(2 rho) of
// Proposition 2.4. At most DBL_MAX.
double map_sup_factor(const SphereMap *map);

// Lays a flat, measured metric (uniformize.h) out in MPFR, with the bits that the range of its
// lengths needs, and decides from that picture each face that is FACE_UNRESOLVED in images. One
// that is flat there stays unresolved.
bool crowded_faces_decide(const Metric *metric, FaceImage *images, Error *err);
