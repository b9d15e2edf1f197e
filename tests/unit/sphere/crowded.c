#include "sphere/distortion.h"

#include "sphere/uniformize.h"
#include "support/meshes.h"

enum { SIDES = 6 };

// A closed tube of unit radius, along which a conformal map shrinks by e for each unit of length.
static Metric flatten_tube(int rings, Pool *pool, Error *err) {
    Mesh tube = empty_mesh(pool, err);
    for (int v = 0; v < rings * SIDES; v++) {
        int ring = v / SIDES, next = ring * SIDES + (v + 1) % SIDES;
        double angle = 2 * PI * (v - ring / 2.0) / SIDES;
        add_point(&tube, (Vec3){cos(angle), sin(angle), ring});
        if (ring + 1 < rings)
            add_quad(&tube, v, next, next + SIDES, v + SIDES);
    }
    int bottom = add_point(&tube, (Vec3){0, 0, -1}), top = add_point(&tube, (Vec3){0, 0, rings});
    for (int i = 0, last = (rings - 1) * SIDES; i < SIDES; i++) {
        add_face(&tube, bottom, (i + 1) % SIDES, i);
        add_face(&tube, top, last + i, last + (i + 1) % SIDES);
    }
    Metric metric;
    CHECK(uniformize(&metric, &tube, (Uniformizing){0}, pool, err));
    return metric;
}

static int count_kept(const Metric *metric, Pool *pool, Error *err) {
    FaceImage *images = POOL_RAW(pool, FaceImage, metric->face_count);
    for (int f = 0; f < metric->face_count; f++)
        images[f] = FACE_UNRESOLVED;
    CHECK(crowded_faces_decide(metric, images, err));
    int kept = 0;
    for (int f = 0; f < metric->face_count; f++)
        kept += images[f] == FACE_KEPT;
    return kept;
}

TEST(a_tube_beyond_the_range_of_doubles_has_no_flipped_face) {
    Metric metric = flatten_tube(1600, pool, err);
    double low = INFINITY, high = -INFINITY;
    for (int v = 0; v < metric.vertex_count; v++) {
        low = fmin(low, metric.u[v]);
        high = fmax(high, metric.u[v]);
    }
    CHECK(high - low > 750);
    CHECK(count_kept(&metric, pool, err) == metric.face_count);
}

TEST(a_fault_deep_in_the_tube_is_found) {
    Metric metric = flatten_tube(200, pool, err);
    int smallest = 0;
    for (int v = 0; v < metric.vertex_count; v++)
        smallest = metric.u[v] < metric.u[smallest] ? v : smallest;
    // The angles stay as they were measured, so the picture no longer closes.
    metric.u[smallest] += 8;
    CHECK(count_kept(&metric, pool, err) < metric.face_count);
}
