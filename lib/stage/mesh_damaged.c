#include "stage/mesh.h"

#include "mesh/intersect.h"
#include "mesh/preflight.h"
#include "mesh/repair.h"
#include "stage/stages.h"
#include "stream/fields.h"
#include "stream/geometry.h"
#include "stream/parts.h"
#include "stream/vertex_signals.h"

// The pieces of a record's mesh, less the walls of cavities.
typedef struct {
    Piece *outer;
    int count, cavities;
    Repairs repairs;
} Pieces;

static bool find_pieces(Pieces *pieces, const Record *record, Pool *pool, Error *err) {
    Mesh mesh;
    int total;
    *pieces = (Pieces){0};
    if (!record_get_mesh(record, &mesh, err) ||
        !mesh_split_pieces(&pieces->outer, &total, &pieces->repairs, &mesh, pool, err))
        return false;
    for (int i = 0; i < total; i++)
        if (!pieces->outer[i].inner)
            pieces->outer[pieces->count++] = pieces->outer[i];
    pieces->cavities = total - pieces->count;
    return true;
}

static void record_repairs(Record *record, const Pieces *pieces) {
    const Repairs *repairs = &pieces->repairs;
    record_count(record, "points_snapped", repairs->snapped_points, "closed cracks by welding",
                 "point", "points");
    record_count(record, "edges_split", repairs->split_edges, "split", "pinched edge",
                 "pinched edges");
    record_count(record, "vertices_split", repairs->split_vertices, "split", "pinched vertex",
                 "pinched vertices");
    record_count(record, "cavities_filled", pieces->cavities, "filled", "cavity", "cavities");
    record_count(record, "holes_filled", repairs->filled_holes, "filled", "hole", "holes");
    record_count(record, "handles_cut", repairs->cut_handles, "cut", "handle", "handles");
    record_count(record, "handles_filled", repairs->filled_handles, "filled", "handle", "handles");
}

bool split_mesh(Record *record, RecordList *parts, Error *err) {
    SCOPED_POOL(scratch);
    Pieces pieces;
    Carried carried;
    if (!record_tidy_mesh(record, err) || !find_pieces(&pieces, record, scratch, err) ||
        !record_gather_signals(&carried, record, false, scratch, err))
        return false;
    for (int i = 0; i < pieces.count && pieces.count > 1; i++) {
        Record *part = parts_add_piece(parts, record, i + 1);
        Mesh mesh;
        if (!part)
            return out_of_memory(err);
        if (!mesh_copy(&mesh, &pieces.outer[i].mesh, &part->pool, err) ||
            !record_set_mended_mesh(part, &mesh, NULL, &carried, err))
            return false;
        record_repairs(part, &pieces);
    }
    return true;
}

static double dropped_share(const Pieces *pieces) {
    double dropped = 0;
    for (int i = 1; i < pieces->count; i++)
        dropped += pieces->outer[i].area;
    return dropped / (dropped + pieces->outer[0].area);
}

static void record_areas(Record *record, double dropped, double added) {
    if (dropped > 0)
        record_set_diag(record, "area_dropped", dropped);
    if (added > 0)
        record_set_diag(record, "area_added", added);
    if (dropped + added > MUCH_CHANGED)
        record_warn(record,
                    "much was changed to reach genus 0: %.1f%% of the area was dropped, and %.1f%% "
                    "is new; check the surface",
                    100 * dropped, 100 * added);
}

static bool repair_largest(Record *record, Pieces *pieces, Pool *pool, Error *err) {
    Mesh *largest = &pieces->outer[0].mesh, damaged;
    if (!mesh_copy(&damaged, largest, pool, err))
        return false;
    if (!mesh_repair(largest, &pieces->repairs, pool, err))
        return pieces->count > 1 && !is_out_of_memory(err) &&
               FAIL_AGAIN(err, "the largest of %d pieces (--each tries them all): %s",
                          pieces->count, err->message);
    int before = 0, after = 0, first;
    if ((pieces->repairs.added_area > 0 &&
         !mesh_count_crossing_faces(largest, &after, &first, err)) ||
        (after > 0 && !mesh_count_crossing_faces(&damaged, &before, &first, err)))
        return false;
    if (after > before)
        record_warn(record,
                    "the patches make %d more face%s cross the surface; look at it with sh-plot",
                    after - before, plural(after - before));
    return true;
}

bool mend_mesh(Record *record, const MeshSettings *settings, Error *err) {
    SCOPED_POOL(scratch);
    Mesh mesh;
    if (!record_tidy_mesh(record, err) || !record_get_mesh(record, &mesh, err))
        return false;
    if (mesh_preflight(&mesh, err))
        return true; // and it keeps its map and its other arrays
    Pieces pieces;
    if (!find_pieces(&pieces, record, scratch, err))
        return false;
    double dropped = dropped_share(&pieces);
    if (dropped > settings->max_dropped)
        return FAIL(err,
                    "the mesh is in %d pieces, and keeping the largest would drop %.0f%% of the "
                    "area: use --each for a shape per piece, or raise --max-dropped",
                    pieces.count, 100 * dropped);
    if (!repair_largest(record, &pieces, scratch, err) ||
        !mesh_copy(&mesh, &pieces.outer[0].mesh, &record->pool, err) ||
        !record_mend_mesh(record, &mesh, NULL, err))
        return false;
    record_unset(record, "map");
    record_count(record, "pieces_dropped", pieces.count - 1, "dropped", "stray piece",
                 "stray pieces");
    record_repairs(record, &pieces);
    if (pieces.repairs.dropped_area > 0)
        record_note(record, "narrow tunnels or thin bridges went whole, with %.2g%% of the area",
                    100 * pieces.repairs.dropped_area / pieces.outer[0].area);
    if (pieces.repairs.doubtful)
        record_warn(record, CHOICE_OF_REPAIR "; look at it with sh-plot");
    record_areas(record, dropped, pieces.repairs.added_area / mesh_area(&mesh));
    return true;
}
