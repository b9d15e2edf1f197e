#include "diag/quality.h"

#include "diag/buried.h"
#include "diag/diagnose.h"
#include "mesh/intersect.h"
#include "stream/fields.h"
#include "stream/geometry.h"
#include "stream/voxels.h"

// The least extent of the surface along an axis of the grid, in voxels.
static double least_span(const Mesh *mesh, const Grid *grid) {
    Mat3 to_indices = mat3_inverse(grid->axes);
    double least = INFINITY;
    for (int axis = 0; axis < 3; axis++) {
        double low = INFINITY, high = -INFINITY;
        for (int v = 0; v < mesh->vertex_count; v++) {
            double index = vec3_at(mat3_apply(to_indices, mesh->points[v]), axis);
            low = index < low ? index : low;
            high = index > high ? index : high;
        }
        least = fmin(least, high - low);
    }
    return least;
}

// A surface that was made from voxels bounds them, and needs no search for crossings.
bool record_inspect_mesh(Record *record, Error *err) {
    Mesh mesh;
    Grid grid;
    int crossing, first;
    if (!record_get_mesh(record, &mesh, err))
        return false;
    if (record_get_grid(record, &grid) && grid_is_valid(&grid)) {
        record_set_diag(record, "slices", least_span(&mesh, &grid));
        return true;
    }
    if (!mesh_count_crossing_faces(&mesh, &crossing, &first, err))
        return false;
    record_set_diag(record, "buried_area", crossing > 0 ? mesh_buried_share(&mesh) : 0);
    return true;
}

bool record_quality(const Record *record, bool features_only, Verdict *verdict, Buffer *advice,
                    Error *err) {
    SCOPED(report_clear) Report report = {0};
    const Finding *findings;
    int count;
    if (!diagnose_record(&report, record, true, err))
        return false;
    if (features_only) {
        // A higher degree would not change them, and a round shape's radial bands count for little.
        report_remove(&report, "voxel_error");
        report_remove(&report, "fit_residual");
        report_remove(&report, "sufficient_L");
        report_reword(&report, "stray_from_true",
                      "the measures hold, but the bands of the features miss part of the shape; "
                      "look at it with sh-plot, and raise -L if the coefficients are saved");
    }
    if (!report_finish(&report, &findings, &count, err))
        return false;
    bool failed = findings_advise(advice, findings, count, VERDICT_FAIL);
    bool warned = findings_advise(advice, findings, count, VERDICT_WARN);
    *verdict = failed ? VERDICT_FAIL : warned ? VERDICT_WARN : VERDICT_OK;
    return buffer_ok(advice, err);
}
