// The offsets minimize a sum of squares: at each crossing, how far each of its two outlines bends
// from what a blurred field of normals predicts. (Penalizing all bending would shrink the shape.)
// Each round fixes those normals, which makes the problem quadratic, and takes accelerated
// projected gradient steps on it.
#include "volume/smooth.h"

// The constants and the schedule were fitted to voxelised surfaces of known form. Lengths are in
// voxels of volume 1.

// Keeps very short edges from making the problem stiff.
#define SOFTENING 0.07
// The true surface seldom passes this close to a voxel's centre, so a spring pushes back there.
#define CLEARANCE 0.1f
// A far weaker one holds flat sides half way between the centres.
#define CENTRING 0.001f

// The term (weights . offsets of a crossing and of its neighbours on one outline + constant)^2.
typedef struct {
    int before, after;
    float weight_before, weight_own, weight_after, constant;
} Bend;

typedef struct {
    float slack;     // offsets up to this size are free
    float stiffness; // beyond it
} Spring;

typedef struct {
    Net *net;
    Vec3 *points, *normals, *spare;
    Bend *bends; // two for each crossing
    Spring *springs;
    float *step_sizes;
    float *ahead, *gradient; // where momentum is taking the offsets, and the gradient there
    int steps_taken;
} Smoother;

// Each value, counted `own` times, plus those of its four neighbours.
static void add_neighbours(Vec3 *sums, const Vec3 *values, double own, const Net *net) {
    for (int i = 0; i < net->count; i++) {
        const int *next = net->crossings[i].next;
        Vec3 around = vec3_add(vec3_add(values[next[0]], values[next[1]]),
                               vec3_add(values[next[2]], values[next[3]]));
        sums[i] = vec3_add_scaled(around, own, values[i]);
    }
}

static void estimate_normals(Smoother *s, int blurs) {
    const Net *net = s->net;
    for (int i = 0; i < net->count; i++)
        s->points[i] = net_point(net, i, net->offsets[i]);
    add_neighbours(s->spare, s->points, 4, net);
    for (int i = 0; i < net->count; i++) {
        const int *next = net->crossings[i].next;
        s->normals[i] = vec3_cross(vec3_sub(s->spare[next[0]], s->spare[next[2]]),
                                   vec3_sub(s->spare[next[1]], s->spare[next[3]]));
    }
    for (int pass = 0; pass < blurs; pass++) {
        add_neighbours(s->spare, s->normals, 1, net);
        add_neighbours(s->normals, s->spare, 1, net);
    }
    for (int i = 0; i < net->count; i++) {
        double length = vec3_norm(s->normals[i]);
        s->normals[i] = vec3_scale(s->normals[i], length > 0 ? 1 / length : 0);
    }
}

static inline float bend_value(const Bend *bend, const float *offsets, int own) {
    return bend->weight_before * offsets[bend->before] + bend->weight_own * offsets[own] +
           bend->weight_after * offsets[bend->after] + bend->constant;
}

// On a smooth surface an edge is square to the sum of the normals at its ends. The two edges'
// misses are weighted as in a second difference, so that a common tilt cancels.
static Bend bend_at(const Smoother *s, int i, int outline) {
    const Net *net = s->net;
    int before = net->crossings[i].next[outline], after = net->crossings[i].next[outline + 2];
    Vec3 back = vec3_sub(s->points[before], s->points[i]);
    Vec3 forth = vec3_sub(s->points[after], s->points[i]);
    double a = vec3_norm(back), b = vec3_norm(forth);
    double scale = 0.5 / ((a * b + SOFTENING) * (a + b));
    Vec3 back_normal = vec3_scale(vec3_add(s->normals[i], s->normals[before]), scale * b);
    Vec3 forth_normal = vec3_scale(vec3_add(s->normals[i], s->normals[after]), scale * a);
    Bend bend = {before, after, .weight_before = (float)net_rise(net, before, back_normal),
                 .weight_own = (float)-net_rise(net, i, vec3_add(back_normal, forth_normal)),
                 .weight_after = (float)net_rise(net, after, forth_normal)};
    float miss = (float)(vec3_dot(back, back_normal) + vec3_dot(forth, forth_normal));
    bend.constant = miss - bend_value(&bend, net->offsets, i);
    return bend;
}

static void set_terms(Smoother *s) {
    for (int i = 0; i < s->net->count; i++) {
        s->bends[2 * i] = bend_at(s, i, 0);
        s->bends[2 * i + 1] = bend_at(s, i, 1);
        float rise = fabsf((float)net_rise(s->net, i, s->normals[i]));
        s->springs[i] = (Spring){rise > 2 * CLEARANCE ? 0.5f - CLEARANCE / rise : 0, rise * rise};
    }
}

// The inverses of Gershgorin's bounds on the second derivative, so that no step overshoots.
static void set_step_sizes(Smoother *s) {
    float *bounds = s->step_sizes;
    for (int i = 0; i < s->net->count; i++)
        bounds[i] = CENTRING + s->springs[i].stiffness;
    for (int k = 0; k < 2 * s->net->count; k++) {
        const Bend *bend = &s->bends[k];
        float before = fabsf(bend->weight_before), own = fabsf(bend->weight_own),
              after = fabsf(bend->weight_after), total = before + own + after;
        bounds[bend->before] += before * total;
        bounds[k / 2] += own * total;
        bounds[bend->after] += after * total;
    }
    for (int i = 0; i < s->net->count; i++)
        s->step_sizes[i] = 1 / bounds[i];
}

static void take_step(Smoother *s) {
    Net *net = s->net;
    float *restrict ahead = s->ahead, *restrict gradient = s->gradient;
    for (int k = 0; k < 2 * net->count; k++) {
        const Bend bend = s->bends[k];
        float value = bend_value(&bend, ahead, k / 2);
        gradient[bend.before] += bend.weight_before * value;
        gradient[k / 2] += bend.weight_own * value;
        gradient[bend.after] += bend.weight_after * value;
    }
    float momentum = (float)s->steps_taken / (float)(s->steps_taken + 3);
    s->steps_taken++;
    for (int i = 0; i < net->count; i++) {
        Spring spring = s->springs[i];
        float stretch = ahead[i] - clamp_offset(ahead[i], -spring.slack, spring.slack);
        float slope = gradient[i] + CENTRING * ahead[i] + spring.stiffness * stretch;
        float offset = clamp_offset(ahead[i] - s->step_sizes[i] * slope, net->crossings[i].least,
                                    net->crossings[i].most);
        ahead[i] = offset + momentum * (offset - net->offsets[i]);
        net->offsets[i] = offset;
        gradient[i] = 0;
    }
}

typedef struct {
    int rounds, blurs, steps; // the last two in each round
} Schedule;

// Thick slices make wide terraces, which take a wider blur and more steps to level. The blur must
// stay well short of the size of the shape.
static Schedule schedule_for(const Net *net) {
    const double *size = net->spacing;
    double longest = fmax(size[0], fmax(size[1], size[2]));
    double elongation = fmin(longest / fmin(size[0], fmin(size[1], size[2])), 6);
    double blurs = fmin(4.5 + 8 * elongation, 1 + net->count / 60.0);
    return (Schedule){(int)(3.5 + elongation), (int)blurs, (int)(40 * elongation)};
}

bool net_smooth(Net *net, Error *err) {
    SCOPED_POOL(scratch);
    Smoother s = {.net = net,
                  .points = POOL_RAW(scratch, Vec3, net->count),
                  .normals = POOL_RAW(scratch, Vec3, net->count),
                  .spare = POOL_RAW(scratch, Vec3, net->count),
                  .bends = POOL_RAW(scratch, Bend, 2 * net->count),
                  .springs = POOL_RAW(scratch, Spring, net->count),
                  .step_sizes = POOL_RAW(scratch, float, net->count),
                  .ahead = POOL_NEW(scratch, float, net->count),
                  .gradient = POOL_NEW(scratch, float, net->count)};
    if (!s.points || !s.normals || !s.spare || !s.bends || !s.springs || !s.step_sizes ||
        !s.ahead || !s.gradient)
        return out_of_memory(err);
    Schedule schedule = schedule_for(net);
    for (int round = 0; round < schedule.rounds; round++) {
        estimate_normals(&s, schedule.blurs);
        set_terms(&s);
        set_step_sizes(&s);
        for (int step = 0; step < schedule.steps; step++)
            take_step(&s);
    }
    return true;
}
