#include "volume/surface.h"

#include "mesh/intersect.h"
#include "mesh/preflight.h"
#include "support/check.h"
#include "volume/regrid.h"

#include <string.h>

enum { SIZE = 40 };

typedef struct {
    bool at[SIZE][SIZE][SIZE]; // z, y, x
} Box;

static const Grid unit_grid = {.axes = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}};

// From the first corner up to, but without, the second.
static void paint(Box *box, int x0, int y0, int z0, int x1, int y1, int z1, bool value) {
    for (int z = z0; z < z1; z++)
        for (int y = y0; y < y1; y++)
            for (int x = x0; x < x1; x++)
                box->at[z][y][x] = value;
}

static Region region_of(const Box *box, Pool *pool) {
    Region region = {POOL_RAW(pool, Run, SIZE * SIZE * SIZE), 0};
    CHECK(region.runs);
    for (int i = 0; i < SIZE * SIZE * SIZE; i++) {
        Run run = {i % SIZE, i / SIZE % SIZE, i / SIZE / SIZE, 1};
        if (box->at[run.z][run.y][run.x])
            region_append(&region, run);
    }
    CHECK(region_is_valid(&region));
    return region;
}

// Meshes the box, and checks all that is promised of any surface.
static VoxelChanges check_surface(Mesh *mesh, const Box *box, const Grid *grid, Pool *pool,
                                  Error *err) {
    Region region = region_of(box, pool);
    Mask ball;
    VoxelChanges changes;
    CHECK(ball_from_region(&ball, &changes, &region, grid, pool, err));
    CHECK(surface_from_ball(mesh, &ball, pool, err));
    CHECK(mesh_preflight(mesh, err));
    int crossing, first;
    CHECK(mesh_count_crossing_faces(mesh, &crossing, &first, err) && crossing == 0);
    double kept = (double)(changes.voxels + voxels_added(&changes) - voxels_removed(&changes));
    CHECK_NEAR(mesh_volume(mesh) / fabs(mat3_det(grid->axes)) / kept, 1, kept < 27 ? 0.1 : 0.01);
    return changes;
}

static void check_changes(const Box *box, size_t added, size_t removed, Pool *pool, Error *err) {
    Mesh mesh;
    VoxelChanges changes = check_surface(&mesh, box, &unit_grid, pool, err);
    CHECK_NEAR((double)voxels_added(&changes), (double)added, 0);
    CHECK_NEAR((double)voxels_removed(&changes), (double)removed, 0);
}

TEST(noise_on_any_grid_gives_an_embedded_sphere) {
    Random random = {DEFAULT_SEED};
    for (int trial = trial_count(40); trial > 0; trial--) {
        SCOPED_POOL(scratch);
        Box box = {{{{true}}}};
        int size = 2 + random_below(&random, 8);
        double density = 0.15 + 0.75 * random_uniform(&random);
        for (int i = 1; i < size * size * size; i++)
            box.at[i / size / size][i / size % size][i % size] = random_uniform(&random) < density;
        Mat3 stretch = {{{trial % 2 ? -1 : 1, 0.2, 0}, {0, 0.7, 0}, {0, 0, 1 + trial % 5}}};
        Grid grid = {mat3_multiply(mat3_random_rotation(&random), stretch), {3, -40, 7}};
        Mesh mesh;
        check_surface(&mesh, &box, &grid, scratch, err);
    }
}

TEST(a_ball_is_left_as_it_is) {
    Box box = {0};
    paint(&box, 0, 0, 0, 1, 1, 1, true);
    check_changes(&box, 0, 0, pool, err);
    paint(&box, 0, 0, 0, 20, 1, 1, true);
    check_changes(&box, 0, 0, pool, err);
    paint(&box, 0, 0, 0, 12, 12, 12, true);
    paint(&box, 1, 1, 1, 11, 11, 11, false);
    paint(&box, 5, 5, 11, 6, 6, 12, false); // a bottle
    check_changes(&box, 0, 0, pool, err);
}

TEST(cavities_are_filled_and_strays_dropped) {
    Box box = {0};
    paint(&box, 0, 0, 0, 12, 12, 12, true);
    paint(&box, 1, 1, 1, 11, 11, 11, false);
    paint(&box, 30, 30, 30, 32, 32, 32, true);
    check_changes(&box, 1000, 8, pool, err);
}

TEST(a_narrow_hole_is_filled_whole_and_an_arch_cut_at_its_neck) {
    Box box = {0};
    paint(&box, 0, 0, 0, 30, 30, 6, true);
    paint(&box, 5, 5, 0, 7, 7, 6, false); // a narrow hole in thick walls
    check_changes(&box, 24, 0, pool, err);
    paint(&box, 12, 12, 6, 15, 15, 16, true); // a wide arch, with a neck of 2 voxels
    paint(&box, 25, 12, 6, 28, 15, 16, true);
    paint(&box, 12, 12, 16, 28, 15, 19, true);
    paint(&box, 20, 12, 16, 21, 15, 19, false);
    paint(&box, 20, 13, 16, 21, 14, 18, true);
    check_changes(&box, 24, 2, pool, err);
}

TEST(a_part_on_an_edge_or_a_corner_is_joined_if_that_changes_less) {
    Box box = {0};
    paint(&box, 5, 5, 5, 10, 10, 10, true);
    paint(&box, 10, 10, 5, 15, 15, 10, true);
    check_changes(&box, 1, 0, pool, err);
    paint(&box, 2, 2, 2, 5, 5, 5, true);
    check_changes(&box, 3, 0, pool, err);
    paint(&box, 15, 15, 10, 16, 16, 11, true);
    check_changes(&box, 3, 1, pool, err);
}

TEST(a_ring_with_a_part_on_its_edge_is_no_ball_though_its_euler_number_is_1) {
    Box box = {0};
    paint(&box, 0, 0, 0, 9, 9, 3, true);
    paint(&box, 4, 4, 0, 5, 5, 3, false);
    paint(&box, 9, 9, 0, 12, 12, 3, true);
    check_changes(&box, 4, 0, pool, err);
}

static const Vec3 centre = {19.3, 20.1, 18.6};

static double distance_from_sphere(const Mesh *mesh, double radius) {
    double sum = 0;
    for (int i = 0; i < mesh->vertex_count; i++)
        sum += pow(vec3_distance(mesh->points[i], centre) - radius, 2);
    return sqrt(sum / mesh->vertex_count);
}

TEST(a_sphere_comes_back_to_a_small_part_of_a_voxel_and_again_off_the_grid) {
    Box box = {0};
    for (int i = 0; i < SIZE * SIZE * SIZE; i++) {
        int x = i % SIZE, y = i / SIZE % SIZE, z = i / SIZE / SIZE;
        box.at[z][y][x] = vec3_distance((Vec3){x, y, z}, centre) < 9;
    }
    Mesh mesh, again;
    check_surface(&mesh, &box, &unit_grid, pool, err);
    CHECK_NEAR(distance_from_sphere(&mesh, 9), 0, 0.06);
    Grid shifted = {unit_grid.axes, {0.4871, 0.4759, 0.4637}};
    CHECK(regrid_surface(&again, &mesh, &shifted, pool, err) && mesh_preflight(&again, err));
    CHECK_NEAR(distance_from_sphere(&again, 9), 0, 0.07);
    // On the first grid, two coordinates of each vertex were whole.
    Vec3 p = again.points[0];
    CHECK(fabs(p.x - rint(p.x)) + fabs(p.y - rint(p.y)) + fabs(p.z - rint(p.z)) > 0.9);
    CHECK(!regrid_surface(&again, &mesh, &(Grid){0}, pool, err) && strstr(err->message, "grid"));
}
