// The complete set. The main bands h_2 = Q, h_3 = T, h_4, ... are fixed one after another: Q and
// S = [Q, T]_2 fix the frame, and each later band is fixed by its inner products with a spanning
// set, of covariants of the main bands below it. The other bands are fixed in the same way, but are
// in no spanning set.
#pragma once

#include "invariant/core/coordinate.h"
#include "invariant/core/radial.h"

enum { LOW_COUNT = 5, LOW_ROOM = 256 };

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
    Real sensitivity; // as for a Term
    Real softening;   // the most that a change of SOFTENING adds to it, roughly
    Real soft_norm;   // the norm, kept from 0 by the softening
    Real bound;       // no less than the norm, and homogeneous like it
} Covariant;

static inline void measure(Covariant *x) {
    x->norm = band_norm(x->band);
    x->soft_norm = hypotenuse(x->norm, x->softening);
}

// A band of the shape (degree 1) or a contraction of two (degree 2), still without a name.
static inline Covariant basic_covariant(const TermSet *set, Band band, int degree, bool odd) {
    Covariant x = {.band = band,
                   .degree = degree,
                   .odd = odd,
                   .sensitivity = power(set->tuple.reference, degree)};
    x.softening = mul(real_of(SOFTENING), x.sensitivity);
    measure(&x);
    x.bound = hypotenuse(x.norm, x.sensitivity);
    return x;
}

static inline Real joint_sensitivity(const Covariant *x, const Covariant *y) {
    return add(mul(x->norm, y->sensitivity), mul(x->sensitivity, y->norm));
}

// Adds <x, y>. Its normalized value is the softened cosine of their angle, or for <x, x> the norm
// over its bound. Unlike a root, neither magnifies noise about zero.
static inline void add_inner_product(TermSet *set, const Covariant *x, const Covariant *y) {
    Term term = {.name = "c",
                 .degree = x->degree + y->degree,
                 .parity = parity_of(x->odd + y->odd),
                 .value = band_dot(x->band, y->band),
                 .sensitivity = joint_sensitivity(x, y)};
    extend_name(term.name, x->name);
    extend_name(term.name, y->name);
    if (!is_noise(set, &term))
        term.normalized =
            x == y ? share(x->norm, x->bound) : share(term.value, mul(x->soft_norm, y->soft_norm));
    add_term(set, term);
}

typedef struct {
    Covariant *items;
    int count;
} CovariantList;

typedef struct {
    TermSet *set;
    Real *spare;  // room for the bands still to be made
    int top;      // the highest degree of a main band
    Covariant *h; // the main bands, by degree from 2
    CovariantList others;
    Covariant low[LOW_COUNT]; // [Q, T]_1 to [Q, T]_4, and [T, T]_4
    CovariantList *spanning;  // by degree
} Covariants;

static inline Band new_band(Covariants *all, int l) {
    Band band = band_in(all->spare, l);
    all->spare += band_size(l);
    return band;
}

// [x, y]_j, named after x and y unless it is given a name.
static inline Covariant product(Covariants *all, const Covariant *x, const Covariant *y, int j,
                                const char *name) {
    Covariant z = {.band = new_band(all, j),
                   .degree = x->degree + y->degree,
                   .odd = x->odd != y->odd,
                   .sensitivity = joint_sensitivity(x, y),
                   .softening =
                       add(mul(x->soft_norm, y->softening), mul(x->softening, y->soft_norm)),
                   .bound = mul(x->soft_norm, y->soft_norm)};
    extend_name(z.name, name ? name : x->name);
    if (!name)
        extend_name(z.name, y->name);
    couple(&all->set->couplings, x->band, y->band, z.band);
    measure(&z);
    return z;
}

// Twice as many as a band has coefficients, which keeps its equations well-conditioned.
static inline int spanning_limit(int j) {
    return 2 * band_size(j);
}

static inline void try_product(Covariants *all, const Covariant *x, const Covariant *y, int j) {
    CovariantList *spanning = &all->spanning[j];
    if (spanning->count < spanning_limit(j) && is_triangle(x->band.l, y->band.l, j) &&
        !(x == y && j % 2))
        spanning->items[spanning->count++] = product(all, x, y, j, NULL);
}

// Lowest degrees first. None uses h_j or beyond, but for Q and T, so none depends on L.
static inline void make_spanning_set(Covariants *all, int j) {
    const Covariant *h = all->h, *low = all->low;
    int n = j > 4 ? j - 1 : 3;
    for (int sum = 4; sum <= 2 * n; sum++)
        for (int q = (sum + 1) / 2; q <= n && q <= sum - 2; q++)
            try_product(all, &h[sum - q], &h[q], j);
    for (int k = 2; k <= n; k++)
        for (int i = 0; i < LOW_COUNT; i++)
            try_product(all, &low[i], &h[k], j);
    for (int k = 0; k < LOW_COUNT; k++)
        for (int i = 0; i <= k; i++)
            try_product(all, &low[i], &low[k], j);
}

static inline void add_spanned(Covariants *all, const Covariant *z) {
    const CovariantList *spanning = &all->spanning[z->band.l];
    if (spanning->count == 0)
        make_spanning_set(all, z->band.l);
    for (int i = 0; i < spanning->count; i++)
        add_inner_product(all->set, z, &spanning->items[i]);
}

static inline void add_band(Covariants *all, const Covariant *z) {
    add_spanned(all, z);
    add_inner_product(all->set, z, z);
}

// The invariants that fix Q and T.
static inline void add_q_and_t(Covariants *all) {
    const Covariant *q = &all->h[2], *t = &all->h[3];
    const Covariant *d1 = &all->low[0], *s = &all->low[1];
    Covariant p = product(all, q, q, 2, "P"), u = product(all, s, s, 2, "U");
    Covariant a = product(all, q, s, 1, "a"), b = product(all, &p, s, 1, "b");
    Covariant v = product(all, t, t, 2, "V");

    const Covariant *frame[][2] = {{q, q}, {q, &p}, {s, &p}, {s, s}, {&u, q}, {&u, &p}, {&u, s}};
    for (int i = 0; i < 7; i++)
        add_inner_product(all->set, frame[i][0], frame[i][1]);
    const Covariant *factors[][2] = {{q, &p}, {q, s},  {&p, s},  {q, &a},
                                     {q, &u}, {s, &a}, {&p, &a}, {q, &b}};
    for (int i = 0; i < 8; i++) {
        Covariant vector = product(all, factors[i][0], factors[i][1], 3, NULL);
        add_inner_product(all->set, t, &vector);
    }
    const Covariant *checks[][2] = {{t, t}, {&v, q}, {&v, &v}, {d1, d1}};
    for (int i = 0; i < 4; i++)
        add_inner_product(all->set, checks[i][0], checks[i][1]);
}

// The second largest off-diagonal entry of S in the eigenframe of Q, which must not be 0.
static inline Real second_off_diagonal(const Covariants *all, const Matrix *frame, int bits) {
    Matrix s = quadrupole(all->low[1].band, bits);
    Real off[3];
    for (int i = 0; i < 3; i++)
        off[i] = magnitude(vector_dot(frame->row[i], apply(&s, frame->row[(i + 1) % 3])));
    return larger(smaller(off[0], off[1]), smaller(larger(off[0], off[1]), off[2]));
}

// Warns of the first way in which the shape is near where the set fails.
static inline void warn_if_weak(const Covariants *all, const char *consequence) {
    const TermSet *set = all->set;
    const Tuple *tuple = &set->tuple;
    const Covariant *q = &all->h[2], *t = &all->h[3];
    bool vector = tuple->model->is_vector;
    Eigen axes = eigen(quadrupole(q->band, tuple->bits), tuple->bits);
    Real off_diagonal = second_off_diagonal(all, &axes.frame, tuple->bits);
    const struct {
        double measured, limit;
        const char *meaning;
    } checks[] = {
        {vector ? approx(share(principal_axes(tuple).values[2], tuple->reference)) : 1, NEAR_ZERO,
         "band 1 is nearly flat"},
        {approx(share(q->norm, q->sensitivity)), NEAR_ZERO,
         vector ? "band 1 is nearly isotropic" : "the quadrupole nearly vanishes"},
        {approx(share(t->norm, t->sensitivity)), NEAR_ZERO,
         vector ? "the octupole of bands 1 and 2 nearly vanishes" : "the octupole nearly vanishes"},
        {least_gap(axes.values), NEAR_AXIAL,
         vector ? "band 1 is nearly axial" : "the quadrupole is nearly axial"},
        {approx(share(off_diagonal, mul(q->norm, t->norm))), NEAR_ZERO,
         "the lowest bands are nearly symmetric about an axis"},
    };
    for (size_t i = 0; i < sizeof checks / sizeof *checks; i++)
        if (checks[i].measured < checks[i].limit) {
            warn(set, ERROR_SYMMETRIC, "%s (%.1e), so %s", checks[i].meaning, checks[i].measured,
                 consequence);
            return;
        }
}

static inline void set_scalar_bands(Covariants *all) {
    const TermSet *set = all->set;
    for (int l = 1; l <= all->top; l++) {
        Covariant *x = l == 1 ? &all->others.items[all->others.count++] : &all->h[l];
        *x = basic_covariant(set, tuple_band(&set->tuple, 0, l), 1,
                             model_band_is_odd(set->tuple.model, l));
        snprintf(x->name, sizeof x->name, "h%d", l);
    }
}

// M^T C_l splits into bands g_lj for j = l - 1, l and l + 1. The last is a main band.
static inline void set_vector_bands(Covariants *all) {
    const TermSet *set = all->set;
    Matrix m = band_one_matrix(&set->tuple);
    for (int l = 1; l < all->top; l++)
        for (int j = l == 1 ? 2 : l - 1; j <= l + 1; j++) {
            Band g = new_band(all, j);
            contract(&all->set->couplings, &m, &set->tuple, l, g);
            Covariant *x = j > l ? &all->h[j] : &all->others.items[all->others.count++];
            *x =
                basic_covariant(set, g, 2, l % 2 == 0); // the parity of band 1 times that of band l
            snprintf(x->name, sizeof x->name, "g%d_%d", l, j);
        }
}

static inline void set_low_products(Covariants *all) {
    const Covariant *q = &all->h[2], *t = &all->h[3];
    const char *names[] = {"d1", "d2", "d3", "d4"};
    for (int j = 1; j <= 4; j++)
        all->low[j - 1] = product(all, q, t, j, names[j - 1]);
    all->low[4] = product(all, t, t, 4, "e4");
}

static inline bool covariants_init(Covariants *all, TermSet *set, Error *err) {
    Pool *pool = set->scratch;
    int top = set->tuple.model->is_vector ? set->tuple.degree + 1 : set->tuple.degree;
    int room = LOW_ROOM + 3 * harmonic_count(top);
    *all = (Covariants){set, .top = top, .h = POOL_NEW(pool, Covariant, top + 1),
                        .others.items = POOL_NEW(pool, Covariant, 2 * top),
                        .spanning = POOL_NEW(pool, CovariantList, top + 1)};
    for (int j = 1; all->spanning && j <= top; j++) {
        all->spanning[j].items = POOL_RAW(pool, Covariant, spanning_limit(j));
        if (!all->spanning[j].items)
            return out_of_memory(err);
        room += spanning_limit(j) * band_size(j);
    }
    all->spare = POOL_RAW(pool, Real, room);
    if (!all->spare || !all->h || !all->others.items || !all->spanning)
        return out_of_memory(err);
    if (set->tuple.model->is_vector)
        set_vector_bands(all);
    else
        set_scalar_bands(all);
    set_low_products(all);
    return true;
}

static inline bool add_inner_products(TermSet *set, Error *err) {
    Covariants all;
    if (!covariants_init(&all, set, err))
        return false;
    add_q_and_t(&all);
    for (int j = 4; j <= all.top; j++)
        add_band(&all, &all.h[j]);
    for (int i = 0; i < all.others.count; i++)
        add_band(&all, &all.others.items[i]);
    warn_if_weak(&all, "the complete set may not tell this shape from others as symmetric");
    return true;
}

// Without a band T, Theorem 4.9 and Proposition 4.6 are complete as they stand.
static inline bool add_complete(TermSet *set, Error *err) {
    const Tuple *tuple = &set->tuple;
    int first = term_count(set);
    if (!tuple->model->is_vector && tuple->degree < 3) {
        add_bands_0_to_2(set, "c_");
        return true;
    }
    if (tuple->model->is_vector)
        add_band_one(set, "c_", tuple->degree == 1);
    else
        add_term(set,
                 (Term){"c_f0", 1, PARITY_EVEN, tuple->values[0], .sensitivity = tuple->reference});
    gauge_group(set, first, tuple->reference);
    if (tuple->degree > 1 && !add_inner_products(set, err))
        return false;
    if (set->options->gauge_all)
        gauge_group(set, first, ZERO);
    return true;
}
