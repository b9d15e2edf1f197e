#include "diag/diagnose.h"

#include "diag/evenness.h"
#include "diag/map_check.h"
#include "mesh/intersect.h"
#include "mesh/preflight.h"
#include "mesh/survey.h"
#include "sphere/center.h"
#include "stage/maps.h"
#include "stage/stages.h"
#include "stream/fields.h"
#include "stream/geometry.h"

#include <stdio.h>
#include <string.h>

static void add_recorded(Report *report, const Record *record) {
    for (int i = 0; i < record->field_count; i++) {
        const char *name = field_suffix(&record->fields[i], DIAG_PREFIX);
        double value;
        if (name && *name && record_get_numbers(record, record->fields[i].key, &value, 1))
            report_add(report, name, value);
    }
    if (record_map_kind(record) == MAP_EQUAL_AREA) { // these were of the conformal map
        report_remove(report, "coverage");
        report_remove(report, "sup_factor");
    }
    report_add(report, "handedness_unknown", record_handedness_unknown(record));
}

// What earlier stages asked the user to look at.
static bool add_warnings(Report *report, const Record *record, Error *err) {
    SCOPED_BUFFER(text);
    int count = 0;
    for (int i = 0; i < record->field_count; i++) {
        if (strcmp(record->fields[i].key, "warning") == 0) {
            buffer_printf(text, "%s%s", count > 0 ? ". " : "", record->fields[i].value);
            count++;
        }
    }
    report_add(report, "warnings", count);
    if (text->data)
        report_reword(report, "warnings", text->data);
    return buffer_ok(text, err);
}

static bool check_topology(Report *report, const Mesh *mesh, bool *sound, Error *err) {
    Error refusal;
    Survey survey = {0};
    *sound = mesh_preflight(mesh, &refusal);
    if (!*sound && is_out_of_memory(&refusal))
        return out_of_memory(err);
    if (!*sound && !mesh_survey(&survey, mesh, err))
        return false;
    report_add(report, "mesh_defects", *sound ? 0 : fmax(1, survey_count_defects(&survey)));
    if (!*sound)
        report_reword(report, "mesh_defects", error_with_remedy(&refusal));
    return true;
}

static bool check_mesh(Report *report, const Mesh *mesh, bool *sound, Error *err) {
    int crossing, first;
    if (!check_topology(report, mesh, sound, err) ||
        !mesh_count_crossing_faces(mesh, &crossing, &first, err))
        return false;
    report_add(report, "area", mesh_area(mesh));
    report_add(report, "self_intersections", crossing);
    if (crossing > 0) {
        char advice[200];
        Vec3 p = mesh->points[mesh->faces[first].corner[0]];
        snprintf(
            advice, sizeof advice,
            "the surface passes through itself, first at face %d (%.5g, %.5g, %.5g); check the "
            "mesh there",
            first, p.x, p.y, p.z);
        report_reword(report, "self_intersections", advice);
    }
    return true;
}

static bool check_map(Report *report, const SphereMap *map, Error *err) {
    MapCheck check;
    Centering centering;
    double coverage;
    if (!map_check(&check, map, err) || !map_coverage(map, &coverage, err) ||
        !map_measure_centering(map, &centering, err))
        return false;
    report_add(report, "flipped_faces", check.quality.flipped);
    report_add(report, "unresolved_faces", check.quality.unresolved);
    report_add(report, "crowded_faces", check.crowded);
    report_add(report, "distortion_max", check.quality.distortion_max);
    report_add(report, "distortion_mean", check.quality.distortion_mean);
    report_add(report, "coverage", coverage);
    report_add(report, "sup_factor", map_sup_factor(map));
    report_add(report, "max_weight", centering.max_weight);
    report_add(report, "center_residual", centering.residual);
    report_add(report, "center_condition", centering.condition);
    return true;
}

// The samples take the place of the map that they started from, whose distortion no longer counts.
static bool check_samples(Report *report, const Record *record, const Mesh *mesh, Error *err) {
    Samples samples;
    Evenness evenness;
    if (!record_get_samples(record, &samples, err) ||
        !samples_evenness(&evenness, &samples, mesh, err))
        return false;
    report_remove(report, "distortion_max");
    report_remove(report, "distortion_mean");
    report_remove(report, "sup_factor");
    report_add(report, "unevenness", evenness.unevenness);
    report_add(report, "coverage", evenness.coverage);
    report_reword(report, "coverage",
                  "the samples miss part of the shape; give sh-confmap a smaller --edge");
    return true;
}

// map->sphere stays NULL unless there is a map on a sound mesh.
static bool check_geometry(Report *report, SphereMap *map, const Record *record, Error *err) {
    bool sound;
    if (!record_get_mesh(record, &map->mesh, err) || !check_mesh(report, &map->mesh, &sound, err))
        return false;
    if (!sound)
        return true;
    if (record_has_map(record) &&
        !(record_get_map(record, map, err) && check_map(report, map, err)))
        return false;
    return !record_has_samples(record) || check_samples(report, record, &map->mesh, err);
}

// Holds a finding against a limit that follows from another one.
static void rescale(Report *report, const char *name, double unit) {
    if (!isnan(report_value(report, name)))
        report_add_scaled(report, name, report_value(report, name), unit);
}

// The low-stretch map is neither centred nor meant to keep angles, and has its own remedies.
static void adapt_to_relaxed(Report *report) {
    report_remove(report, "max_weight");
    report_remove(report, "center_residual");
    report_remove(report, "center_condition");
    rescale(report, "distortion_max", NAN);
    rescale(report, "distortion_mean", NAN);
    for (const Advice *other = RELAXED_ADVICE; other->name; other++)
        if (!isnan(report_value(report, other->name)))
            report_reword(report, other->name, other->text);
}

bool diagnose_record(Report *report, const Record *record, bool quick, Error *err) {
    SphereMap map = {0};
    add_recorded(report, record);
    if (!add_warnings(report, record, err) ||
        (record_has_mesh(record) && !check_geometry(report, &map, record, err)))
        return false;
    rescale(report, "voxels_added", report_value(report, "voxels"));
    rescale(report, "voxels_removed", report_value(report, "voxels"));
    rescale(report, "sup_factor", report_value(report, "area") / (4 * PI));
    if (!diagnose_coefficients(report, record, map.sphere ? &map : NULL, quick, err))
        return false;
    if (record_is_relaxed(record))
        adapt_to_relaxed(report);
    return true;
}
