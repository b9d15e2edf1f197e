// The offsets minimize a sum of squares: at each crossing, how far the curvature of its two
// outlines along the surface's normal is from the mean curvature nearby. Penalizing curvature
// itself would shrink the shape. Each round fixes the normals and those means, which makes the
// problem quadratic, and takes accelerated projected gradient steps on it.
#include "volume/smooth.h"

// Lengths are in voxels of volume 1. The values were fitted to voxelised shapes of known form.
#define ROUNDS 8
#define STEPS_PER_ROUND 50
#define SPREADING_PASSES 5
#define SOFTENING 0.1
#define CLEARANCE 0.1f
#define STIFFNESS 0.3f
#define CENTRING 0.003f

// One term: (weight . offsets of {before, the crossing, after} + constant)^2.
typedef struct {
    int before, after;
    float weight_before, weight_self, weight_after, constant;
} Bend;

// What keeps a crossing from the two voxel centres, since the true surface is seldom at one.
typedef struct {
    float slack;     // offsets up to this size are free
    float stiffness; // beyond it
    float step;      // the inverse of a bound on the energy's second derivative
} Spring;

// A weighted mean, before its division.
typedef struct {
    float sum, weight;
} Mean;

typedef struct {
    Net *net;
    Vec3 *points, *normals, *spare;
    Bend *bends;     // two for each crossing
    float *response; // of each bend to a curvature of 1
    Spring *springs;
    Mean *curvature, *spare_means;
    float *ahead, *gradient; // where momentum is taking the offsets, and the gradient there
    int steps_taken;
} Smoother;

// Each point plus its four neighbours, the point itself counted `own` times.
static void add_neighbours(Vec3 *sums, const Vec3 *values, double own, const Net *net) {
    for (int i = 0; i < net->count; i++) {
        const int *next = net->crossings[i].next;
        Vec3 around = vec3_add(vec3_add(values[next[0]], values[next[1]]),
                               vec3_add(values[next[2]], values[next[3]]));
        sums[i] = vec3_add_scaled(around, own, values[i]);
    }
}

static void estimate_normals(Smoother *s) {
    const Net *net = s->net;
    Vec3 *blurred = s->normals;
    for (int i = 0; i < net->count; i++)
        s->points[i] = net_point(net, i, net->offsets[i]);
    add_neighbours(blurred, s->points, 4, net);
    for (int i = 0; i < net->count; i++) {
        const int *next = net->crossings[i].next;
        s->spare[i] = vec3_cross(vec3_sub(blurred[next[0]], blurred[next[2]]),
                                 vec3_sub(blurred[next[1]], blurred[next[3]]));
    }
    add_neighbours(s->normals, s->spare, 1, net);
    for (int i = 0; i < net->count; i++) {
        double length = vec3_norm(s->normals[i]);
        s->normals[i] = vec3_scale(s->normals[i], length > 0 ? 1 / length : 0);
    }
}

static inline float bend_value(const Bend *bend, const float *offsets, float own) {
    return bend->weight_before * offsets[bend->before] + bend->weight_self * own +
           bend->weight_after * offsets[bend->after] + bend->constant;
}

// The height of the chord between two neighbours above crossing i, scaled to a curvature.
static void set_bend(Smoother *s, int i, int outline) {
    const Net *net = s->net;
    int before = net->crossings[i].next[outline], after = net->crossings[i].next[outline + 2];
    Vec3 normal = s->normals[i];
    Vec3 back = vec3_sub(s->points[before], s->points[i]);
    Vec3 forth = vec3_sub(s->points[after], s->points[i]);
    double a = vec3_norm(back), b = vec3_norm(forth);
    double scale = 1 / (a * b + SOFTENING), share = b / (a + b);
    Bend bend = {before,
                 after,
                 (float)(scale * share * net_rise(net, before, normal)),
                 (float)(-scale * net_rise(net, i, normal)),
                 (float)(scale * (1 - share) * net_rise(net, after, normal)),
                 0};
    float value =
        (float)(scale * (share * vec3_dot(back, normal) + (1 - share) * vec3_dot(forth, normal)));
    bend.constant = value - bend_value(&bend, net->offsets, net->offsets[i]);
    float response = (float)(scale * a * b);
    s->bends[2 * i + outline] = bend;
    s->response[2 * i + outline] = response;
    s->curvature[i].sum += response * value;
    s->curvature[i].weight += response * response;
}

static void spread_means(Mean *spread, const Mean *means, const Net *net) {
    for (int i = 0; i < net->count; i++) {
        Mean total = means[i];
        for (int k = 0; k < 4; k++) {
            total.sum += means[net->crossings[i].next[k]].sum;
            total.weight += means[net->crossings[i].next[k]].weight;
        }
        spread[i] = (Mean){total.sum * 0.2f, total.weight * 0.2f};
    }
}

static void set_bends(Smoother *s) {
    const Net *net = s->net;
    for (int i = 0; i < net->count; i++) {
        s->curvature[i] = (Mean){0};
        set_bend(s, i, 0);
        set_bend(s, i, 1);
    }
    if (s->steps_taken == 0)
        return; // a staircase says nothing of curvature
    for (int pass = 0; pass < SPREADING_PASSES; pass++) {
        spread_means(s->spare_means, s->curvature, net);
        spread_means(s->curvature, s->spare_means, net);
    }
    for (int k = 0; k < 2 * net->count; k++)
        s->bends[k].constant -=
            s->response[k] * s->curvature[k / 2].sum / s->curvature[k / 2].weight;
}

static void set_springs(Smoother *s) {
    const Net *net = s->net;
    for (int i = 0; i < net->count; i++) {
        float rise = fabsf((float)net_rise(net, i, s->normals[i]));
        Spring *spring = &s->springs[i];
        spring->slack = rise > 2 * CLEARANCE ? 0.5f - CLEARANCE / rise : 0;
        spring->stiffness = STIFFNESS * rise * rise;
        spring->step = CENTRING + spring->stiffness;
    }
    // Gershgorin's bound.
    for (int k = 0; k < 2 * net->count; k++) {
        const Bend *bend = &s->bends[k];
        float before = fabsf(bend->weight_before), self = fabsf(bend->weight_self),
              after = fabsf(bend->weight_after), total = before + self + after;
        s->springs[bend->before].step += before * total;
        s->springs[k / 2].step += self * total;
        s->springs[bend->after].step += after * total;
    }
    for (int i = 0; i < net->count; i++)
        s->springs[i].step = 1 / s->springs[i].step;
}

static void descend(Smoother *s) {
    Net *net = s->net;
    float *restrict ahead = s->ahead, *restrict gradient = s->gradient;
    for (int k = 0; k < 2 * net->count; k++) {
        const Bend *bend = &s->bends[k];
        float value = bend_value(bend, ahead, ahead[k / 2]);
        gradient[bend->before] += bend->weight_before * value;
        gradient[k / 2] += bend->weight_self * value;
        gradient[bend->after] += bend->weight_after * value;
    }
    float momentum = (float)s->steps_taken / (float)(s->steps_taken + 3);
    s->steps_taken++;
    for (int i = 0; i < net->count; i++) {
        const Spring *spring = &s->springs[i];
        float free = ahead[i] < spring->slack ? ahead[i] : spring->slack;
        free = free > -spring->slack ? free : -spring->slack;
        float slope = gradient[i] + CENTRING * ahead[i] + spring->stiffness * (ahead[i] - free);
        float offset = crossing_clamp(&net->crossings[i], ahead[i] - spring->step * slope);
        ahead[i] = offset + momentum * (offset - net->offsets[i]);
        net->offsets[i] = offset;
        gradient[i] = 0;
    }
}

bool net_smooth(Net *net, Error *err) {
    SCOPED_POOL(scratch);
    int count = net->count;
    Smoother s = {.net = net,
                  .points = POOL_RAW(scratch, Vec3, count),
                  .normals = POOL_RAW(scratch, Vec3, count),
                  .spare = POOL_RAW(scratch, Vec3, count),
                  .bends = POOL_RAW(scratch, Bend, 2 * count),
                  .response = POOL_RAW(scratch, float, 2 * count),
                  .springs = POOL_RAW(scratch, Spring, count),
                  .curvature = POOL_RAW(scratch, Mean, count),
                  .spare_means = POOL_RAW(scratch, Mean, count),
                  .ahead = POOL_NEW(scratch, float, count),
                  .gradient = POOL_NEW(scratch, float, count)};
    if (!s.points || !s.normals || !s.spare || !s.bends || !s.response || !s.springs ||
        !s.curvature || !s.spare_means || !s.ahead || !s.gradient)
        return out_of_memory(err);
    for (int round = 0; round < ROUNDS; round++) {
        estimate_normals(&s);
        set_bends(&s);
        set_springs(&s);
        for (int step = 0; step < STEPS_PER_ROUND; step++)
            descend(&s);
    }
    return true;
}
