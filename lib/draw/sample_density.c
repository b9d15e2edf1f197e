#include "draw/sample_density.h"

enum { MAX_CELLS_ACROSS = 128 };

// Weight and area are shared out among the nodes of a grid, and read back, trilinearly.
typedef struct {
    double weight, area;
} Node;

typedef struct {
    View view;
    double spacing;
    int across[3];
    Node *nodes;
} NodeGrid;

// One of the eight nodes around a point, with its share of the point. NULL outside the grid.
static Node *corner_node(const NodeGrid *grid, Vec3 point, int corner, double *share) {
    Vec3 turned = mat3_apply(grid->view.turn, vec3_sub(point, grid->view.center));
    int index = 0;
    *share = 1;
    for (int axis = 0; axis < 3; axis++) {
        double place = vec3_at(turned, axis) / grid->spacing + (grid->across[axis] - 1) / 2.0;
        double node = floor(place) + (corner >> axis & 1);
        if (!(node >= 0 && node < grid->across[axis]))
            return NULL;
        *share *= 1 - fabs(place - node);
        index = index * grid->across[axis] + (int)node;
    }
    return &grid->nodes[index];
}

static void deposit(NodeGrid *grid, Vec3 point, Node amount) {
    for (int corner = 0; corner < 8; corner++) {
        double share;
        Node *node = corner_node(grid, point, corner, &share);
        if (node)
            *node = (Node){node->weight + share * amount.weight, node->area + share * amount.area};
    }
}

static double log_density(const NodeGrid *grid, Vec3 point) {
    Node sum = {0};
    for (int corner = 0; corner < 8; corner++) {
        double share;
        const Node *node = corner_node(grid, point, corner, &share);
        if (node)
            sum = (Node){sum.weight + share * node->weight, sum.area + share * node->area};
    }
    return sum.weight > 0 && sum.area > 0 ? log(sum.weight / sum.area) : NAN;
}

// A face wider than a cell is halved across its longest edge.
static void deposit_face(NodeGrid *grid, Vec3 a, Vec3 b, Vec3 c, double area) {
    double ab = vec3_distance(a, b);
    if (vec3_distance(b, c) > ab || vec3_distance(c, a) > ab) {
        deposit_face(grid, b, c, a, area);
    } else if (ab > grid->spacing) {
        Vec3 middle = vec3_scale(vec3_add(a, b), 0.5);
        deposit_face(grid, c, a, middle, area / 2);
        deposit_face(grid, b, c, middle, area / 2);
    } else {
        deposit(grid, vec3_scale(vec3_add(a, vec3_add(b, c)), 1.0 / 3), (Node){.area = area});
    }
}

bool sample_log_density(const Mesh *mesh, View view, const Samples *samples, double *log_ratio,
                        Error *err) {
    SCOPED_POOL(scratch);
    double area = mesh_area(mesh);
    NodeGrid grid = {view,
                     .spacing = fmax(sqrt(area) / 40, vec3_norm(view.size) / MAX_CELLS_ACROSS)};
    for (int axis = 0; axis < 3; axis++)
        grid.across[axis] = 3 + (int)(vec3_at(view.size, axis) / grid.spacing);
    grid.nodes = POOL_NEW(scratch, Node, grid.across[0] * grid.across[1] * grid.across[2]);
    if (!grid.nodes)
        return out_of_memory(err);
    for (int f = 0; f < mesh->face_count; f++) {
        const int *corner = mesh->faces[f].corner;
        deposit_face(&grid, mesh->points[corner[0]], mesh->points[corner[1]],
                     mesh->points[corner[2]], face_area(mesh->points, mesh->faces[f]) / area);
    }
    for (int i = 0; i < samples->count; i++)
        deposit(&grid, samples->points[i], (Node){.weight = samples->weights[i]});
    for (int i = 0; i < samples->count; i++)
        log_ratio[i] = log_density(&grid, samples->points[i]);
    return true;
}
