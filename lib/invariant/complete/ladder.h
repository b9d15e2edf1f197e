// The complete set. A spine of bands h_2 = Q, h_3 = T, h_4, ... is fixed rung by rung: Q and
// S = [Q, T]_2 fix the frame, and each later band is fixed by its inner products with probes,
// which are covariants of the bands below it. Riders are fixed likewise, but probe nothing.
#pragma once

#include "invariant/core/coordinate.h"
#include "invariant/core/radial.h"

enum { HELPER_COUNT = 5, ANCHOR_ROOM = 256 };

// The set is ill-conditioned below these: the gap of Q, and relative sizes.
static const double NEAR_AXIAL = 1e-2, NEAR_ZERO = 1e-3;

// The relative change of a shape below which a covariant's direction counts for less and less. It
// is a few times the error of a mesh.
static const double SOFTENING = 1e-3;

// A band that is a polynomial in the shape's coefficients and turns with it. It keeps track of its
// size and its sensitivity, from which the invariants are normalized.
typedef struct {
    char name[INVARIANT_NAME_SIZE];
    Band band;
    int degree;
    bool odd; // it changes sign in the mirror
    Real norm;
    Real slack;   // as for a Term
    Real blur;    // the most that a change of SOFTENING adds to it, roughly
    Real reach;   // the norm, kept from 0 by the blur
    Real ceiling; // no less than the norm, and homogeneous like it
} Covariant;

static inline void measure(Covariant *x) {
    x->norm = band_norm(x->band);
    x->reach = hypotenuse(x->norm, x->blur);
}

// A band of the shape (degree 1) or a contraction of two (degree 2), still without a name.
static inline Covariant basic_covariant(const Job *job, Band band, int degree, bool odd) {
    Covariant x = {
        .band = band, .degree = degree, .odd = odd, .slack = power(job->tuple.reference, degree)};
    x.blur = mul(real_of(SOFTENING), x.slack);
    measure(&x);
    x.ceiling = hypotenuse(x.norm, x.slack);
    return x;
}

static inline Real joint_slack(const Covariant *x, const Covariant *y) {
    return add(mul(x->norm, y->slack), mul(x->slack, y->norm));
}

// Adds <x, y>. Its normalized value is the softened cosine of their angle, or for <x, x> the norm
// over its ceiling. Unlike a root, neither magnifies noise about zero.
static inline void add_inner_product(Job *job, const Covariant *x, const Covariant *y) {
    Term term = {.name = "c",
                 .degree = x->degree + y->degree,
                 .parity = parity_of(x->odd + y->odd),
                 .value = band_dot(x->band, y->band),
                 .slack = joint_slack(x, y)};
    extend_name(term.name, x->name);
    extend_name(term.name, y->name);
    if (!is_noise(job, &term))
        term.normalized =
            x == y ? share(x->norm, x->ceiling) : share(term.value, mul(x->reach, y->reach));
    add_term(job, term);
}

typedef struct {
    Covariant *items;
    int count;
} Covariants;

typedef struct {
    Job *job;
    Real *spare;  // room for the bands still to be made
    int top;      // the highest degree in the spine
    Covariant *h; // the spine, by degree from 2
    Covariants riders;
    Covariant helpers[HELPER_COUNT]; // [Q, T]_1 to [Q, T]_4, and [T, T]_4
    Covariants *probes;              // by degree
} Ladder;

static inline Band new_band(Ladder *ladder, int l) {
    Band band = band_in(ladder->spare, l);
    ladder->spare += band_size(l);
    return band;
}

// [x, y]_j, named after x and y unless it is given a name.
static inline Covariant product(Ladder *ladder, const Covariant *x, const Covariant *y, int j,
                                const char *name) {
    Covariant z = {.band = new_band(ladder, j),
                   .degree = x->degree + y->degree,
                   .odd = x->odd != y->odd,
                   .slack = joint_slack(x, y),
                   .blur = add(mul(x->reach, y->blur), mul(x->blur, y->reach)),
                   .ceiling = mul(x->reach, y->reach)};
    extend_name(z.name, name ? name : x->name);
    if (!name)
        extend_name(z.name, y->name);
    couple(&ladder->job->couplings, x->band, y->band, z.band);
    measure(&z);
    return z;
}

// Twice as many as a band has coefficients, which keeps its equations well-conditioned.
static inline int probe_limit(int j) {
    return 2 * band_size(j);
}

static inline void try_probe(Ladder *ladder, const Covariant *x, const Covariant *y, int j) {
    Covariants *probes = &ladder->probes[j];
    if (probes->count < probe_limit(j) && is_triangle(x->band.l, y->band.l, j) &&
        !(x == y && j % 2))
        probes->items[probes->count++] = product(ladder, x, y, j, NULL);
}

// Lowest degrees first. None uses h_j or beyond, but for Q and T, so none depends on L.
static inline void make_probes(Ladder *ladder, int j) {
    const Covariant *h = ladder->h, *helpers = ladder->helpers;
    int n = j > 4 ? j - 1 : 3;
    for (int sum = 4; sum <= 2 * n; sum++)
        for (int q = (sum + 1) / 2; q <= n && q <= sum - 2; q++)
            try_probe(ladder, &h[sum - q], &h[q], j);
    for (int k = 2; k <= n; k++)
        for (int i = 0; i < HELPER_COUNT; i++)
            try_probe(ladder, &helpers[i], &h[k], j);
    for (int k = 0; k < HELPER_COUNT; k++)
        for (int i = 0; i <= k; i++)
            try_probe(ladder, &helpers[i], &helpers[k], j);
}

static inline void add_rung(Ladder *ladder, const Covariant *z) {
    const Covariants *probes = &ladder->probes[z->band.l];
    if (probes->count == 0)
        make_probes(ladder, z->band.l);
    for (int i = 0; i < probes->count; i++)
        add_inner_product(ladder->job, z, &probes->items[i]);
    add_inner_product(ladder->job, z, z);
}

// The invariants that fix Q and T.
static inline void add_anchor(Ladder *ladder) {
    const Covariant *q = &ladder->h[2], *t = &ladder->h[3];
    const char *names[] = {"d1", "d2", "d3", "d4"};
    for (int j = 1; j <= 4; j++)
        ladder->helpers[j - 1] = product(ladder, q, t, j, names[j - 1]);
    ladder->helpers[4] = product(ladder, t, t, 4, "e4");
    const Covariant *d1 = &ladder->helpers[0], *s = &ladder->helpers[1];
    Covariant p = product(ladder, q, q, 2, "P"), u = product(ladder, s, s, 2, "U");
    Covariant a = product(ladder, q, s, 1, "a"), b = product(ladder, &p, s, 1, "b");
    Covariant v = product(ladder, t, t, 2, "V");

    const Covariant *frame[][2] = {{q, q}, {q, &p}, {s, &p}, {s, s}, {&u, q}, {&u, &p}, {&u, s}};
    for (int i = 0; i < 7; i++)
        add_inner_product(ladder->job, frame[i][0], frame[i][1]);
    const Covariant *probes[][2] = {{q, &p}, {q, s},  {&p, s},  {q, &a},
                                    {q, &u}, {s, &a}, {&p, &a}, {q, &b}};
    for (int i = 0; i < 8; i++) {
        Covariant probe = product(ladder, probes[i][0], probes[i][1], 3, NULL);
        add_inner_product(ladder->job, t, &probe);
    }
    const Covariant *checks[][2] = {{t, t}, {&v, q}, {&v, &v}, {d1, d1}};
    for (int i = 0; i < 4; i++)
        add_inner_product(ladder->job, checks[i][0], checks[i][1]);
}

// The second largest off-diagonal entry of S in the eigenframe of Q, which must not be 0.
static inline Real anchor_hold(const Ladder *ladder, const Matrix *frame, int bits) {
    Matrix s = quadrupole(ladder->helpers[1].band, bits);
    Real off[3];
    for (int i = 0; i < 3; i++)
        off[i] = magnitude(vector_dot(frame->row[i], apply(&s, frame->row[(i + 1) % 3])));
    return larger(smaller(off[0], off[1]), smaller(larger(off[0], off[1]), off[2]));
}

// Warns of the first way in which the shape is near where the set fails.
static inline void warn_if_weak(const Ladder *ladder) {
    const Job *job = ladder->job;
    const Tuple *c = &job->tuple;
    const Covariant *q = &ladder->h[2], *t = &ladder->h[3];
    bool vector = c->model->is_vector;
    Eigen axes = eigen(quadrupole(q->band, c->bits), c->bits);
    Real hold = anchor_hold(ladder, &axes.frame, c->bits);
    const struct {
        double measured, limit;
        const char *meaning;
    } checks[] = {
        {vector ? approx(share(principal_axes(c).values[2], c->reference)) : 1, NEAR_ZERO,
         "band 1 is nearly flat"},
        {approx(share(q->norm, q->slack)), NEAR_ZERO,
         vector ? "band 1 is nearly isotropic" : "the quadrupole nearly vanishes"},
        {approx(share(t->norm, t->slack)), NEAR_ZERO,
         vector ? "the octupole of bands 1 and 2 nearly vanishes" : "the octupole nearly vanishes"},
        {least_gap(axes.values), NEAR_AXIAL,
         vector ? "band 1 is nearly axial" : "the quadrupole is nearly axial"},
        {approx(share(hold, mul(q->norm, t->norm))), NEAR_ZERO,
         "the lowest bands are nearly symmetric about an axis"},
    };
    for (size_t i = 0; i < sizeof checks / sizeof *checks; i++)
        if (checks[i].measured < checks[i].limit) {
            warn(job, ERROR_SYMMETRIC,
                 "%s (%.1e), so the complete set may not tell this shape from others as symmetric",
                 checks[i].meaning, checks[i].measured);
            return;
        }
}

static inline void set_scalar_bands(Ladder *ladder) {
    const Job *job = ladder->job;
    for (int l = 1; l <= ladder->top; l++) {
        Covariant *x = l == 1 ? &ladder->riders.items[ladder->riders.count++] : &ladder->h[l];
        *x = basic_covariant(job, tuple_band(&job->tuple, 0, l), 1,
                             model_band_is_odd(job->tuple.model, l));
        snprintf(x->name, sizeof x->name, "h%d", l);
    }
}

// M^T C_l splits into bands g_lj for j = l - 1, l and l + 1. The last is in the spine.
static inline void set_vector_bands(Ladder *ladder) {
    const Job *job = ladder->job;
    Matrix m = band_one_matrix(&job->tuple);
    for (int l = 1; l < ladder->top; l++)
        for (int j = l == 1 ? 2 : l - 1; j <= l + 1; j++) {
            Band g = new_band(ladder, j);
            contract(&ladder->job->couplings, &m, &job->tuple, l, g);
            Covariant *x = j > l ? &ladder->h[j] : &ladder->riders.items[ladder->riders.count++];
            *x =
                basic_covariant(job, g, 2, l % 2 == 0); // the parity of band 1 times that of band l
            snprintf(x->name, sizeof x->name, "g%d_%d", l, j);
        }
}

static inline bool ladder_init(Ladder *ladder, Job *job, Error *err) {
    Pool *pool = job->scratch;
    int top = job->tuple.model->is_vector ? job->tuple.degree + 1 : job->tuple.degree;
    int room = ANCHOR_ROOM + 3 * harmonic_count(top), probe_count = 0;
    for (int j = 1; j <= top; j++) {
        probe_count += probe_limit(j);
        room += probe_limit(j) * band_size(j);
    }
    *ladder = (Ladder){.job = job,
                       .spare = POOL_RAW(pool, Real, room),
                       .top = top,
                       .h = POOL_NEW(pool, Covariant, top + 1),
                       .riders.items = POOL_NEW(pool, Covariant, 2 * top),
                       .probes = POOL_NEW(pool, Covariants, top + 1)};
    Covariant *probes = POOL_RAW(pool, Covariant, probe_count);
    if (!ladder->spare || !ladder->h || !ladder->riders.items || !ladder->probes || !probes)
        return out_of_memory(err);
    for (int j = 1; j <= top; j++) {
        ladder->probes[j].items = probes;
        probes += probe_limit(j);
    }
    return true;
}

static inline bool add_ladder(Job *job, Error *err) {
    Ladder ladder;
    if (!ladder_init(&ladder, job, err))
        return false;
    if (job->tuple.model->is_vector)
        set_vector_bands(&ladder);
    else
        set_scalar_bands(&ladder);
    add_anchor(&ladder);
    for (int j = 4; j <= ladder.top; j++)
        add_rung(&ladder, &ladder.h[j]);
    for (int i = 0; i < ladder.riders.count; i++)
        add_rung(&ladder, &ladder.riders.items[i]);
    warn_if_weak(&ladder);
    return true;
}

// Below the first rung, Theorem 4.9 and Proposition 4.6 are complete as they stand.
static inline bool add_complete(Job *job, Error *err) {
    const Tuple *c = &job->tuple;
    int first = term_count(job);
    if (!c->model->is_vector && c->degree < 3) {
        add_seven(job, "c");
        return true;
    }
    if (c->model->is_vector)
        add_band_one(job, "c_", c->degree == 1);
    else
        add_term(job, (Term){"c_f0", 1, PARITY_EVEN, c->values[0], .slack = c->reference});
    gauge_group(job, first, c->reference);
    if (c->degree > 1 && !add_ladder(job, err))
        return false;
    if (job->options->gauge_all)
        gauge_group(job, first, ZERO);
    return true;
}
