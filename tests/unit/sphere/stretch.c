#include "linalg/array.h"
#include "linalg/cholesky.h"
#include "sphere/hessian.h"
#include "support/meshes.h"

#include <string.h>

enum { VERTICES = 42, SIZE = 2 * VERTICES };

static Vec3 random_vector(Random *random) {
    return (Vec3){random_normal(random), random_normal(random), random_normal(random)};
}

// A rough ellipsoid, whose images are off its directions by `noise`.
static StretchState random_state(Mesh *mesh, double noise, double epsilon, Random *random,
                                 Pool *pool, Error *err) {
    *mesh = unit_ball(1, pool, err);
    StretchState state = {.sphere = POOL_NEW(pool, Vec3, VERTICES),
                          .tangents = POOL_NEW(pool, Tangents, VERTICES),
                          .epsilon = epsilon};
    CHECK(state.sphere && state.tangents);
    for (int v = 0; v < VERTICES; v++) {
        Vec3 image = vec3_unit(vec3_add_scaled(mesh->points[v], noise, random_vector(random)));
        Vec3 first = vec3_unit(vec3_cross(image, random_vector(random)));
        state.sphere[v] = image;
        state.tangents[v] = (Tangents){{first, vec3_cross(image, first)}};
        mesh->points[v] = vec3_add_scaled(vec3_times(mesh->points[v], (Vec3){3, 1, 2}), 0.05,
                                          random_vector(random));
    }
    CHECK(stretch_init(&state.stretch, mesh, pool, err));
    return state;
}

static double energy_after(const StretchState *state, const double *move, double size) {
    Vec3 moved[VERTICES];
    for (int v = 0; v < VERTICES; v++) {
        const Vec3 *axis = state->tangents[v].axis;
        Vec3 point = vec3_add_scaled(state->sphere[v], size * move[2 * v], axis[0]);
        moved[v] = vec3_unit(vec3_add_scaled(point, size * move[2 * v + 1], axis[1]));
    }
    return stretch_value(&state->stretch, moved, state->epsilon, NULL).energy;
}

static double damping_along(const Stretch *stretch, const double *move) {
    double sum = 0;
    for (int i = 0; i < 3 * stretch->mesh->face_count; i++) {
        const double *own = move + 2 * stretch->mesh->faces[i / 3].corner[i % 3];
        sum += ROTATION_DAMPING * stretch->rest[i / 3].area / 3 * array_dot(own, own, 2);
    }
    return sum;
}

TEST(the_derivatives_are_those_of_the_energy) {
    Random random = {1};
    for (int trial = 0; trial < 20; trial++) {
        Mesh mesh;
        StretchSystem system;
        bool folded = trial % 2;
        StretchState state =
            random_state(&mesh, folded ? 0.5 : 0.03, folded ? 0.3 : 0, &random, pool, err);
        CHECK(stretch_system_init(&system, &mesh, pool, err));
        stretch_system_fill(&system, &state, 1);
        double move[SIZE], product[SIZE], h = 1e-4;
        for (int i = 0; i < SIZE; i++)
            move[i] = random_normal(&random);
        blocks_multiply(&system.hessian, move, product);
        double ahead = energy_after(&state, move, h), behind = energy_after(&state, move, -h);
        double here = energy_after(&state, move, 0), bend = (ahead - 2 * here + behind) / (h * h);
        CHECK_NEAR(array_dot(system.force, move, SIZE), (behind - ahead) / (2 * h), 1e-5 * here);
        CHECK_NEAR(array_dot(product, move, SIZE) - damping_along(&state.stretch, move), bend,
                   1e-4 * fabs(bend));
    }
}

TEST(the_positive_part_factors_where_the_true_hessian_does_not) {
    Random random = {2};
    for (int trial = 0; trial < 20; trial++) {
        Mesh mesh;
        StretchSystem system;
        StretchState state = random_state(&mesh, 0.5, 0.1, &random, pool, err);
        CHECK(stretch_system_init(&system, &mesh, pool, err));
        Cholesky factor;
        bool positive;
        CHECK(cholesky_analyze(&factor, &system.hessian, pool, err));
        stretch_system_fill(&system, &state, 1);
        CHECK(cholesky_refactor(&factor, &system.hessian, &positive, err) && !positive);
        stretch_system_fill(&system, &state, 0);
        CHECK(cholesky_refactor(&factor, &system.hessian, &positive, err) && positive);
        double x[SIZE], product[SIZE];
        cholesky_solve(&factor, system.force, x);
        blocks_multiply(&system.hessian, x, product);
        for (int i = 0; i < SIZE; i++)
            CHECK_NEAR(product[i], system.force[i], 1e-9 * array_peak(system.force, SIZE));
    }
}

TEST(the_kernel_is_the_same_on_every_processor) {
    enum { COUNT = sizeof(FaceDerivatives) / sizeof(double) };
    Random random = {3};
    Mesh mesh;
    StretchState state = random_state(&mesh, 0.3, 0.2, &random, pool, err);
    for (int halves = 0; halves <= 2; halves++) {
        double values[ISA_AVX512 + 1][COUNT];
        for (Isa isa = ISA_PLAIN; isa <= isa_best(); isa++) {
            FaceDerivatives batch;
            stretch_derivatives(isa, &batch, &state, mesh.face_count - 11, halves / 2.0);
            memcpy(values[isa], &batch, sizeof batch);
            for (int i = 0; i < COUNT; i++)
                CHECK_NEAR(values[isa][i], values[0][i], 1e-12 * array_peak(values[0], COUNT));
        }
    }
}

TEST(an_isometry_has_the_least_energy_and_a_fold_has_no_finite_one) {
    Mesh mesh = unit_ball(4, pool, err);
    Stretch stretch;
    Vec3 *sphere = POOL_COPY(pool, Vec3, mesh.points, mesh.vertex_count);
    CHECK(sphere && stretch_init(&stretch, &mesh, pool, err));
    CHECK_NEAR(stretch_value(&stretch, sphere, 0, NULL).energy / (4 * PI), ISOMETRY_DENSITY, 0.01);
    sphere[0] = sphere[1];
    CHECK(isinf(stretch_value(&stretch, sphere, 0, NULL).energy));
    CHECK(isfinite(stretch_value(&stretch, sphere, 0.1, NULL).energy));
}
