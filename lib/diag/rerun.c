#include "diag/rerun.h"

#include "harm/equal_area.h"
#include "harm/orbit.h"
#include "sphere/center.h"
#include "sphere/conformal.h"

// The translation length of sec:comp-synthetic.
#define MOEBIUS_SHIFT 0.45
// Below this share of the size, the bands of a radial function are those of a sphere.
#define ROUND_SHARE 1e-7

enum {
    // These bands find the rotation between nearby expansions, and then it serves for all.
    SEARCH_DEGREE = 12,
    // The finer mesh has four times as many, at a kilobyte or two each.
    MAX_VERTICES_TO_HALVE = 700000,
};

bool recipe_fit(Fit *fit, const SphereMap *map, Recipe recipe, Pool *pool, Error *err) {
    SCOPED_POOL(scratch);
    Samples samples;
    return (recipe.equal_area
                ? equal_area_samples(&samples, map, recipe.sample_degree, scratch, err)
                : quadrature_samples(&samples, map, recipe.rule, recipe.degree, scratch, err)) &&
           fit_samples(fit, &samples, recipe.degree, pool, err);
}

bool rerun_mesh(Fit *fit, const Mesh *mesh, Recipe recipe, Pool *pool, Error *err) {
    SCOPED_POOL(scratch);
    SphereMap map;
    return (recipe.edge > 0 ? conformal_map_refined(&map, mesh, recipe.edge, scratch, err)
                            : conformal_map(&map, mesh, (Uniformizing){0}, scratch, err)) &&
           recipe_fit(fit, &map, recipe, pool, err);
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

static bool shift_and_center(SphereMap *map, Error *err) {
    Centering centering;
    map_translate(map, (Vec3){0, 0, MOEBIUS_SHIFT}, NULL);
    return map_center_by_area(map, &centering, err);
}

bool rerun_copy(Fit *fit, const SphereMap *map, Recipe recipe, Pool *pool, Error *err) {
    SCOPED_POOL(scratch);
    Random random = {DEFAULT_SEED};
    SphereMap copy;
    if (!scramble(&copy, map, &random, scratch, err))
        return false;
    Mesh mesh = copy.mesh;
    Uniformizing how = {.first_pole = 1 + random_below(&random, mesh.vertex_count)};
    return (map->log_scale ? conformal_map(&copy, &mesh, how, scratch, err)
                           : shift_and_center(&copy, err)) &&
           recipe_fit(fit, &copy, recipe, pool, err);
}

// The side of the equilateral face that a random point of the sphere can expect to lie in.
static double typical_chord(const SphereMap *map) {
    double share = 0;
    for (int f = 0; f < map->mesh.face_count; f++)
        share += pow(map_face_share(map->sphere, map->mesh.faces[f]), 2);
    return sqrt(16 * PI / sqrt(3) * share);
}

bool rerun_finer(Fit *fit, double *factor, const SphereMap *map, Recipe recipe, Pool *pool,
                 Error *err) {
    SCOPED_POOL(scratch);
    if (map->mesh.vertex_count > MAX_VERTICES_TO_HALVE)
        return FAIL(err, "the mesh has over %d vertices", MAX_VERTICES_TO_HALVE);
    // A mesh may have come finer than its recipe asked.
    double chord = typical_chord(map);
    double edge = fmin((recipe.edge > 0 ? recipe.edge : DEFAULT_EDGE) / 2, 0.85 * chord);
    SphereMap finer;
    if (!conformal_map_refined(&finer, &map->mesh, edge, scratch, err))
        return false;
    // Richardson's extrapolation, for an error that goes as the square of the edge.
    *factor = 1 / (1 - fmin(pow(typical_chord(&finer) / chord, 2), 0.5));
    recipe.rule = QUADRATURE_FACE;
    return recipe_fit(fit, &finer, recipe, pool, err);
}

double shape_norm(const Coef *coef) {
    return fmax(coef_band_norm(coef, 1, coef->degree), ROUND_SHARE * coef_norm(coef));
}

bool relative_distance(double *distance, const Coef *a, const Coef *b, Error *err) {
    SCOPED_POOL(scratch);
    Coef low, difference;
    OrbitMatch match;
    if (!coef_copy(&low, b, b->degree < SEARCH_DEGREE ? b->degree : SEARCH_DEGREE, scratch, err) ||
        !orbit_match(&match, a, &low, err) || !coef_copy(&difference, b, b->degree, scratch, err) ||
        !coef_rotate(&difference, match.sphere, match.ambient, err))
        return false;
    for (int i = 0; i < coef_size(a); i++)
        difference.values[i] -= a->values[i];
    *distance = coef_norm(&difference) / shape_norm(a);
    return true;
}
