#include "command/diagnose_coef.h"

#include "base/limits.h"
#include "base/number.h"
#include "diag/truncation.h"
#include "form/margins.h"
#include "sphere/conformal.h"
#include "stream/coefficients.h"
#include "stream/fields.h"
#include "stream/geometry.h"
#include "stream/voxels.h"
#include "volume/regrid.h"

#include <string.h>

// What a margin is held against where the error was not measured, at DEFAULT_EDGE.
#define USUAL_MESH_ERROR 1e-3

typedef struct {
    Report *report;
    const Record *record;
    Coef models[2]; // by Model; one that is absent has no values
    Recipe recipe;
    const SphereMap *map; // NULL if the pipeline is not to run again
} Subject;

static const char *const TRUNCATION[] = {"truncation_radial", "truncation_coord"};
static const char *const COPY_DISTANCE[] = {"copy_distance_radial", "copy_distance_coord"};

static bool has_degree(const Subject *subject, Model model, int degree) {
    return subject->models[model].values && subject->models[model].degree >= degree;
}

static double stage_number(const Record *record, const char *command, const char *option,
                           double least, double most, double usual) {
    const char *text = record_stage_option(record, command, option);
    double value;
    bool given = text && number_parse(text, text + strlen(text), &value);
    return given && value >= least && value <= most ? value : usual;
}

static Recipe read_recipe(const Record *record, int degree) {
    const char *rule = record_stage_option(record, "sh-coef", "--quadrature");
    return (Recipe){
        .edge = record_stage_option(record, "sh-confmap", "--no-refine")
                    ? 0
                    : stage_number(record, "sh-confmap", "--edge", 1e-3, 2, DEFAULT_EDGE),
        .equal_area = record_has_samples(record),
        .sample_degree = (int)stage_number(record, "sh-equiarea", "-L", 0, MAX_DEGREE, -1),
        .rule = rule && *rule == 'v' ? QUADRATURE_VERTEX : QUADRATURE_FACE,
        .degree = degree};
}

static bool check_truncation(const Subject *subject, Error *err) {
    Report *report = subject->report;
    int degree = subject->recipe.degree, sufficient = -1;
    bool conformal = record_map_kind(subject->record) == MAP_CONFORMAL;
    double bound = conformal ? truncation_bound(report_value(report, "area"), degree) : NAN;
    double largest = 0, relative = 0;
    for (Model model = MODEL_RADIAL; model <= MODEL_COORD; model++) {
        const Coef *coef = &subject->models[model];
        double residual = report_value(report, TRUNCATION[model]);
        if (!coef->values || !(residual >= 0)) {
            report_remove(report, TRUNCATION[model]);
            continue;
        }
        double size = squared_size(coef, residual);
        report_add_scaled(report, TRUNCATION[model], residual, bound);
        largest = fmax(largest, residual);
        relative = fmax(relative, sqrt(residual / size));
        sufficient = (int)fmax(sufficient, sufficient_degree(coef, residual));
    }
    if (sufficient < 0)
        return true;
    if (isfinite(bound))
        report_add_scaled(report, "truncation_bound", bound, largest);
    if (!conformal)
        report_add(report, "fit_residual", relative);
    if (subject->map && !measure_sufficient_degree(&sufficient, subject->map, subject->recipe, err))
        return false;
    report_add_scaled(report, "sufficient_L", sufficient, degree);
    return true;
}

// A rerun that fails says something about the shape, unless memory ran out.
static bool excuse(const Subject *subject, const char *name, const Error *err) {
    report_add_unmeasured(subject->report, name, err->message);
    return !is_out_of_memory(err);
}

static bool add_distance(const Subject *subject, const char *name, const Coef *other, double factor,
                         Error *err) {
    double distance;
    if (!relative_distance(&distance, &subject->models[other->model], other, err))
        return false;
    report_add(subject->report, name, factor * distance);
    return true;
}

static bool check_copy(const Subject *subject, Error *err) {
    SCOPED_POOL(scratch);
    Fit fit;
    if (!rerun_copy(&fit, subject->map, subject->recipe, scratch, err))
        return excuse(subject, COPY_DISTANCE[MODEL_RADIAL], err) &&
               excuse(subject, COPY_DISTANCE[MODEL_COORD], err);
    return add_distance(subject, COPY_DISTANCE[MODEL_RADIAL], &fit.radial, 1, err) &&
           add_distance(subject, COPY_DISTANCE[MODEL_COORD], &fit.coord, 1, err);
}

static bool check_finer(const Subject *subject, Error *err) {
    SCOPED_POOL(scratch);
    Fit fit;
    double factor;
    return rerun_finer(&fit, &factor, subject->map, subject->recipe, scratch, err)
               ? add_distance(subject, "mesh_error", &fit.radial, factor, err)
               : excuse(subject, "mesh_error", err);
}

// A shape too thin to be drawn again keeps the rough estimate that sh-mesh recorded.
static bool check_regridded(const Subject *subject, Error *err) {
    SCOPED_POOL(scratch);
    Grid grid;
    Mesh again;
    Fit fit;
    if (!record_get_grid(subject->record, &grid))
        return true;
    return regrid_surface(&again, &subject->map->mesh, &grid, scratch, err) &&
                   rerun_mesh(&fit, &again, subject->recipe, scratch, err)
               ? add_distance(subject, "voxel_error", &fit.radial, 1, err)
               : !is_out_of_memory(err);
}

// A map of an unknown kind has no finer version to be compared with.
static bool check_reruns(const Subject *subject, Error *err) {
    if (!subject->map || subject->recipe.degree == 0)
        return true;
    return check_copy(subject, err) &&
           (record_map_kind(subject->record) == MAP_UNKNOWN ||
            (check_finer(subject, err) && check_regridded(subject, err)));
}

static double largest_error(const Subject *subject) {
    double mesh = report_value(subject->report, "mesh_error");
    if (isnan(mesh))
        mesh = USUAL_MESH_ERROR *
               (subject->recipe.edge > 0 ? pow(subject->recipe.edge / DEFAULT_EDGE, 2) : 1);
    return fmax(mesh, report_value(subject->report, "voxel_error"));
}

static void check_radial(const Subject *subject) {
    static const char *const EIGENVALUES[] = {"quad_eig1", "quad_eig2", "quad_eig3"};
    const Coef *radial = &subject->models[MODEL_RADIAL];
    Report *report = subject->report;
    double values[3], norm = shape_norm(radial), error = largest_error(subject);
    quadrupole_eigenvalues(radial, values);
    for (int i = 0; i < 3; i++)
        report_add_scaled(report, EIGENVALUES[i], values[i],
                          radial->values[0] != 0 ? radial->values[0] : NAN);
    report_add(report, "gap_radial", frame_gap(radial));
    report_add_scaled(report, "margin_eps", norm > 0 ? margin_eps(radial) / norm : 0, error);
    if (radial->degree >= 3)
        report_add_scaled(report, "margin_R", norm > 0 ? margin_R(radial) / norm : 0, error);
}

static void check_coord(const Subject *subject) {
    const Coef *coord = &subject->models[MODEL_COORD];
    report_add_scaled(subject->report, "c0_norm", coef_band_norm(coord, 0, 0), shape_norm(coord));
    report_add(subject->report, "gap_coord", frame_gap(coord));
}

// Only what sh-coef wrote from this map, or from samples that sh-equiarea made, can be made again.
static bool can_rerun(const Subject *subject) {
    const Recipe *recipe = &subject->recipe;
    return has_degree(subject, MODEL_RADIAL, recipe->degree) &&
           has_degree(subject, MODEL_COORD, recipe->degree) &&
           (!recipe->equal_area || recipe->sample_degree >= 0);
}

bool diagnose_coefficients(Report *report, const Record *record, const SphereMap *map, Error *err) {
    SCOPED_POOL(scratch);
    Subject subject = {.report = report, .record = record};
    int degree = 0;
    for (Model model = MODEL_RADIAL; model <= MODEL_COORD; model++) {
        if (record_has_coef(record, model) &&
            !record_get_coef(record, model, &subject.models[model], scratch, err))
            return false;
        degree = (int)fmax(degree, subject.models[model].degree);
    }
    if (!subject.models[MODEL_RADIAL].values && !subject.models[MODEL_COORD].values)
        report_remove(report, "gram_deviation"); // it was of an earlier fit
    subject.recipe = read_recipe(record, degree);
    subject.map = can_rerun(&subject) ? map : NULL;
    if (!check_truncation(&subject, err) || !check_reruns(&subject, err))
        return false;
    if (has_degree(&subject, MODEL_RADIAL, 2))
        check_radial(&subject);
    if (has_degree(&subject, MODEL_COORD, 1))
        check_coord(&subject);
    return true;
}
