#include "mesh/survey.h"

#include "mesh/edges.h"
#include "mesh/loops.h"
#include "mesh/sets.h"
#include "mesh/winding.h"

// Vertices to visit in the search for a thin handle: a refusal should not take long.
enum { HANDLE_EFFORT = 200000 };

typedef struct {
    const Mesh *mesh;
    const int *ring;
    int *fans;  // sets of corners, joined across edges
    int *tally; // scratch, with room for each halfedge
} Connectivity;

static int *cleared_tally(const Connectivity *links) {
    for (int h = 0; h < 3 * links->mesh->face_count; h++)
        links->tally[h] = 0;
    return links->tally;
}

static void add_defect(Defect *defect, int vertex, int size, bool locate) {
    if (defect->count == 0 || locate)
        *defect = (Defect){defect->count, vertex, size};
    defect->count++;
}

// Returns the number of edges.
static int survey_edges(Survey *survey, const Connectivity *links) {
    int edge_count = 0;
    for (int last = 0; last < 3 * links->mesh->face_count; last++) {
        if (!edge_ends_at(links->ring, last))
            continue;
        int faces = 1;
        for (int h = links->ring[last]; h != last; h = links->ring[h], faces++)
            edge_join_corners(links->mesh, h, last, links->fans);
        if (faces > 2)
            add_defect(&survey->branching_edges, halfedge_tail(links->mesh, last), faces, false);
        edge_count++;
    }
    return edge_count;
}

// Returns the number of fans, which are the vertices once the pinched ones are split.
static int survey_vertices(Survey *survey, const Connectivity *links, int *fans_at) {
    int fan_count = 0;
    for (int h = 0; h < 3 * links->mesh->face_count; h++) {
        if (links->fans[h] != h)
            continue;
        fan_count++;
        fans_at[halfedge_tail(links->mesh, h)]++;
        if (fans_at[halfedge_tail(links->mesh, h)] == 2)
            add_defect(&survey->pinched_vertices, halfedge_tail(links->mesh, h), 0, false);
    }
    return fan_count;
}

// Joins the fans along each rim, so it comes after their counting.
static void survey_holes(Survey *survey, const Connectivity *links) {
    int count = 3 * links->mesh->face_count, *rim_edges = cleared_tally(links);
    for (int h = 0; h < count; h++)
        if (edge_is_open(links->ring, h))
            sets_join(links->fans, h, halfedge_next(h));
    for (int h = 0; h < count; h++)
        rim_edges[sets_find(links->fans, h)] += edge_is_open(links->ring, h);
    // A fin's free edges bound no hole.
    int fewest = survey->branching_edges.count > 0 ? 3 : 1;
    for (int h = 0; h < count; h++)
        if (rim_edges[h] >= fewest)
            add_defect(&survey->holes, halfedge_tail(links->mesh, h), rim_edges[h],
                       rim_edges[h] > survey->holes.size);
}

// Joins the fans of each face, so it comes last.
static void survey_pieces(Survey *survey, const Connectivity *links) {
    int count = 3 * links->mesh->face_count, *corners = cleared_tally(links);
    for (int h = 0; h < count; h++)
        sets_join(links->fans, h, halfedge_next(h));
    for (int h = 0; h < count; h++)
        corners[sets_find(links->fans, h)]++;
    for (int h = 0; h < count; h++)
        if (corners[h] > 0)
            add_defect(&survey->pieces, halfedge_tail(links->mesh, h), corners[h] / 3,
                       corners[h] / 3 <= survey->pieces.size);
}

static bool survey_winding(Survey *survey, const Connectivity *links, Pool *pool) {
    int twist;
    const bool *reversed = winding_find_reversed(links->mesh, links->ring, &twist, pool);
    if (!reversed)
        return false;
    if (twist != NO_TWIN) {
        // The later end may be the centre of a polygon, which is not in the file.
        int tail = halfedge_tail(links->mesh, twist), head = halfedge_head(links->mesh, twist);
        add_defect(&survey->twists, tail < head ? tail : head, 0, false);
    }
    for (int f = 0; f < links->mesh->face_count; f++)
        if (reversed[f])
            add_defect(&survey->miswound, links->mesh->faces[f].corner[0], 0, false);
    return true;
}

// The mesh is closed, so its rings are its twins.
static bool locate_handle(Defect *handles, const Connectivity *links, Error *err) {
    SCOPED_POOL(scratch);
    Loops loops;
    if (!mesh_find_handle_loops(&loops, links->mesh, links->ring, HANDLE_EFFORT, scratch, err))
        return false;
    if (loops.count > 0) {
        handles->vertex = halfedge_tail(links->mesh, loops.halfedges[0]);
        handles->size = loops.start[1];
    }
    return true;
}

bool mesh_survey(Survey *survey, const Mesh *mesh, Error *err) {
    SCOPED_POOL(scratch);
    *survey = (Survey){0};
    Connectivity links = {mesh, edge_rings(mesh, scratch), sets_new(3 * mesh->face_count, scratch),
                          POOL_RAW(scratch, int, 3 * mesh->face_count)};
    int *fans_at = POOL_NEW(scratch, int, mesh->vertex_count);
    if (!links.ring || !links.fans || !links.tally || !fans_at ||
        !survey_winding(survey, &links, scratch))
        return out_of_memory(err);
    int edge_count = survey_edges(survey, &links);
    int euler = survey_vertices(survey, &links, fans_at) - edge_count + mesh->face_count;
    survey_holes(survey, &links);
    survey_pieces(survey, &links);
    if (survey->branching_edges.count == 0 && survey->twists.count == 0)
        survey->handles.count = (2 * survey->pieces.count - survey->holes.count - euler) / 2;
    bool only_handles =
        survey->handles.count > 0 && survey->pieces.count == 1 &&
        survey->holes.count + survey->pinched_vertices.count + survey->miswound.count == 0;
    return !only_handles || locate_handle(&survey->handles, &links, err);
}
