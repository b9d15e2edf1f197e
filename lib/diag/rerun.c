#include "diag/rerun.h"

#include "orbit/distance.h"
#include "sphere/center.h"
#include "sphere/conformal.h"
#include "stage/maps.h"
#include "stage/pipeline.h"
#include "stream/coefficients.h"
#include "stream/geometry.h"

// The translation length of Section 8.6.
#define MOEBIUS_SHIFT 0.45
// Below this share of the size, the bands of a radial function are those of a sphere.
#define ROUND_SHARE 1e-7

enum {
    // These bands find the rotation between nearby expansions, and then it serves for all.
    SEARCH_DEGREE = 12,
    // The finer mesh has four times as many, at a kilobyte or two each.
    MAX_VERTICES_TO_HALVE = 700000,
    MAX_RELAXED_TO_HALVE = 250000,
};

bool rerun_map(Record *again, const SphereMap *map, Recipe recipe, Error *err) {
    record_set_mesh(again, &map->mesh);
    record_set_map(again, map);
    if (recipe.map == MAP_LOW_STRETCH)
        record_set(again, "map", recipe.map->name);
    return record_ok(again, err) && pipeline_from_centered(again, &recipe, err);
}

bool rerun_mesh(Record *again, const Mesh *mesh, Recipe recipe, Error *err) {
    record_set_mesh(again, mesh);
    return record_ok(again, err) && pipeline_from_mesh(again, &recipe, err);
}

// The copy has no log_scale.
static bool scramble(SphereMap *copy, const SphereMap *map, Random *random, Pool *pool,
                     Error *err) {
    const Mesh *mesh = &map->mesh;
    int *number = POOL_RAW(pool, int, mesh->vertex_count);
    *copy = (SphereMap){.sphere = POOL_RAW(pool, Vec3, mesh->vertex_count)};
    if (!number || !copy->sphere)
        return out_of_memory(err);
    if (!mesh_init(&copy->mesh, mesh->vertex_count, mesh->face_count, pool, err))
        return false;
    random_permutation(random, number, mesh->vertex_count);
    Mat3 pose = mat3_random_rotation(random), turn = mat3_random_rotation(random);
    for (int v = 0; v < mesh->vertex_count; v++) {
        copy->mesh.points[number[v]] = mat3_apply(pose, vec3_sub(mesh->points[v], mesh->points[0]));
        copy->sphere[number[v]] = mat3_apply(turn, map->sphere[v]);
    }
    for (int f = 0; f < mesh->face_count; f++)
        for (int k = 0; k < 3; k++)
            copy->mesh.faces[mesh->face_count - 1 - f].corner[k] =
                number[mesh->faces[f].corner[(k + f) % 3]];
    return true;
}

bool rerun_copy(Record *again, const SphereMap *map, Recipe recipe, Error *err) {
    Random random = {DEFAULT_SEED};
    SphereMap copy;
    if (!scramble(&copy, map, &random, &again->pool, err))
        return false;
    recipe.edge = 0; // the mesh has been refined already
    recipe.first_pole = 1 + random_below(&random, copy.mesh.vertex_count);
    if (recipe.map == MAP_LOW_STRETCH)
        return rerun_map(again, &copy, recipe, err);
    if (map->log_scale)
        return rerun_mesh(again, &copy.mesh, recipe, err);
    Centering centering;
    map_translate(&copy, (Vec3){0, 0, MOEBIUS_SHIFT}, NULL);
    return map_center_by_area(&copy, &centering, err) && rerun_map(again, &copy, recipe, err);
}

// The side of the equilateral face that a random point of the sphere can expect to lie in.
static double typical_chord(const SphereMap *map) {
    double share = 0;
    for (int f = 0; f < map->mesh.face_count; f++)
        share += pow(map_face_share(map->sphere, map->mesh.faces[f]), 2);
    return sqrt(16 * PI / sqrt(3) * share);
}

bool rerun_finer(Record *again, double *factor, const SphereMap *map, Recipe recipe, Error *err) {
    bool relaxed = recipe.map == MAP_LOW_STRETCH;
    int most = relaxed ? MAX_RELAXED_TO_HALVE : MAX_VERTICES_TO_HALVE;
    if (map->mesh.vertex_count > most)
        return FAIL(err, "the mesh has over %d vertices", most);
    // A mesh may have come finer than its recipe asked.
    double chord = typical_chord(map);
    recipe.edge = fmin((recipe.edge > 0 ? recipe.edge : DEFAULT_EDGE) / 2, 0.85 * chord);
    recipe.quadrature = QUADRATURE_FACE;
    recipe.keep = true;
    SphereMap finer;
    bool ran =
        relaxed ? rerun_map(again, map, recipe, err) : rerun_mesh(again, &map->mesh, recipe, err);
    if (!ran || !record_get_map(again, &finer, err))
        return false;
    // Richardson's extrapolation, for an error that goes as the square of the edge.
    *factor = 1 / (1 - fmin(pow(typical_chord(&finer) / chord, 2), 0.5));
    return true;
}

double shape_norm(const Coef *coef) {
    return fmax(coef_band_norm(coef, 1, coef->degree), ROUND_SHARE * coef_norm(coef));
}

bool relative_distance(double *distance, const Record *record, const Record *again, Model model,
                       Error *err) {
    SCOPED_POOL(scratch);
    Coef own, low, difference;
    OrbitMatch match;
    if (!record_get_coef(record, model, &own, scratch, err) ||
        !record_get_coef(again, model, &difference, scratch, err) ||
        !coef_copy(&low, &difference, (int)fmin(own.degree, SEARCH_DEGREE), scratch, err) ||
        !orbit_match(&match, &own, &low, err) ||
        !coef_rotate(&difference, match.sphere, match.ambient, err))
        return false;
    for (int i = 0; i < coef_size(&own); i++)
        difference.values[i] -= own.values[i];
    *distance = coef_norm(&difference) / shape_norm(&own);
    return true;
}
