#include "stats/contrast.h"

#include "harm/recon.h"
#include "mesh/icosphere.h"
#include "mesh/mesh.h"
#include "orbit/distance.h"

enum { MIRROR_SAMPLE = 16 };

// A row for each subject: its shape, or the difference of its pair.
static bool subject_rows(Cohort *subjects, const Cohort *cohort, const Design *design, Pool *pool,
                         Error *err) {
    if (!cohort_init(subjects, cohort->model, cohort->degree, design->count, pool, err))
        return false;
    for (int i = 0; i < design->count; i++) {
        Coef shape = cohort_shape(cohort, design->paired ? 2 * i + 1 : i);
        cohort_set(subjects, i, &shape);
        for (int k = 0; design->paired && k < cohort_width(cohort); k++)
            cohort_shape(subjects, i).values[k] -= cohort_shape(cohort, 2 * i).values[k];
    }
    return true;
}

bool contrast_test(Outcome *outcome, const Cohort *cohort, const Design *design,
                   Shuffling shuffling, Error *err) {
    SCOPED_POOL(scratch);
    Cohort subjects;
    if (!subject_rows(&subjects, cohort, design, scratch, err))
        return false;
    Responses responses = {subjects.values, cohort_width(cohort),
                           COHORT_RESOLUTION * cohort_norm(cohort)};
    return permutation_test(outcome, design, &responses, responses.width, shuffling, err);
}

bool contrast_suggests_mirror(bool *suggested, const Cohort *cohort, Error *err) {
    SCOPED_POOL(scratch);
    int sample = cohort->count / 2 < MIRROR_SAMPLE ? cohort->count / 2 : MIRROR_SAMPLE, closer = 0;
    double rounding = COHORT_RESOLUTION * cohort_norm(cohort);
    for (int i = 0; i < sample; i++) {
        Coef first = cohort_shape(cohort, 2 * i), second = cohort_shape(cohort, 2 * i + 1);
        OrbitMatch plain, mirrored;
        if (!orbit_match(&plain, &first, &second, err) ||
            !coef_copy(&second, &second, second.degree, scratch, err))
            return false;
        coef_mirror(&second);
        if (!orbit_match(&mirrored, &first, &second, err))
            return false;
        closer += mirrored.distance + rounding < COHORT_MUCH_CLOSER * plain.distance;
    }
    *suggested = 4 * closer > 3 * sample;
    return true;
}

// heights[subject * vertex_count + vertex]: how far out each subject is along the mean's normals.
static bool measure_heights(double *heights, const Cohort *subjects, const Mesh *mean, int level,
                            Error *err) {
    SCOPED_POOL(scratch);
    size_t count = mean->vertex_count;
    Vec3 *normals = POOL_RAW(scratch, Vec3, count), *points = POOL_RAW(scratch, Vec3, count);
    if (!normals || !points)
        return out_of_memory(err);
    Mesh sphere;
    if (!icosphere(&sphere, level, scratch, err))
        return false;
    mesh_vertex_normals(mean, normals);
    for (int i = 0; i < subjects->count; i++) {
        Coef shape = cohort_shape(subjects, i);
        if (!recon_points(&shape, (Vec3){0}, sphere.points, sphere.vertex_count, points, err))
            return false;
        for (size_t vertex = 0; vertex < count; vertex++)
            heights[i * count + vertex] = vec3_dot(points[vertex], normals[vertex]);
    }
    return true;
}

static bool fill_map(ContrastMap *map, const Outcome *outcomes, const Design *design,
                     const Responses *heights, Pool *pool, Error *err) {
    map->displacement = POOL_RAW(pool, double, heights->width);
    map->statistic = POOL_RAW(pool, double, heights->width);
    map->p = POOL_RAW(pool, double, heights->width);
    if (!map->displacement || !map->statistic || !map->p)
        return out_of_memory(err);
    map->peak = outcomes[0];
    for (int vertex = 0; vertex < heights->width; vertex++) {
        Outcome outcome = outcomes[vertex];
        if (design_tested(design) == 1) {
            double shift =
                design_last_coefficient(design, heights->values + vertex, heights->width);
            map->displacement[vertex] = shift;
            map->statistic[vertex] = copysign(sqrt(outcome.f), shift);
        } else {
            map->displacement[vertex] = outcome.spread;
            map->statistic[vertex] = outcome.f;
        }
        map->p[vertex] = outcome.p;
        if (outcome.f > map->peak.f)
            map->peak = outcome;
    }
    return true;
}

bool contrast_map(ContrastMap *map, const Cohort *cohort, const Design *design, int level,
                  Shuffling shuffling, Pool *pool, Error *err) {
    SCOPED_POOL(scratch);
    Coef mean;
    Cohort subjects;
    if (!cohort_mean(&mean, cohort, scratch, err) ||
        !subject_rows(&subjects, cohort, design, scratch, err) ||
        !recon_mesh(&map->mesh, &mean, (Vec3){0}, level, pool, err))
        return false;

    int count = map->mesh.vertex_count;
    Responses heights = {pool_raw(scratch, design->count, count * sizeof(double)), count,
                         COHORT_RESOLUTION * cohort_norm(cohort)};
    Outcome *outcomes = POOL_RAW(scratch, Outcome, count);
    if (!heights.values || !outcomes)
        return out_of_memory(err);
    return measure_heights(heights.values, &subjects, &map->mesh, level, err) &&
           permutation_test(outcomes, design, &heights, 1, shuffling, err) &&
           fill_map(map, outcomes, design, &heights, pool, err);
}
