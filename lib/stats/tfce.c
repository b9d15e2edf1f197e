#include "stats/tfce.h"

#include "mesh/sets.h"

#include <stdint.h>
#include <string.h>

enum { NONE = -1 };

typedef struct Peak {
    double height;
    int vertex;
} Peak;

// The cluster of a vertex as the threshold falls past it.
typedef struct Cluster {
    double area;
    double integral; // of h^2, up to the vertex's height
    int next;        // the vertex with which it next grows
    int lowest;      // of the set that this vertex stands for
} Cluster;

bool tfce_init(Tfce *tfce, const Mesh *surface, Pool *pool, Error *err) {
    int count = surface->vertex_count;
    *tfce = (Tfce){count,
                   POOL_NEW(pool, int, count + 1),
                   POOL_RAW(pool, int, 3 * surface->face_count),
                   POOL_RAW(pool, double, count),
                   POOL_RAW(pool, Peak, 2 * count),
                   POOL_RAW(pool, Cluster, count),
                   POOL_RAW(pool, int, count)};
    if (!tfce->starts || !tfce->neighbours || !tfce->weights || !tfce->order || !tfce->clusters ||
        !tfce->sets)
        return out_of_memory(err);
    mesh_vertex_weights(surface, tfce->weights);
    for (int face = 0; face < surface->face_count; face++)
        for (int k = 0; k < 3; k++)
            tfce->starts[surface->faces[face].corner[k]]++;
    for (int vertex = 0; vertex < count; vertex++)
        tfce->starts[vertex + 1] += tfce->starts[vertex];
    for (int face = 0; face < surface->face_count; face++) {
        const int *corner = surface->faces[face].corner;
        for (int k = 0; k < 3; k++)
            tfce->neighbours[--tfce->starts[corner[k]]] = corner[(k + 1) % 3];
    }
    return true;
}

// One byte of the height, whose bits are in its order since it is not negative. 0 is the highest.
static int digit_of(Peak peak, int byte) {
    uint64_t bits;
    memcpy(&bits, &peak.height, sizeof bits);
    return (int)(~bits >> 8 * byte & 255);
}

// Highest first, and ties as they were. Every draw sorts, and with qsort that took most of a map's
// time, so this is a radix sort. An even number of passes ends in `peaks`.
static void sort_peaks(Peak *peaks, Peak *spare, int count) {
    for (int byte = 0; byte < 8; byte++) {
        const Peak *from = byte % 2 ? spare : peaks;
        Peak *to = byte % 2 ? peaks : spare;
        int starts[257] = {0};
        for (int i = 0; i < count; i++)
            starts[digit_of(from[i], byte) + 1]++;
        for (int digit = 0; digit < 256; digit++)
            starts[digit + 1] += starts[digit];
        for (int i = 0; i < count; i++)
            to[starts[digit_of(from[i], byte)]++] = from[i];
    }
}

// Joins the vertex to the clusters of its higher neighbours.
static void add_vertex(Tfce *tfce, const double *f, Peak peak) {
    int vertex = peak.vertex, *sets = tfce->sets;
    Cluster *clusters = tfce->clusters;
    sets[vertex] = vertex;
    clusters[vertex] =
        (Cluster){tfce->weights[vertex], peak.height * peak.height * peak.height / 3, NONE, vertex};
    for (int k = tfce->starts[vertex]; k < tfce->starts[vertex + 1]; k++) {
        int neighbour = tfce->neighbours[k];
        if (sets[neighbour] == NONE || (f[neighbour] < 0) != (f[vertex] < 0))
            continue;
        Cluster *higher = &clusters[clusters[sets_find(sets, neighbour)].lowest];
        if (!sets_join(sets, vertex, neighbour))
            continue;
        higher->next = vertex;
        clusters[vertex].area += higher->area;
    }
    clusters[sets_find(sets, vertex)].lowest = vertex;
}

void tfce_enhance(Tfce *tfce, const double *f, double *enhanced) {
    for (int vertex = 0; vertex < tfce->count; vertex++) {
        tfce->order[vertex] = (Peak){sqrt(fabs(f[vertex])), vertex};
        tfce->sets[vertex] = NONE;
    }
    sort_peaks(tfce->order, tfce->order + tfce->count, tfce->count);
    for (int i = 0; i < tfce->count; i++)
        add_vertex(tfce, f, tfce->order[i]);
    for (int i = tfce->count - 1; i >= 0; i--) {
        int vertex = tfce->order[i].vertex;
        Cluster own = tfce->clusters[vertex];
        enhanced[vertex] = own.area * own.integral;
        if (own.next != NONE)
            enhanced[vertex] += enhanced[own.next] - own.area * tfce->clusters[own.next].integral;
    }
}
