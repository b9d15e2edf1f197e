#include "mesh/prune.h"

#include "mesh/edges.h"
#include "mesh/sets.h"

int mesh_drop_faces(Mesh *mesh, const bool *drop) {
    int count = mesh->face_count;
    mesh->face_count = 0;
    for (int f = 0; f < count; f++)
        if (!drop[f])
            mesh->faces[mesh->face_count++] = mesh->faces[f];
    return count - mesh->face_count;
}

int mesh_drop_collapsed_faces(Mesh *mesh) {
    int count = mesh->face_count;
    mesh->face_count = 0;
    for (int f = 0; f < count; f++) {
        const int *corner = mesh->faces[f].corner;
        if (corner[0] != corner[1] && corner[1] != corner[2] && corner[2] != corner[0])
            mesh->faces[mesh->face_count++] = mesh->faces[f];
    }
    return count - mesh->face_count;
}

int mesh_merge_vertices(Mesh *mesh, int *sets) {
    for (int f = 0; f < mesh->face_count; f++)
        for (int k = 0; k < 3; k++)
            mesh->faces[f].corner[k] = sets_find(sets, mesh->faces[f].corner[k]);
    return mesh_drop_collapsed_faces(mesh);
}

// Marks every face that has a copy as `repeated`, and all but the first copy to be dropped.
static bool find_repeats(const Mesh *mesh, const int *ring, bool *repeated, bool *drop) {
    SCOPED_POOL(scratch);
    struct LastSeen {
        int edge, face;
    } *by_apex = POOL_NEW(scratch, struct LastSeen, mesh->vertex_count);
    if (!by_apex)
        return false;
    for (int last = 0; last < 3 * mesh->face_count; last++) {
        if (!edge_ends_at(ring, last) || edge_is_open(ring, last))
            continue;
        int h = last;
        do {
            h = ring[h];
            struct LastSeen *seen = &by_apex[halfedge_apex(mesh, h)];
            if (seen->edge == last)
                repeated[seen->face] = repeated[h / 3] = drop[h / 3] = true;
            else
                *seen = (struct LastSeen){last, h / 3};
        } while (h != last);
    }
    return true;
}

static int count_unrepeated(const int *ring, const bool *repeated, int start) {
    int count = 0, h = start;
    do {
        count += !repeated[h / 3];
        h = ring[h];
    } while (h != start);
    return count;
}

// A sheet of repeated faces is surplus if it meets the other faces only where two of them meet.
static bool find_surplus_sheets(const Mesh *mesh, const int *ring, const bool *repeated,
                                bool *drop) {
    SCOPED_POOL(scratch);
    int *sheets = sets_new(mesh->face_count, scratch);
    bool *attached = POOL_NEW(scratch, bool, mesh->face_count);
    bool *needed = POOL_NEW(scratch, bool, mesh->face_count);
    if (!sheets || !attached || !needed)
        return false;
    for (int last = 0; last < 3 * mesh->face_count; last++) {
        if (!edge_ends_at(ring, last))
            continue;
        int others = count_unrepeated(ring, repeated, last), h = last;
        do {
            h = ring[h];
            if (others == 0)
                sets_join(sheets, h / 3, last / 3);
            needed[h / 3] |= others == 1;
            attached[h / 3] |= others > 1;
        } while (h != last);
    }
    for (int f = 0; f < mesh->face_count; f++) {
        attached[sets_find(sheets, f)] |= attached[f];
        needed[sets_find(sheets, f)] |= needed[f];
    }
    for (int f = 0; f < mesh->face_count; f++)
        drop[f] |= repeated[f] && attached[sets_find(sheets, f)] && !needed[sets_find(sheets, f)];
    return true;
}

bool mesh_drop_repeated_faces(Mesh *mesh, int *count, Error *err) {
    SCOPED_POOL(scratch);
    const int *ring = edge_rings(mesh, scratch);
    bool *repeated = POOL_NEW(scratch, bool, mesh->face_count);
    bool *drop = POOL_NEW(scratch, bool, mesh->face_count);
    if (!ring || !repeated || !drop || !find_repeats(mesh, ring, repeated, drop) ||
        !find_surplus_sheets(mesh, ring, repeated, drop))
        return out_of_memory(err);
    *count += mesh_drop_faces(mesh, drop);
    return true;
}

static bool *find_used_vertices(const Mesh *mesh, Pool *pool) {
    bool *used = POOL_NEW(pool, bool, mesh->vertex_count);
    for (int f = 0; used && f < mesh->face_count; f++)
        for (int k = 0; k < 3; k++)
            used[mesh->faces[f].corner[k]] = true;
    return used;
}

int mesh_count_unused_vertices(const Mesh *mesh) {
    SCOPED_POOL(scratch);
    const bool *used = find_used_vertices(mesh, scratch);
    if (!used)
        return -1;
    int count = 0;
    for (int v = 0; v < mesh->vertex_count; v++)
        count += !used[v];
    return count;
}

bool mesh_drop_unused_vertices(Mesh *mesh, int *origin, Error *err) {
    SCOPED_POOL(scratch);
    const bool *used = find_used_vertices(mesh, scratch);
    int *number = POOL_RAW(scratch, int, mesh->vertex_count);
    if (!used || !number)
        return out_of_memory(err);
    int count = 0;
    for (int v = 0; v < mesh->vertex_count; v++) {
        if (!used[v])
            continue;
        if (origin)
            origin[count] = v;
        mesh->points[count] = mesh->points[v];
        number[v] = count++;
    }
    mesh->vertex_count = count;
    for (int f = 0; f < mesh->face_count; f++)
        for (int k = 0; k < 3; k++)
            mesh->faces[f].corner[k] = number[mesh->faces[f].corner[k]];
    return true;
}
