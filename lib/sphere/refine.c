// Whether an edge is halved depends on its two ends alone, so each face is cut by itself, down to
// the last level, and still matches its neighbours.
#include "sphere/refine.h"

#include "base/buffer.h"
#include "base/limits.h"
#include "mesh/edges.h"

enum { MAX_LEVELS = 200, WHOLE = -1 };

// `width` is exp(-log_scale / 2), which a Moebius map makes linear along a line. `demand` is
// that of Fineness.
typedef struct {
    Vec3 point, image;
    double width, demand;
} Node;

typedef struct {
    uint64_t ends; // 0 for an empty slot
    int middle;
} Slot;

typedef struct {
    Fineness goal;
    Buffer *nodes, *faces, *values;
    int columns; // of the values
    Slot *slots; // a hash table of the halved edges
    size_t capacity, filled;
    bool conformal, no_memory, too_large;
    Pool *pool;
} Cutter;

// The fourth power of the coarseness; or some value below `ignorable`, if that one is too.
static double coarseness_power(const Node *a, const Node *b, double ignorable) {
    Vec3 edge = vec3_sub(a->image, b->image);
    double gap = a->width - b->width;
    double chord_square = vec3_dot(edge, edge);
    // This is at least d^2, and saves most logarithms.
    double change_square = 4 * gap * gap / (a->width * b->width);
    if (change_square > chord_square && chord_square * change_square > ignorable) {
        double change = 2 * log(a->width > b->width ? a->width / b->width : b->width / a->width);
        change_square = change * change;
    }
    return chord_square * (chord_square > change_square ? chord_square : change_square);
}

static double fourth_power(double x) {
    return x * x * x * x;
}

// The same, counting the edge's length on the surface as the goal asks.
static inline double edge_power(const Node *a, const Node *b, const Fineness *goal) {
    double power = coarseness_power(a, b, fourth_power(goal->limit));
    if (!goal->demand)
        return power;
    Vec3 edge = vec3_sub(a->point, b->point);
    double square = vec3_dot(edge, edge);
    if (square < goal->shortest * goal->shortest)
        return 0;
    return fmax(power, square * square * fourth_power((a->demand + b->demand) / 2));
}

static bool list_nodes(const SphereMap *map, const double *demand, Buffer *nodes, Error *err) {
    Node *list = buffer_extend(nodes, (size_t)map->mesh.vertex_count * sizeof *list);
    for (int v = 0; list && v < map->mesh.vertex_count; v++) {
        double width = map->log_scale ? exp(fmin(-map->log_scale[v] / 2, 150)) : 1;
        list[v] = (Node){map->mesh.points[v], map->sphere[v], width, demand ? demand[v] : 0};
    }
    return list || out_of_memory(err);
}

bool map_coarseness(const SphereMap *map, Fineness goal, double *worst, double *share, Error *err) {
    SCOPED_BUFFER(list);
    if (!list_nodes(map, goal.demand, list, err))
        return false;
    const Node *nodes = (Node *)list->data;
    double allowed = fourth_power(goal.limit), highest = allowed, over = 0;
    for (int f = 0; f < map->mesh.face_count; f++) {
        const int *corner = map->mesh.faces[f].corner;
        for (int k = 2, next = 0; next < 3; k = next++) {
            double power = edge_power(&nodes[corner[k]], &nodes[corner[next]], &goal);
            highest = power > highest ? power : highest;
            over += power > allowed;
        }
    }
    *worst = sqrt(sqrt(highest));
    *share = over / 3 / map->mesh.face_count;
    return true;
}

static const Node *node_at(const Cutter *cutter, int index) {
    return (Node *)cutter->nodes->data + index;
}

static Node halfway(const Node *a, const Node *b) {
    double sum = a->width + b->width;
    Vec3 image =
        vec3_add(vec3_scale(a->image, a->width / sum), vec3_scale(b->image, b->width / sum));
    return (Node){vec3_scale(vec3_add(a->point, b->point), 0.5), image, sum / 2,
                  (a->demand + b->demand) / 2};
}

// The new vertex is the mean of those that it was made from.
static void carry_values(Cutter *cutter, const int *parents, int count) {
    double *row = buffer_extend(cutter->values, cutter->columns * sizeof *row);
    const double *values = (double *)cutter->values->data;
    for (int column = 0; row && column < cutter->columns; column++) {
        row[column] = 0;
        for (int k = 0; k < count; k++)
            row[column] += values[(size_t)parents[k] * cutter->columns + column] / count;
    }
}

static int add_node(Cutter *cutter, Node node, const int *parents, int count) {
    if (cutter->columns > 0)
        carry_values(cutter, parents, count);
    size_t index = cutter->nodes->size / sizeof node;
    cutter->too_large |= index >= MAX_VERTICES;
    buffer_add(cutter->nodes, &node, sizeof node);
    cutter->no_memory |= cutter->nodes->failed || cutter->values->failed;
    return cutter->no_memory ? 0 : (int)index;
}

static Slot *find_slot(Slot *slots, size_t capacity, uint64_t ends) {
    size_t i = (ends * 0x9e3779b97f4a7c15 >> 32) & (capacity - 1);
    while (slots[i].ends != 0 && slots[i].ends != ends)
        i = (i + 1) & (capacity - 1);
    return &slots[i];
}

static bool grow_table(Cutter *cutter) {
    size_t capacity = cutter->capacity > 0 ? 4 * cutter->capacity : 4096;
    Slot *slots = POOL_NEW(cutter->pool, Slot, capacity);
    if (!slots)
        return false;
    for (size_t i = 0; i < cutter->capacity; i++)
        if (cutter->slots[i].ends != 0)
            *find_slot(slots, capacity, cutter->slots[i].ends) = cutter->slots[i];
    pool_free(cutter->pool, cutter->slots);
    cutter->slots = slots;
    cutter->capacity = capacity;
    return true;
}

static bool is_coarse(const Cutter *cutter, int a, int b) {
    return edge_power(node_at(cutter, a), node_at(cutter, b), &cutter->goal) >
           fourth_power(cutter->goal.limit);
}

// The vertex that halves the edge, or WHOLE if it is fine enough.
static int middle_of(Cutter *cutter, int a, int b) {
    if (!is_coarse(cutter, a, b))
        return WHOLE;
    if (2 * cutter->filled >= cutter->capacity && !grow_table(cutter)) {
        cutter->no_memory = true;
        return WHOLE;
    }
    uint64_t ends = edge_key(a, b);
    Slot *slot = find_slot(cutter->slots, cutter->capacity, ends);
    if (slot->ends == 0) {
        Node middle = halfway(node_at(cutter, a), node_at(cutter, b));
        *slot = (Slot){ends, add_node(cutter, middle, (int[]){a, b}, 2)};
        cutter->filled++;
    }
    return slot->middle;
}

static void cut(Cutter *cutter, int a, int b, int c, int level);

// A conformal map keeps shapes, and the surface has more digits. Under any other, faces that are
// well shaped on the sphere give the smaller error.
static double diagonal_length(const Cutter *cutter, int a, int b) {
    const Node *from = node_at(cutter, a), *to = node_at(cutter, b);
    return cutter->conformal ? vec3_distance(from->point, to->point)
                             : vec3_distance(from->image, to->image);
}

// The quadrilateral takes its shorter diagonal, or a centre point on a tie.
static void cut_quadrilateral(Cutter *cutter, const int q[4], int level) {
    double first = diagonal_length(cutter, q[0], q[2]);
    double second = diagonal_length(cutter, q[1], q[3]);
    if (fabs(first - second) > 1e-7 * (first + second)) {
        int k = first < second ? 0 : 1;
        cut(cutter, q[k], q[k + 1], q[k + 2], level);
        cut(cutter, q[k], q[k + 2], q[(k + 3) % 4], level);
        return;
    }
    Node one = halfway(node_at(cutter, q[0]), node_at(cutter, q[2]));
    Node other = halfway(node_at(cutter, q[1]), node_at(cutter, q[3]));
    int center = add_node(cutter, halfway(&one, &other), q, 4);
    for (int k = 0; k < 4; k++)
        cut(cutter, q[k], q[(k + 1) % 4], center, level);
}

// A strip with fine ends is halved across while both its sides are coarse. Diagonals would be as
// long as the sides, and cutting them too would fill a thin face with needless vertices.
static void cut_strip(Cutter *cutter, const int q[4], int level) {
    if (level < MAX_LEVELS && is_coarse(cutter, q[1], q[2]) && is_coarse(cutter, q[3], q[0]) &&
        !is_coarse(cutter, q[0], q[1]) && !is_coarse(cutter, q[2], q[3])) {
        int right = middle_of(cutter, q[1], q[2]), left = middle_of(cutter, q[3], q[0]);
        if (cutter->no_memory || cutter->too_large)
            return;
        cut_strip(cutter, (int[]){q[0], q[1], right, left}, level + 1);
        cut_strip(cutter, (int[]){left, right, q[2], q[3]}, level + 1);
    } else {
        cut_quadrilateral(cutter, q, level);
    }
}

static void cut(Cutter *cutter, int a, int b, int c, int level) {
    level++;
    cutter->too_large |= level > MAX_LEVELS;
    if (cutter->no_memory || cutter->too_large)
        return;
    int corner[3] = {a, b, c};
    int middle[3] = {middle_of(cutter, a, b), middle_of(cutter, b, c), middle_of(cutter, c, a)};
    int halved = (middle[0] != WHOLE) + (middle[1] != WHOLE) + (middle[2] != WHOLE);
    if (cutter->no_memory)
        return;
    int odd = 0; // the only halved edge, or the only whole one
    while (odd < 2 && (middle[odd] == WHOLE) != (halved == 2))
        odd++;
    int next = (odd + 1) % 3, last = (odd + 2) % 3;
    if (halved == 0) {
        buffer_add(cutter->faces, &(Face){{a, b, c}}, sizeof(Face));
    } else if (halved == 1) {
        cut(cutter, corner[odd], middle[odd], corner[last], level);
        cut(cutter, middle[odd], corner[next], corner[last], level);
    } else if (halved == 2) {
        cut(cutter, middle[last], middle[next], corner[last], level);
        cut_strip(cutter, (int[]){corner[odd], corner[next], middle[next], middle[last]}, level);
    } else {
        for (int k = 0; k < 3; k++)
            cut(cutter, corner[k], middle[k], middle[(k + 2) % 3], level);
        cut(cutter, middle[0], middle[1], middle[2], level);
    }
}

bool refine_mesh(Mesh *finer, VertexValues *carried, const SphereMap *map, Fineness goal,
                 Pool *pool, Error *err) {
    SCOPED_POOL(scratch);
    SCOPED_BUFFER(nodes);
    SCOPED_BUFFER(faces);
    SCOPED_BUFFER(values);
    Cutter cutter = {goal,
                     nodes,
                     faces,
                     values,
                     carried ? carried->columns : 0,
                     .conformal = map->log_scale != NULL,
                     .pool = scratch};
    if (carried)
        buffer_add(values, carried->values,
                   (size_t)map->mesh.vertex_count * carried->columns * sizeof(double));
    if (!list_nodes(map, goal.demand, nodes, err))
        return false;
    for (int f = 0; f < map->mesh.face_count; f++) {
        const int *corner = map->mesh.faces[f].corner;
        cut(&cutter, corner[0], corner[1], corner[2], 0);
    }
    if (cutter.too_large)
        return FAIL_AS(err, ERROR_EDGE_TOO_SHORT, "refinement would pass the limit of %d vertices",
                       MAX_VERTICES);
    *finer = (Mesh){.vertex_count = (int)(nodes->size / sizeof(Node)),
                    .face_count = (int)(faces->size / sizeof(Face))};
    finer->points = POOL_RAW(pool, Vec3, finer->vertex_count);
    finer->faces = buffer_release(faces, pool);
    if (carried)
        carried->values = buffer_release(values, pool);
    if (cutter.no_memory || !finer->points || !finer->faces || (carried && !carried->values))
        return out_of_memory(err);
    for (int v = 0; v < finer->vertex_count; v++)
        finer->points[v] = node_at(&cutter, v)->point;
    return true;
}
