#include "diag/diagnose.h"

#include "diag/truncation.h"
#include "diag/voxel_error.h"
#include "harm/stray.h"
#include "invariant/chirality/margins.h"
#include "invariant/frame/gap.h"
#include "orbit/distance.h"
#include "sphere/conformal.h"
#include "stage/maps.h"
#include "stage/pipeline.h"
#include "stage/stages.h"
#include "stream/coefficients.h"
#include "stream/geometry.h"

// What a margin is held against where the error was not measured, at DEFAULT_EDGE.
#define USUAL_MESH_ERROR 1e-3

// A web is a stray from the rebuilt surface of over this, and so many times the other direction's.
#define LEAST_WEB 0.02
#define WEB_RATIO 1.5

// Higher bands add little to the chirality index, and much to its cost.
enum { CHIRALITY_DEGREE = 12 };

typedef struct {
    Report *report;
    const Record *record;
    Coef models[MODEL_COUNT]; // one that is absent has no values
    Recipe recipe;
    const SphereMap *map; // NULL if the pipeline is not to run again
} Diagnosis;

static bool has_degree(const Diagnosis *diagnosis, Model model, int degree) {
    return diagnosis->models[model_index(model)].values &&
           diagnosis->models[model_index(model)].degree >= degree;
}

static bool check_truncation(const Diagnosis *diagnosis, Error *err) {
    Report *report = diagnosis->report;
    int degree = diagnosis->recipe.degree, sufficient = -1;
    const MapKind *map = record_map_kind(diagnosis->record);
    bool conformal = map && map->is_conformal;
    double bound = conformal ? truncation_bound(report_value(report, "area"), degree) : NAN;
    double largest = 0, relative = 0;
    EACH_MODEL (model) {
        const Coef *coef = &diagnosis->models[model_index(model)];
        DiagName name = model_diag("truncation", model);
        double residual = report_value(report, name.text);
        if (!coef->values || !(residual >= 0)) {
            report_remove(report, name.text);
            continue;
        }
        double size = squared_size(coef, residual);
        report_add_scaled(report, name.text, residual, bound);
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
    if (diagnosis->map &&
        !measure_sufficient_degree(&sufficient, diagnosis->map, diagnosis->recipe, err))
        return false;
    report_add_scaled(report, "sufficient_L", sufficient, degree);
    return true;
}

// A rerun that fails says something about the shape, unless memory ran out.
static bool note_unmeasured(const Diagnosis *diagnosis, const char *name, Error *err) {
    report_add_unmeasured(diagnosis->report, name, error_with_remedy(err));
    return !is_out_of_memory(err);
}

static bool add_distance(const Diagnosis *diagnosis, const char *name, const Record *again,
                         Model model, double factor, Error *err) {
    double distance;
    if (!relative_distance(&distance, diagnosis->record, again, model, err))
        return false;
    report_add(diagnosis->report, name, factor * distance);
    return true;
}

static bool check_copy(const Diagnosis *diagnosis, Error *err) {
    SCOPED(record_clear) Record again = {0};
    bool ran = rerun_copy(&again, diagnosis->map, diagnosis->recipe, err);
    EACH_MODEL (model) {
        DiagName name = model_diag("copy_distance", model);
        if (ran ? !add_distance(diagnosis, name.text, &again, model, 1, err)
                : !note_unmeasured(diagnosis, name.text, err))
            return false;
    }
    return true;
}

static bool check_finer(const Diagnosis *diagnosis, Error *err) {
    SCOPED(record_clear) Record again = {0};
    double factor;
    return rerun_finer(&again, &factor, diagnosis->map, diagnosis->recipe, err)
               ? add_distance(diagnosis, "mesh_error", &again, MODEL_RADIAL, factor, err)
               : note_unmeasured(diagnosis, "mesh_error", err);
}

// A map of an unknown kind has no finer version to be compared with.
static bool check_reruns(const Diagnosis *diagnosis, Error *err) {
    if (!diagnosis->map || diagnosis->recipe.degree == 0)
        return true;
    return check_copy(diagnosis, err) &&
           (!record_map_kind(diagnosis->record) || check_finer(diagnosis, err));
}

static bool check_stray(const Diagnosis *diagnosis, Error *err) {
    Report *report = diagnosis->report;
    const Record *record = diagnosis->record;
    Stray stray = {report_value(report, "stray_from_true"),
                   report_value(report, "stray_from_rebuilt")};
    report_remove(report, "stray_from_true");
    report_remove(report, "stray_from_rebuilt");
    if (!has_degree(diagnosis, MODEL_COORD, 1))
        return true;
    Mesh mesh;
    const Coef *coord = &diagnosis->models[model_index(MODEL_COORD)];
    if (record_has_map(record) &&
        (!record_get_mesh(record, &mesh, err) ||
         !stray_measure(&stray, &mesh, coord, record_center(record), err)))
        return false;
    if (isnan(stray.from_true + stray.from_rebuilt))
        return true;
    report_add(report, "stray_from_true", stray.from_true);
    report_add_scaled(report, "stray_from_rebuilt", stray.from_rebuilt,
                      fmax(LEAST_WEB, WEB_RATIO * stray.from_true));
    return true;
}

static double largest_error(const Diagnosis *diagnosis, Model model) {
    const Report *report = diagnosis->report;
    double edge = diagnosis->recipe.edge > 0 ? diagnosis->recipe.edge : DEFAULT_EDGE;
    double mesh = report_value(report, "mesh_error");
    double voxels = report_value(report, model_diag("voxel_error", model).text);
    return fmax(isnan(mesh) ? USUAL_MESH_ERROR * pow(edge / DEFAULT_EDGE, 2) : mesh,
                isnan(voxels) ? report_value(report, "voxel_error") : voxels);
}

// An error moves both the shape and its mirror image, so the rule allows for twice its size.
static bool check_chirality(const Diagnosis *diagnosis, Model model, Error *err) {
    SCOPED_POOL(scratch);
    const Coef *whole = &diagnosis->models[model_index(model)];
    Coef coef;
    double index;
    if (!coef_copy(&coef, whole, (int)fmin(whole->degree, CHIRALITY_DEGREE), scratch, err) ||
        !orbit_chirality(&index, &coef, err))
        return false;
    report_add_scaled(diagnosis->report, model_diag("chirality", model).text, index,
                      largest_error(diagnosis, model));
    return true;
}

static void check_radial(const Diagnosis *diagnosis) {
    static const char *const EIGENVALUES[] = {"quad_eig1", "quad_eig2", "quad_eig3"};
    const Coef *radial = &diagnosis->models[model_index(MODEL_RADIAL)];
    Report *report = diagnosis->report;
    double values[3], norm = shape_norm(radial), error = largest_error(diagnosis, MODEL_RADIAL);
    quadrupole_eigenvalues(radial, values);
    for (int i = 0; i < 3; i++)
        report_add_scaled(report, EIGENVALUES[i], values[i],
                          radial->values[0] != 0 ? radial->values[0] : NAN);
    report_add(report, "gap_radial", frame_gap(radial));
    report_add_scaled(report, "margin_eps", norm > 0 ? margin_eps(radial) / norm : 0, error);
    if (radial->degree >= 3)
        report_add_scaled(report, "margin_R", norm > 0 ? margin_R(radial) / norm : 0, error);
}

static void check_coord(const Diagnosis *diagnosis) {
    const Coef *coord = &diagnosis->models[model_index(MODEL_COORD)];
    report_add_scaled(diagnosis->report, "c0_norm", coef_band_norm(coord, 0, 0), shape_norm(coord));
    report_add(diagnosis->report, "gap_coord", frame_gap(coord));
}

// Only what sh-coef wrote from this map, or from samples that sh-equiarea made, can be made again.
static bool can_rerun(const Diagnosis *diagnosis) {
    const Recipe *recipe = &diagnosis->recipe;
    return has_degree(diagnosis, MODEL_RADIAL, recipe->degree) &&
           has_degree(diagnosis, MODEL_COORD, recipe->degree) &&
           (!record_has_samples(diagnosis->record) || recipe->sample_degree >= 0);
}

bool diagnose_coefficients(Report *report, const Record *record, const SphereMap *map, bool quick,
                           Error *err) {
    SCOPED_POOL(scratch);
    Diagnosis diagnosis = {.report = report, .record = record};
    int degree = 0;
    EACH_MODEL (model) {
        if (record_has_coef(record, model) &&
            !record_get_coef(record, model, &diagnosis.models[model_index(model)], scratch, err))
            return false;
        degree = (int)fmax(degree, diagnosis.models[model_index(model)].degree);
    }
    if (!record_has_any_coef(record))
        report_remove(report, "gram_deviation"); // it was of an earlier fit
    diagnosis.recipe = record_recipe(record);
    diagnosis.recipe.degree = degree;
    diagnosis.map = !quick && can_rerun(&diagnosis) ? map : NULL;
    if (!check_truncation(&diagnosis, err) || !check_stray(&diagnosis, err) ||
        !check_reruns(&diagnosis, err) ||
        (!quick && !diagnose_voxel_error(report, record, diagnosis.map, diagnosis.recipe, err)))
        return false;
    if (has_degree(&diagnosis, MODEL_RADIAL, 2))
        check_radial(&diagnosis);
    if (has_degree(&diagnosis, MODEL_COORD, 1))
        check_coord(&diagnosis);
    EACH_MODEL (model)
        if (has_degree(&diagnosis, model, 2) && !check_chirality(&diagnosis, model, err))
            return false;
    return true;
}
