// The offsets minimize a sum of squares: at each crossing, how far each of its two outlines bends
// from what a blurred field of normals predicts. (Penalizing all bending would shrink the shape.)
// Each round fixes those normals, which makes the problem quadratic, and takes accelerated
// projected gradient steps on it.
#include "volume/smooth.h"

#include "volume/outlines.h"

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

// x, y and z, and a fourth that fills the register.
typedef float Float3 __attribute__((vector_size(4 * sizeof(float))));

// How a blur mixes the values at a crossing and at its four neighbours.
typedef struct {
    int next[4];
    float weights[4], own;
} Stencil;

typedef struct {
    Net *net;
    Vec3 *points, *normals;
    Vec3 *slides; // how each point moves when its offset grows by 1
    Stencil *stencils;
    Float3 *blurred, *spare;
    Outlines outlines;
    float *least, *most; // the range of each offset
    float *slack;        // offsets up to this size are free of the spring
    float *stiffness;    // of the spring beyond that
    float *step_sizes;
    float *ahead, *gradient; // where momentum is taking the offsets, and the gradient there
    int steps_taken;
} Smoother;

// A blur by length, not by the count of edges: the wall of a thick slice is a single edge, and
// would otherwise pass the normals of one terrace on to the next.
KERNEL_INLINE void set_stencils(Smoother *s) {
    const Net *net = s->net;
    double longest = SHORT_EDGE * net_finest_spacing(net);
    for (int i = 0; i < net->count; i++) {
        Stencil *stencil = &s->stencils[i];
        stencil->own = 1;
        for (int k = 0; k < 4; k++) {
            stencil->next[k] = net->crossings[i].next[k];
            Vec3 edge = vec3_sub(s->points[stencil->next[k]], s->points[i]);
            float ratio = (float)(longest * longest) / (float)vec3_dot(edge, edge);
            stencil->weights[k] = 0.2f * (ratio < 1 ? ratio : 1);
            stencil->own -= stencil->weights[k];
        }
    }
}

KERNEL_INLINE void blur(Float3 *restrict blurred, const Float3 *restrict values,
                        const Smoother *s) {
    for (int i = 0; i < s->net->count; i++) {
        const Stencil *stencil = &s->stencils[i];
        Float3 sum = stencil->own * values[i];
        for (int k = 0; k < 4; k++)
            sum += stencil->weights[k] * values[stencil->next[k]];
        blurred[i] = sum;
    }
}

static Float3 narrow(Vec3 vector) {
    return (Float3){(float)vector.x, (float)vector.y, (float)vector.z};
}

static Vec3 widen(Float3 vector) {
    return (Vec3){vector[0], vector[1], vector[2]};
}

static Vec3 unit_or_zero(Vec3 vector) {
    double length = vec3_norm(vector);
    return vec3_scale(vector, length > 0 ? 1 / length : 0);
}

KERNEL_INLINE Vec3 normal_at(const Stencil *stencil, const Float3 *points, int i) {
    Float3 edges[4];
    for (int k = 0; k < 4; k++)
        edges[k] = stencil->weights[k] * (points[stencil->next[k]] - points[i]);
    return unit_or_zero(vec3_cross(widen(edges[0] - edges[2]), widen(edges[1] - edges[3])));
}

KERNEL_INLINE void estimate_normals(Smoother *s, int blurs) {
    const Net *net = s->net;
    for (int i = 0; i < net->count; i++) {
        s->points[i] = net_point(net, i, net->offsets[i]);
        s->blurred[i] = narrow(s->points[i]);
    }
    set_stencils(s);
    blur(s->spare, s->blurred, s);
    for (int i = 0; i < net->count; i++)
        s->blurred[i] = narrow(normal_at(&s->stencils[i], s->spare, i));
    for (int pass = 0; pass < blurs; pass++) {
        blur(s->spare, s->blurred, s);
        blur(s->blurred, s->spare, s);
    }
    for (int i = 0; i < net->count; i++)
        s->normals[i] = unit_or_zero(widen(s->blurred[i]));
}

// On a smooth surface an edge is square to the sum of the normals at its ends. The two edges'
// misses are weighted as in a second difference, so that a common tilt cancels.
KERNEL_INLINE void set_bend(Smoother *s, int place) {
    const Net *net = s->net;
    Outlines *outlines = &s->outlines;
    int before = outlines->crossing[place - 1], i = outlines->crossing[place];
    int after = outlines->crossing[place + 1];
    Vec3 back = vec3_sub(s->points[before], s->points[i]);
    Vec3 forth = vec3_sub(s->points[after], s->points[i]);
    double a = vec3_norm(back), b = vec3_norm(forth);
    double scale = 0.5 / ((a * b + SOFTENING) * (a + b));
    Vec3 back_normal = vec3_scale(vec3_add(s->normals[i], s->normals[before]), scale * b);
    Vec3 forth_normal = vec3_scale(vec3_add(s->normals[i], s->normals[after]), scale * a);
    float weight_before = (float)vec3_dot(s->slides[before], back_normal);
    float weight_own = (float)-vec3_dot(s->slides[i], vec3_add(back_normal, forth_normal));
    float weight_after = (float)vec3_dot(s->slides[after], forth_normal);
    float miss = (float)(vec3_dot(back, back_normal) + vec3_dot(forth, forth_normal));
    outlines->weight_before[place] = weight_before;
    outlines->weight_own[place] = weight_own;
    outlines->weight_after[place] = weight_after;
    outlines->constant[place] =
        miss - (weight_before * net->offsets[before] + weight_own * net->offsets[i] +
                weight_after * net->offsets[after]);
}

KERNEL_INLINE void set_terms(Smoother *s) {
    for (int k = 0; k < 2 * s->net->count; k++)
        set_bend(s, s->outlines.places[k]);
    for (int i = 0; i < s->net->count; i++) {
        float rise = fabsf((float)vec3_dot(s->slides[i], s->normals[i]));
        s->slack[i] = rise > 2 * CLEARANCE ? 0.5f - CLEARANCE / rise : 0;
        s->stiffness[i] = rise * rise;
    }
}

// The inverses of Gershgorin's bounds on the second derivative, so that no step overshoots.
KERNEL_INLINE void set_step_sizes(Smoother *s) {
    float *bounds = s->step_sizes;
    for (int i = 0; i < s->net->count; i++)
        bounds[i] = CENTRING + s->stiffness[i];
    outlines_add_bounds(&s->outlines, bounds);
    for (int i = 0; i < s->net->count; i++)
        s->step_sizes[i] = 1 / bounds[i];
}

KERNEL_INLINE void set_gradient(Smoother *s) {
    const float *ahead = s->ahead;
    int count = s->net->count;
#pragma omp simd
    for (int i = 0; i < count; i++) {
        float stretch = ahead[i] - clamp_offset(ahead[i], -s->slack[i], s->slack[i]);
        s->gradient[i] = CENTRING * ahead[i] + s->stiffness[i] * stretch;
    }
    outlines_add_gradient(isa_best(), &s->outlines, ahead, s->gradient);
}

KERNEL_INLINE void take_step(Smoother *s) {
    float *ahead = s->ahead, *offsets = s->net->offsets;
    float momentum = (float)s->steps_taken / (float)(s->steps_taken + 3);
    int count = s->net->count;
    s->steps_taken++;
#pragma omp simd
    for (int i = 0; i < count; i++) {
        float offset =
            clamp_offset(ahead[i] - s->step_sizes[i] * s->gradient[i], s->least[i], s->most[i]);
        ahead[i] = offset + momentum * (offset - offsets[i]);
        offsets[i] = offset;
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
                    .slides = POOL_RAW(pool, Vec3, net->count),
                    .stencils = POOL_RAW(pool, Stencil, net->count),
                    .blurred = POOL_RAW(pool, Float3, net->count),
                    .spare = POOL_RAW(pool, Float3, net->count),
                    .least = POOL_RAW(pool, float, net->count),
                    .most = POOL_RAW(pool, float, net->count),
                    .slack = POOL_RAW(pool, float, net->count),
                    .stiffness = POOL_RAW(pool, float, net->count),
                    .step_sizes = POOL_RAW(pool, float, net->count),
                    .ahead = POOL_COPY(pool, float, net->offsets, net->count),
                    .gradient = POOL_RAW(pool, float, net->count)};
    if (!s->points || !s->normals || !s->slides || !s->stencils || !s->blurred || !s->spare ||
        !s->least || !s->most || !s->slack || !s->stiffness || !s->step_sizes || !s->ahead ||
        !s->gradient)
        return out_of_memory(err);
    for (int i = 0; i < net->count; i++) {
        s->slides[i] = vec3_sub(net_point(net, i, 0.5), net_point(net, i, -0.5));
        s->least[i] = net->crossings[i].least;
        s->most[i] = net->crossings[i].most;
    }
    return outlines_init(&s->outlines, net, pool, err);
}

KERNEL_INLINE void start_round(Smoother *s, int blurs) {
    estimate_normals(s, blurs);
    set_terms(s);
    set_step_sizes(s);
}

KERNEL_INLINE void run_round_body(Smoother *s, Schedule schedule) {
    start_round(s, schedule.blurs);
    for (int step = 0; step < schedule.steps; step++) {
        set_gradient(s);
        take_step(s);
    }
}

static void run_round(Isa isa, Smoother *s, Schedule schedule);
DEFINE_UNFUSED_KERNEL(run_round, (Smoother * s, Schedule schedule), (s, schedule))

bool net_smooth(Net *net, Error *err) {
    SCOPED_POOL(scratch);
    Smoother s;
    if (!smoother_init(&s, net, scratch, err))
        return false;
    Schedule schedule = schedule_for(net);
    for (int round = 0; round < schedule.rounds; round++)
        run_round(isa_best(), &s, schedule);
    return true;
}

// Adds to the gradient the pressure under which the next step ends at rates . offsets = target.
static void add_pressure(Smoother *s, const double *rates, double target, double *pressure) {
    double excess = -target, yield = 0;
    for (int i = 0; i < s->net->count; i++) {
        float slope = s->gradient[i] + (float)(*pressure * rates[i]);
        excess += rates[i] *
                  clamp_offset(s->ahead[i] - s->step_sizes[i] * slope, s->least[i], s->most[i]);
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
