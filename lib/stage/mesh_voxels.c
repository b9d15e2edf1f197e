#include "stage/mesh.h"

#include "stream/fields.h"
#include "stream/geometry.h"
#include "stream/parts.h"
#include "stream/voxels.h"
#include "volume/estimate.h"
#include "volume/surface.h"

// Fewer voxels than this hardly have a shape.
enum { FEW_VOXELS = 27 };

#define TRY_UNION                                                                                  \
    "; if the label lies round another, their union may be what is meant, as with --label 1,2"

bool split_voxels(const Record *record, RecordList *parts, Error *err) {
    SCOPED_POOL(scratch);
    Region *pieces;
    int count;
    if (!record_get_pieces(record, &pieces, &count, scratch, err))
        return false;
    for (int i = 0; i < count && count > 1; i++) {
        Record *part = parts_add_piece(parts, record, i + 1);
        Run *runs = part ? POOL_COPY(&part->pool, Run, pieces[i].runs, pieces[i].count) : NULL;
        if (!runs)
            return out_of_memory(err);
        record_set_region(part, &(Region){runs, pieces[i].count});
    }
    return true;
}

static bool check_loss(const VoxelChanges *changes, const MeshSettings *settings, Error *err) {
    double share = (double)voxels_removed(changes) / (double)changes->voxels;
    if (share <= settings->max_dropped)
        return true;
    if (changes->ball.removed > changes->stray_voxels)
        return FAIL(err,
                    "the label is so full of holes or loose voxels that %.0f%% of it would be "
                    "dropped: check the segmentation, %sor raise --max-dropped",
                    100 * share, settings->each ? "" : "use --each for a shape per label, ");
    return FAIL(err,
                "the voxels lie in %d pieces, and keeping the largest would drop %.0f%% of them: "
                "use %s--pieces for a shape per piece, or raise --max-dropped",
                changes->stray_pieces + 1, 100 * share,
                settings->each ? "" : "--each for a shape per label or ");
}

static void note_changes(Record *record, const VoxelChanges *changes) {
    const BallChanges *ball = &changes->ball;
    if (changes->stray_pieces > 0) {
        record_note(record, "dropped %d stray piece%s of %zu voxel%s", changes->stray_pieces,
                    plural((size_t)changes->stray_pieces), changes->stray_voxels,
                    plural(changes->stray_voxels));
        record_set_diag(record, "pieces_dropped", changes->stray_pieces);
    }
    if (ball->cavities > 0) {
        record_note(record, "filled %d cavit%s of %zu voxel%s", ball->cavities,
                    ball->cavities == 1 ? "y" : "ies", ball->cavity_voxels,
                    plural(ball->cavity_voxels));
        record_set_diag(record, "cavities_filled", ball->cavities);
    }
    if (ball->added + ball->removed > 0)
        record_note(record, "mended handles or diagonal contacts: added %zu voxel%s, removed %zu",
                    ball->added, plural(ball->added), ball->removed);
}

static void record_changes(Record *record, const VoxelChanges *changes, double enclosed) {
    size_t added = voxels_added(changes), removed = voxels_removed(changes);
    double voxels = (double)changes->voxels;
    record_set_diag(record, "voxels", voxels);
    record_set_diag(record, "voxels_added", (double)added);
    record_set_diag(record, "voxels_removed", (double)removed);
    record_set_diag(record, "volume_ratio", enclosed / voxels);
    note_changes(record, changes);
    if (changes->ball.doubtful)
        record_warn(record, CHOICE_OF_REPAIR "; look at it with sh-plot" TRY_UNION);
    if ((double)(added + removed) > MUCH_CHANGED * voxels)
        record_warn(record,
                    "much was changed to reach genus 0: of %zu voxels, %zu removed and %zu added; "
                    "check the segmentation%s",
                    changes->voxels, removed, added,
                    added > removed && !changes->ball.doubtful ? TRY_UNION : "");
    if (changes->voxels < FEW_VOXELS)
        record_warn(record, "with only %zu voxel%s, the shape is mostly that of the grid",
                    changes->voxels, plural(changes->voxels));
}

bool mesh_voxels(Record *record, const MeshSettings *settings, Error *err) {
    SCOPED_POOL(scratch);
    Region region;
    Grid grid;
    Mask ball;
    VoxelChanges changes;
    Mesh mesh;
    VoxelError voxel_error;
    if (!record_get_region(record, &region, &grid, err) ||
        !ball_from_region(&ball, &changes, &region, &grid, scratch, err) ||
        !check_loss(&changes, settings, err) ||
        !surface_from_ball(&mesh, &ball, &record->pool, err) ||
        !estimate_voxel_error(&voxel_error, &mesh, &ball.grid, err))
        return false;
    record_drop_region(record);
    record_replace_mesh(record, &mesh);
    record_set_grid(record, &ball.grid);
    record_changes(record, &changes, mesh_volume(&mesh) / fabs(mat3_det(ball.grid.axes)));
    record_set_diag(record, "voxel_error", voxel_error.radial);
    record_set_diag(record, "voxel_error_coord", voxel_error.coord);
    return true;
}
