// Each edge gets a signature, a random image in 64 bits of a basis of cocycles modulo 2. The
// exclusive or along a loop is then zero if the loop cuts the surface in two.
#include "mesh/loops.h"

#include "base/random.h"
#include "mesh/edges.h"
#include "mesh/heap.h"
#include "mesh/sets.h"

enum { NONE = -1 };

// Loops up to this many times the shortest are cut in the same round.
#define BATCH_RATIO 2.0
// A loop up to this many times as long as another is about as short.
#define RIVAL_LENGTH 1.3
// No search starts within this share of the shortest loop's length from an earlier one.
#define SOURCE_SPACING 0.1

typedef struct {
    double distance;
    uint64_t signature; // of the path from the source
    int arrival;        // the last halfedge of that path
    int search;         // the one that these fields belong to
    int outgoing;       // any halfedge that leaves the vertex
    bool settled, near_source, taken;
} Node;

typedef struct {
    const Mesh *mesh;
    const int *twin;
    uint64_t *signature; // of each halfedge
    Node *nodes;
    Heap heap;
    int search;
    size_t visits;
    double unit; // of length
} Finder;

// Whole numbers add exactly, so equally long loops tie, and the pose's rounding chooses nothing.
static double whole_length(const Finder *finder, int h) {
    return fmax(1, rint(halfedge_length(finder->mesh, h) / finder->unit));
}

// A tree of vertices has signature 0, and a tree of faces across the other edges takes whatever
// makes each face's sum 0. The edges in neither, two for each handle, are free.
static bool sign_edges(const Finder *finder, Error *err) {
    SCOPED_POOL(scratch);
    const Mesh *mesh = finder->mesh;
    const int *twin = finder->twin;
    int *joined = sets_new(mesh->vertex_count, scratch);
    // The faces of the tree in order, each as the halfedge that it was entered by.
    int *entries = POOL_NEW(scratch, int, mesh->face_count);
    bool *in_tree = POOL_NEW(scratch, bool, 3 * mesh->face_count);
    bool *reached = POOL_NEW(scratch, bool, mesh->face_count);
    if (!joined || !entries || !in_tree || !reached)
        return out_of_memory(err);
    int size = 1;
    reached[0] = true;
    for (int i = 0; i < size; i++)
        for (int first = entries[i] - entries[i] % 3, h = first; h < first + 3; h++)
            if (!reached[twin[h] / 3]) {
                reached[twin[h] / 3] = in_tree[h] = in_tree[twin[h]] = true;
                entries[size++] = twin[h];
            }
    Random random = {DEFAULT_SEED};
    for (int h = 0; h < 3 * mesh->face_count; h++)
        if (h < twin[h] && !in_tree[h] &&
            !sets_join(joined, halfedge_tail(mesh, h), halfedge_head(mesh, h)))
            finder->signature[h] = finder->signature[twin[h]] = random_bits(&random);
    for (int i = size - 1; i > 0; i--) {
        int h = entries[i];
        finder->signature[h] = finder->signature[twin[h]] =
            finder->signature[halfedge_next(h)] ^ finder->signature[halfedge_previous(h)];
    }
    return true;
}

static void reach(Finder *finder, int vertex, int arrival, double distance, uint64_t signature) {
    Node *node = &finder->nodes[vertex];
    if (node->taken || (node->search == finder->search && node->distance <= distance))
        return;
    node->distance = distance;
    node->signature = signature;
    node->arrival = arrival;
    node->search = finder->search;
    node->settled = false;
    heap_push(&finder->heap, (Ranked){distance, vertex});
}

// Two paths from the source, and the halfedge that closes them round a handle.
typedef struct {
    double length;
    int closing; // NONE if there is no loop
    uint64_t signature;
} Closure;

static void settle(Finder *finder, Node *node, Closure *best) {
    node->settled = true;
    finder->visits++;
    int h = node->outgoing;
    do {
        int head = halfedge_head(finder->mesh, h);
        const Node *beyond = &finder->nodes[head];
        double distance = node->distance + whole_length(finder, h);
        uint64_t signature = node->signature ^ finder->signature[h];
        if (beyond->search != finder->search || !beyond->settled)
            reach(finder, head, h, distance, signature);
        else if (signature != beyond->signature && distance + beyond->distance <= best->length)
            *best = (Closure){distance + beyond->distance, h, signature ^ beyond->signature};
        h = halfedge_next(finder->twin[h]);
    } while (h != node->outgoing);
}

// Dijkstra's search for the shortest loop through source, up to `bound` long.
static Closure search_from(Finder *finder, int source, double bound, double spacing) {
    Closure best = {bound, NONE, 0};
    finder->search++;
    finder->heap.size = 0;
    reach(finder, source, NONE, 0, 0);
    while (finder->heap.size > 0 && 2 * finder->heap.entries[0].key <= best.length) {
        Node *node = &finder->nodes[heap_pop(&finder->heap).index];
        node->near_source |= node->distance <= spacing;
        if (!node->settled)
            settle(finder, node, &best);
    }
    return best;
}

// Every loop round a handle has an edge with a signature, so those edges supply the sources.
// Lists each with the length of its loop.
static int list_sources(Finder *finder, size_t effort, Ranked *sources) {
    double shortest = INFINITY;
    int count = 0;
    for (int h = 0; h < 3 * finder->mesh->face_count && finder->visits <= effort; h++) {
        int source = finder->signature[h] ? halfedge_tail(finder->mesh, h) : NONE;
        while (source != NONE && !finder->nodes[source].near_source) {
            Closure closure = search_from(finder, source, BATCH_RATIO * shortest,
                                          count > 0 ? SOURCE_SPACING * shortest : 0);
            if (closure.closing == NONE)
                break;
            sources[count++] = (Ranked){closure.length, source};
            // The paths meet on the handle itself, however far from it they began.
            source =
                closure.length < shortest ? halfedge_tail(finder->mesh, closure.closing) : NONE;
            shortest = fmin(shortest, closure.length);
        }
    }
    return count;
}

// Follows both paths of the latest search back to where they part.
static void take_loop(Loops *loops, const Finder *finder, int closing) {
    Node *a = &finder->nodes[halfedge_tail(finder->mesh, closing)];
    Node *b = &finder->nodes[halfedge_head(finder->mesh, closing)];
    int size = loops->start[loops->count];
    loops->halfedges[size++] = closing;
    while (a != b) {
        bool a_is_farther = a->distance > b->distance || b->arrival == NONE;
        Node *farther = a_is_farther ? a : b;
        Node *previous = &finder->nodes[halfedge_tail(finder->mesh, farther->arrival)];
        loops->halfedges[size++] = farther->arrival;
        farther->taken = true;
        a = a_is_farther ? previous : a;
        b = a_is_farther ? b : previous;
    }
    a->taken = true;
    loops->start[++loops->count] = size;
}

typedef struct {
    Closure closure; // its signature is 0 in an empty slot
    int loop;
} Slot;

// Signatures are random, so they are their own hashes.
static Slot *find_slot(Slot *slots, size_t capacity, uint64_t signature) {
    size_t i = signature % capacity;
    while (slots[i].closure.signature != 0 && slots[i].closure.signature != signature)
        i = (i + 1) % capacity;
    return &slots[i];
}

static void note_rival(Loops *loops, const Mesh *mesh, const Slot *taken, Closure other) {
    if (other.length > RIVAL_LENGTH * taken->closure.length)
        return;
    double distance = vec3_distance(mesh->points[halfedge_tail(mesh, other.closing)],
                                    mesh->points[halfedge_tail(mesh, taken->closure.closing)]);
    loops->rival_distance[taken->loop] = fmax(loops->rival_distance[taken->loop], distance);
}

// One loop for each signature, from the sources in their order.
static bool take_short_loops(Loops *loops, Finder *finder, const Ranked *sources, int count,
                             size_t effort, Error *err) {
    SCOPED_POOL(scratch);
    size_t capacity = 2 * (size_t)count + 1;
    Slot *slots = POOL_NEW(scratch, Slot, capacity);
    if (!slots)
        return out_of_memory(err);
    for (int i = 0; i < count && sources[i].key <= BATCH_RATIO * sources[0].key; i++) {
        if (i > 0 && finder->visits > effort)
            break;
        Closure closure = search_from(finder, sources[i].index, sources[i].key, 0);
        if (closure.closing == NONE)
            continue;
        Slot *slot = find_slot(slots, capacity, closure.signature);
        if (slot->closure.signature != 0) {
            note_rival(loops, finder->mesh, slot, closure);
        } else {
            *slot = (Slot){closure, loops->count};
            take_loop(loops, finder, closure.closing);
        }
    }
    return true;
}

static void drop_loops(Loops *loops, const bool *drop) {
    int kept = 0, size = 0;
    for (int i = 0, k = 0; i < loops->count; i++) {
        for (; k < loops->start[i + 1]; k++)
            if (!drop[i])
                loops->halfedges[size++] = loops->halfedges[k];
        if (drop[i])
            continue;
        loops->rival_distance[kept] = loops->rival_distance[i];
        loops->start[++kept] = size;
    }
    loops->count = kept;
}

// Several loops together may part the surface, as those round the branches of a tunnel do. The last
// of them are left out, until it holds together.
static bool keep_in_one_piece(Loops *loops, const Mesh *mesh, const int *twin, Error *err) {
    SCOPED_POOL(scratch);
    int *pieces = sets_new(mesh->face_count, scratch);
    bool *is_cut = POOL_NEW(scratch, bool, 3 * mesh->face_count);
    bool *drop = POOL_RAW(scratch, bool, loops->count);
    if (!pieces || !is_cut || !drop)
        return out_of_memory(err);
    for (int k = 0; k < loops->start[loops->count]; k++)
        is_cut[loops->halfedges[k]] = is_cut[twin[loops->halfedges[k]]] = true;
    for (int h = 0; h < 3 * mesh->face_count; h++)
        if (h < twin[h] && !is_cut[h])
            sets_join(pieces, h / 3, twin[h] / 3);
    for (int i = loops->count - 1; i >= 0; i--) {
        int h = loops->halfedges[loops->start[i]];
        drop[i] = sets_join(pieces, h / 3, twin[h] / 3);
    }
    drop_loops(loops, drop);
    return true;
}

bool mesh_find_handle_loops(Loops *loops, const Mesh *mesh, const int *twin, size_t effort,
                            Pool *pool, Error *err) {
    SCOPED_POOL(scratch);
    int halfedge_count = 3 * mesh->face_count, most = mesh->vertex_count / 3;
    *loops = (Loops){POOL_RAW(pool, int, mesh->vertex_count), POOL_NEW(pool, int, most + 1), 0,
                     POOL_NEW(pool, double, most)};
    Finder finder = {mesh,
                     twin,
                     .signature = POOL_NEW(scratch, uint64_t, halfedge_count),
                     .nodes = POOL_NEW(scratch, Node, mesh->vertex_count),
                     .heap = {POOL_RAW(scratch, Ranked, halfedge_count), 0},
                     .unit = 0x1p-20 * sqrt(mesh_area(mesh) / mesh->face_count)};
    Ranked *sources = POOL_RAW(scratch, Ranked, mesh->vertex_count);
    if (!loops->halfedges || !loops->start || !loops->rival_distance || !finder.signature ||
        !finder.nodes || !finder.heap.entries || !sources)
        return out_of_memory(err);
    for (int h = 0; h < halfedge_count; h++)
        finder.nodes[halfedge_tail(mesh, h)].outgoing = h;
    if (!sign_edges(&finder, err))
        return false;
    int count = list_sources(&finder, effort, sources);
    sort_ranked(sources, count);
    return take_short_loops(loops, &finder, sources, count, effort, err) &&
           keep_in_one_piece(loops, mesh, twin, err);
}
