#include "volume/axis_order.h"

#include "base/random.h"

// Steps whose products differ by a smaller share are equal, but for a header's rounding.
#define SAME_STEPS 2e-5

typedef struct {
    AxisOrder order;
    uint64_t hash;
    Mat3 axes;
} Candidate;

Mat3 reordered_axes(Mat3 axes, AxisOrder order) {
    Mat3 reordered;
    for (int k = 0; k < 3; k++)
        for (int row = 0; row < 3; row++)
            reordered.at[row][order.axis[k]] = order.sign[k] * axes.at[row][k];
    return reordered;
}

// A random function of the place along an axis, summed from `first` to before `end`.
static uint64_t random_sum(int axis, int first, int end) {
    Random low = {3 * (uint64_t)first + axis}, high = {3 * (uint64_t)end + axis};
    return random_bits(&high) - random_bits(&low);
}

// The sum over voxels of a product of three such functions, which takes one step for a run.
static uint64_t hash_voxels(const Region *region, Bounds bounds, AxisOrder order) {
    uint64_t hash = 0;
    for (int i = 0; i < region->count; i++) {
        Run run = region->runs[i];
        int start[3] = {run.x, run.y, run.z}, length[3] = {run.length, 1, 1};
        uint64_t product = 1;
        for (int k = 0; k < 3; k++) {
            int first = order.sign[k] > 0 ? start[k] - bounds.low[k]
                                          : bounds.high[k] + 1 - start[k] - length[k];
            product *= random_sum(order.axis[k], first, first + length[k]);
        }
        hash += product;
    }
    return hash;
}

static bool is_longest_first(Bounds bounds, const int axis[3]) {
    int size[3];
    for (int k = 0; k < 3; k++)
        size[axis[k]] = bounds.high[k] - bounds.low[k];
    return size[0] >= size[1] && size[1] >= size[2];
}

// The world's axes are a little askew, so that a grid at 45 degrees to them is no tie.
static double agreement_with_world(Mat3 axes) {
    static const Vec3 world[3] = {{1, 0.0011, 0.0037}, {0.0059, 1, 0.0023}, {0.0007, 0.0101, 1}};
    double sum = 0;
    for (int k = 0; k < 3; k++)
        sum += vec3_dot(vec3_unit(mat3_column(axes, k)), world[k]);
    return sum;
}

static bool comes_first(const Candidate *a, const Candidate *b) {
    if (a->hash != b->hash)
        return a->hash < b->hash;
    for (int i = 0; i < 3; i++)
        for (int j = i; j < 3; j++) {
            Vec3 u = mat3_column(a->axes, i), v = mat3_column(a->axes, j);
            double excess =
                vec3_dot(u, v) - vec3_dot(mat3_column(b->axes, i), mat3_column(b->axes, j));
            if (fabs(excess) > SAME_STEPS * vec3_norm(u) * vec3_norm(v))
                return excess < 0;
        }
    if (mat3_det(a->axes) * mat3_det(b->axes) < 0)
        return mat3_det(a->axes) > 0;
    // A rotation takes the label to itself, so this moves the surface and leaves its shape.
    return agreement_with_world(a->axes) > agreement_with_world(b->axes);
}

AxisOrder canonical_axis_order(const Region *region, Mat3 axes) {
    static const int PERMUTATIONS[6][3] = {{0, 1, 2}, {0, 2, 1}, {1, 0, 2},
                                           {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};
    Bounds bounds = region_bounds(region);
    Candidate best = {0};
    bool found = false;
    for (int i = 0; i < 48; i++) {
        const int *axis = PERMUTATIONS[i / 8];
        if (!is_longest_first(bounds, axis))
            continue;
        AxisOrder order = {{axis[0], axis[1], axis[2]},
                           {i & 1 ? -1 : 1, i & 2 ? -1 : 1, i & 4 ? -1 : 1}};
        Candidate next = {order, hash_voxels(region, bounds, order), reordered_axes(axes, order)};
        if (!found || comes_first(&next, &best))
            best = next;
        found = true;
    }
    return best.order;
}
