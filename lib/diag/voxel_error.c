// The surface is drawn on its grid in several seeded poses, and each drawing goes through the
// pipeline. The error is their mean distance. They are not compared with the record itself, from
// which a rebuilt surface differs by its truncation too.
#include "diag/voxel_error.h"

#include "diag/rerun.h"
#include "harm/recon.h"
#include "stream/coefficients.h"
#include "stream/geometry.h"
#include "stream/voxels.h"
#include "volume/regrid.h"

// On thick slices the poses differ more widely, so it takes more of them.
enum { USUAL_DRAWINGS = 4, MAX_DRAWINGS = 6 };
#define THICK_SLICES 3.5
// Even then their mean scatters, and is steadier with this weight on the rule of thumb.
#define RULE_WEIGHT (1.0 / 3)
// A rebuilt surface may have webs and spurs thinner than a voxel, which come and go with the pose.
// A mean so many times the rule's is then too high, and the truth lies about midway.
#define WEB_EXCESS 6.0
// A rebuilt surface with less of the label's volume than this, or more than its inverse, is not the
// shape that the grid was for.
#define LEAST_VOLUME 0.2

typedef struct {
    Record records[MAX_DRAWINGS];
    int count;
    bool rebuilt, thick;
} Drawings;

static void drawings_clear(Drawings *drawings) {
    for (int i = 0; i < MAX_DRAWINGS; i++)
        record_clear(&drawings->records[i]);
}

static bool rebuild(Mesh *mesh, const Record *record, Pool *pool, Error *err) {
    Coef coord;
    return record_get_coef(record, MODEL_COORD, &coord, pool, err) &&
           recon_mesh(mesh, &coord, (Vec3){0}, recon_level(coord.degree), pool, err);
}

// The axis is drawn in the grid's own frame, so the pose in the header changes nothing.
static Grid random_pose(Grid grid, Random *random) {
    Vec3 axis = {0}, shift;
    for (int k = 0; k < 3; k++)
        axis = vec3_add_scaled(axis, random_normal(random), vec3_unit(mat3_column(grid.axes, k)));
    double w = random_normal(random), norm = hypot(w, vec3_norm(axis));
    Mat3 turn =
        mat3_from_quaternion(w / norm, vec3_scale(axis, copysign(1 / norm, mat3_det(grid.axes))));
    shift.x = random_uniform(random);
    shift.y = random_uniform(random);
    shift.z = random_uniform(random);
    grid.axes = mat3_multiply(turn, grid.axes);
    grid.origin = grid_point(&grid, shift);
    return grid;
}

// A pose in which the shape vanishes, or cannot be mapped, is left out.
static bool draw(Drawings *drawings, const Mesh *surface, Grid grid, Recipe recipe, Error *err) {
    Random random = {DEFAULT_SEED};
    int count = drawings->thick ? MAX_DRAWINGS : USUAL_DRAWINGS;
    for (int i = 0; i < count; i++) {
        Record *again = &drawings->records[drawings->count];
        Grid posed = random_pose(grid, &random);
        Mesh mesh;
        if (regrid_surface(&mesh, surface, &posed, &again->pool, err) &&
            rerun_mesh(again, &mesh, recipe, err))
            drawings->count++;
        else if (is_out_of_memory(err))
            return false;
        else
            record_clear(again);
    }
    return true;
}

static bool add_mean_distance(Report *report, const char *name, const Drawings *drawings,
                              Model model, bool has_rule, Error *err) {
    double sum = 0, distance;
    for (int i = 0; i < drawings->count; i++)
        for (int j = 0; j < i; j++) {
            if (!relative_distance(&distance, &drawings->records[i], &drawings->records[j], model,
                                   err))
                return false;
            sum += distance;
        }
    double mean = 2 * sum / (drawings->count * (drawings->count - 1));
    double rule = report_value(report, name),
           weight = has_rule && drawings->thick ? RULE_WEIGHT : 0;
    if (has_rule && drawings->rebuilt && mean > WEB_EXCESS * rule)
        weight = 0.5;
    report_add(report, name, pow(mean, 1 - weight) * pow(rule, weight));
    return true;
}

bool diagnose_voxel_error(Report *report, const Record *record, const SphereMap *map, Recipe recipe,
                          Error *err) {
    SCOPED_POOL(scratch);
    SCOPED(drawings_clear) Drawings drawings = {0};
    Grid grid;
    Mesh surface;
    if (recipe.degree == 0 || !record_has_coef(record, MODEL_COORD) ||
        !record_get_grid(record, &grid) || !grid_is_valid(&grid))
        return true;
    grid.origin = map ? record_center(record) : (Vec3){0};
    if (map)
        surface = map->mesh;
    else if (!rebuild(&surface, record, scratch, err))
        return !is_out_of_memory(err);
    double share =
        mesh_volume(&surface) / fabs(mat3_det(grid.axes)) / report_value(report, "voxels");
    if (!(share > LEAST_VOLUME && share < 1 / LEAST_VOLUME))
        return true;
    // Truncation takes the ends off a long shape, which would then be drawn with too few voxels.
    for (int v = 0; !map && v < surface.vertex_count; v++)
        surface.points[v] = vec3_scale(surface.points[v], 1 / cbrt(share));
    if (recipe.sample_degree < 0)
        recipe.sample_degree = recipe.degree;
    // The rule of shinv 1.0, which recorded only the radial error, took every voxel for a cube.
    bool has_rule =
        report_value(report, "voxel_error") > 0 && report_value(report, "voxel_error_coord") > 0;
    drawings.rebuilt = !map;
    drawings.thick = grid_slice_ratio(&grid) > THICK_SLICES;
    return draw(&drawings, &surface, grid, recipe, err) &&
           (drawings.count < 2 ||
            (add_mean_distance(report, "voxel_error", &drawings, MODEL_RADIAL, has_rule, err) &&
             add_mean_distance(report, "voxel_error_coord", &drawings, MODEL_COORD, has_rule,
                               err)));
}
