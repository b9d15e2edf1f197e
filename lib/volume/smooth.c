// The offsets minimize a sum of squares: at each crossing, how far each of its two outlines bends
// from what a blurred field of normals predicts. (Penalizing all bending would shrink the shape.)
// Each round fixes those normals, which makes the problem quadratic, and takes accelerated
// projected gradient steps on it.
#include "volume/smooth.h"

#include <string.h>

// The constants and the schedule were fitted to voxelised surfaces of known form. Lengths are in
// voxels of volume 1.

// Edges up to this many times the finest spacing are blurred across in full.
#define SHORT_EDGE 1.5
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
    double *weights; // of each crossing's four edges in a blur
    Bend *bends;     // two for each crossing
    Spring *springs;
    float *step_sizes;
    float *ahead, *gradient; // where momentum is taking the offsets, and the gradient there
    int steps_taken;
} Smoother;

// A blur by length, not by the count of edges: the wall of a thick slice is a single edge, and
// would otherwise pass the normals of one terrace on to the next.
static void set_weights(Smoother *s) {
    const Net *net = s->net;
    double longest = SHORT_EDGE * net_finest_spacing(net);
    for (int i = 0; i < net->count; i++)
        for (int k = 0; k < 4; k++) {
            Vec3 edge = vec3_sub(s->points[net->crossings[i].next[k]], s->points[i]);
            double ratio = longest * longest / vec3_dot(edge, edge);
            s->weights[4 * i + k] = ratio < 1 ? ratio : 1;
        }
}

// The result is five times the mean, as only its direction is used.
static void blur(Vec3 *restrict blurred, const Vec3 *restrict values, const Smoother *s) {
    for (int i = 0; i < s->net->count; i++) {
        const int *next = s->net->crossings[i].next;
        const double *w = s->weights + 4 * i;
        Vec3 first = vec3_add_scaled(vec3_scale(values[next[0]], w[0]), w[1], values[next[1]]);
        Vec3 second = vec3_add_scaled(vec3_scale(values[next[2]], w[2]), w[3], values[next[3]]);
        blurred[i] =
            vec3_add_scaled(vec3_add(first, second), 5 - (w[0] + w[1]) - (w[2] + w[3]), values[i]);
    }
}

static Vec3 unit_or_zero(Vec3 vector) {
    double length = vec3_norm(vector);
    return vec3_scale(vector, length > 0 ? 1 / length : 0);
}

static void estimate_normals(Smoother *s, int blurs) {
    const Net *net = s->net;
    for (int i = 0; i < net->count; i++)
        s->points[i] = net_point(net, i, net->offsets[i]);
    set_weights(s);
    blur(s->spare, s->points, s);
    for (int i = 0; i < net->count; i++) {
        Vec3 edges[4];
        for (int k = 0; k < 4; k++)
            edges[k] = vec3_scale(vec3_sub(s->spare[net->crossings[i].next[k]], s->spare[i]),
                                  s->weights[4 * i + k]);
        s->normals[i] =
            unit_or_zero(vec3_cross(vec3_sub(edges[0], edges[2]), vec3_sub(edges[1], edges[3])));
    }
    for (int pass = 0; pass < blurs; pass++) {
        blur(s->spare, s->normals, s);
        blur(s->normals, s->spare, s);
    }
    for (int i = 0; i < net->count; i++)
        s->normals[i] = unit_or_zero(s->normals[i]);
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

static void set_gradient(Smoother *s) {
    int count = s->net->count;
    const float *restrict ahead = s->ahead;
    float *restrict gradient = s->gradient;
    memset(gradient, 0, (size_t)count * sizeof *gradient);
    for (int i = 0; i < count; i++) {
        Spring spring = s->springs[i];
        float stretch = ahead[i] - clamp_offset(ahead[i], -spring.slack, spring.slack);
        float own = CENTRING * ahead[i] + spring.stiffness * stretch;
        for (const Bend *bend = s->bends + 2 * i; bend < s->bends + 2 * i + 2; bend++) {
            float value = bend_value(bend, ahead, i);
            gradient[bend->before] += bend->weight_before * value;
            gradient[bend->after] += bend->weight_after * value;
            own += bend->weight_own * value;
        }
        gradient[i] += own;
    }
}

static void take_step(Smoother *s) {
    Net *net = s->net;
    float *restrict ahead = s->ahead;
    float momentum = (float)s->steps_taken / (float)(s->steps_taken + 3);
    s->steps_taken++;
    for (int i = 0; i < net->count; i++) {
        float offset = clamp_offset(ahead[i] - s->step_sizes[i] * s->gradient[i],
                                    net->crossings[i].least, net->crossings[i].most);
        ahead[i] = offset + momentum * (offset - net->offsets[i]);
        net->offsets[i] = offset;
    }
}

typedef struct {
    int rounds, blurs, steps; // the last two in each round
} Schedule;

// Thick slices make wide terraces, which take a wider blur and more steps to level. The blur must
// stay well short of the size of the shape.
static Schedule schedule_for(const Net *net) {
    double elongation = fmin(net_elongation(net), 6);
    double blurs = fmin(7 + 4 * elongation, 1 + net->count / 60.0);
    return (Schedule){(int)(3.5 + elongation), (int)blurs, (int)(40 * elongation)};
}

static bool smoother_init(Smoother *s, Net *net, Pool *pool, Error *err) {
    *s = (Smoother){.net = net,
                    .points = POOL_RAW(pool, Vec3, net->count),
                    .normals = POOL_RAW(pool, Vec3, net->count),
                    .spare = POOL_RAW(pool, Vec3, net->count),
                    .weights = POOL_RAW(pool, double, 4 * net->count),
                    .bends = POOL_RAW(pool, Bend, 2 * net->count),
                    .springs = POOL_RAW(pool, Spring, net->count),
                    .step_sizes = POOL_RAW(pool, float, net->count),
                    .ahead = POOL_COPY(pool, float, net->offsets, net->count),
                    .gradient = POOL_RAW(pool, float, net->count)};
    return (s->points && s->normals && s->spare && s->weights && s->bends && s->springs &&
            s->step_sizes && s->ahead && s->gradient) ||
           out_of_memory(err);
}

static void start_round(Smoother *s, int blurs) {
    estimate_normals(s, blurs);
    set_terms(s);
    set_step_sizes(s);
}

bool net_smooth(Net *net, Error *err) {
    SCOPED_POOL(scratch);
    Smoother s;
    if (!smoother_init(&s, net, scratch, err))
        return false;
    Schedule schedule = schedule_for(net);
    for (int round = 0; round < schedule.rounds; round++) {
        start_round(&s, schedule.blurs);
        for (int step = 0; step < schedule.steps; step++) {
            set_gradient(&s);
            take_step(&s);
        }
    }
    return true;
}

// Adds to the gradient the pressure under which the next step ends at rates . offsets = target.
static void add_pressure(Smoother *s, const double *rates, double target, double *pressure) {
    double excess = -target, yield = 0;
    for (int i = 0; i < s->net->count; i++) {
        const Crossing *crossing = &s->net->crossings[i];
        float slope = s->gradient[i] + (float)(*pressure * rates[i]);
        excess += rates[i] * clamp_offset(s->ahead[i] - s->step_sizes[i] * slope, crossing->least,
                                          crossing->most);
        yield += rates[i] * rates[i] * s->step_sizes[i];
    }
    *pressure += excess / yield;
    for (int i = 0; i < s->net->count; i++)
        s->gradient[i] += (float)(*pressure * rates[i]);
}

bool net_inflate(Net *net, const double *rates, double volume, Error *err) {
    SCOPED_POOL(scratch);
    Smoother s;
    if (!smoother_init(&s, net, scratch, err))
        return false;
    double target = volume, pressure = 0;
    for (int i = 0; i < net->count; i++)
        target += rates[i] * net->offsets[i];
    Schedule schedule = schedule_for(net);
    start_round(&s, schedule.blurs);
    for (int step = 0; step < schedule.steps; step++) {
        set_gradient(&s);
        add_pressure(&s, rates, target, &pressure);
        take_step(&s);
    }
    return true;
}
