#include "diag/map_check.h"

#include "sphere/delaunay.h"
#include "sphere/uniformize.h"

static Face intrinsic_face(const Metric *metric, int f) {
    return (Face){{metric->tail[3 * f], metric->tail[3 * f + 1], metric->tail[3 * f + 2]}};
}

static int count_images(const FaceImage *images, int count, FaceImage kind) {
    int found = 0;
    for (int f = 0; f < count; f++)
        found += images[f] == kind;
    return found;
}

// On the triangulation that uniformization ends with.
static bool check_orientation(MapCheck *check, const SphereMap *map, Error *err) {
    SCOPED_POOL(scratch);
    Metric metric;
    if (!uniformize(&metric, &map->mesh, (Uniformizing){0}, scratch, err))
        return false;
    FaceImage *images = POOL_RAW(scratch, FaceImage, metric.face_count);
    if (!images)
        return out_of_memory(err);
    for (int f = 0; f < metric.face_count; f++)
        images[f] = map_face_image(map->sphere, intrinsic_face(&metric, f));
    check->crowded = count_images(images, metric.face_count, FACE_UNRESOLVED);
    if (check->crowded > 0 && !crowded_faces_decide(&metric, images, err))
        return false;
    check->quality.flipped = count_images(images, metric.face_count, FACE_FLIPPED);
    check->quality.unresolved = count_images(images, metric.face_count, FACE_UNRESOLVED);
    return true;
}

// On the Delaunay triangulation of the surface, with which it starts.
static bool check_distortion(MapQuality *quality, const SphereMap *map, Error *err) {
    SCOPED_POOL(scratch);
    Metric metric;
    if (!metric_from_mesh(&metric, &map->mesh, scratch, err) || !delaunay_restore(&metric, err))
        return false;
    double weighted = 0, resolved_area = 0;
    quality->distortion_max = 1;
    for (int f = 0; f < metric.face_count; f++) {
        const double *sides = &metric.length[3 * f];
        double distortion = image_distortion(map->sphere, intrinsic_face(&metric, f), sides);
        double area = sides[1] * sides[2] * sin(metric.angle[3 * f]) / 2;
        if (isfinite(distortion)) {
            quality->distortion_max = fmax(quality->distortion_max, distortion);
            weighted += area * log(distortion);
            resolved_area += area;
        }
    }
    quality->distortion_mean = exp(weighted / resolved_area);
    return true;
}

bool map_check(MapCheck *check, const SphereMap *map, Error *err) {
    *check = (MapCheck){.quality = map_quality(map)};
    return !map->log_scale ||
           (check_orientation(check, map, err) && check_distortion(&check->quality, map, err));
}
