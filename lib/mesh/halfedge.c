#include "mesh/halfedge.h"

// A halfedge, filed under its lower vertex: twice the higher vertex, plus 1 if it points down.
typedef struct {
    int key, halfedge;
} Entry;

enum { UNSEEN = -1, CROWDED = -2 };

// slot holds, by key, the one halfedge of this vertex with that key. It is left all UNSEEN.
static void pair_entries(const Entry *entries, int count, int *slot, int *twins) {
    for (int i = 0; i < count; i++)
        slot[entries[i].key] = slot[entries[i].key] == UNSEEN ? entries[i].halfedge : CROWDED;
    for (int i = 0; i < count; i++) {
        int other = slot[entries[i].key ^ 1];
        twins[entries[i].halfedge] = (slot[entries[i].key] | other) >= 0 ? other : NO_TWIN;
    }
    for (int i = 0; i < count; i++)
        slot[entries[i].key] = UNSEEN;
}

int *halfedge_twins(const Mesh *mesh, Pool *pool) {
    SCOPED_POOL(scratch);
    int *twins = POOL_RAW(pool, int, 3 * mesh->face_count);
    int *start = POOL_NEW(scratch, int, mesh->vertex_count + 2);
    int *slot = POOL_RAW(scratch, int, 2 * mesh->vertex_count);
    Entry *entries = POOL_RAW(scratch, Entry, 3 * mesh->face_count);
    if (!twins || !start || !slot || !entries)
        return NULL;
    for (int f = 0; f < mesh->face_count; f++) {
        const int *corner = mesh->faces[f].corner;
#pragma GCC unroll 3
        for (int k = 2, next = 0; next < 3; k = next++)
            start[2 + (corner[k] < corner[next] ? corner[k] : corner[next])]++;
    }
    for (int v = 0; v < mesh->vertex_count; v++) {
        start[v + 2] += start[v + 1];
        slot[2 * v] = slot[2 * v + 1] = UNSEEN;
    }
    for (int f = 0; f < mesh->face_count; f++) {
        const int *corner = mesh->faces[f].corner;
#pragma GCC unroll 3
        for (int k = 2, next = 0; next < 3; k = next++) {
            int tail = corner[k], head = corner[next], low = tail < head ? tail : head;
            entries[start[low + 1]++] = (Entry){2 * (tail + head - low) + (tail > head), 3 * f + k};
        }
    }
    for (int v = 0; v < mesh->vertex_count; v++)
        pair_entries(entries + start[v], start[v + 1] - start[v], slot, twins);
    return twins;
}
