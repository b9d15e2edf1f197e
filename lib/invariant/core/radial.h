// The core set of a scalar function: what the paper gives for bands 0 to 3 of the radial model.
#pragma once

#include "invariant/chirality/octupole.h"
#include "invariant/gauge.h"

// Bounds on |invariant| / |f_3|^degree: twice the largest that a search found.
static const double SEXTIC_BOUNDS[SEXTIC_COUNT] = {4200, 6e5, 5e7, 2e12, 6e19};
// Below this share of its bound, doubles leave J10 or R with fewer than eight good digits.
static const double SEXTIC_CANCELS = 1e-7;

// The seven of Theorem 4.9, as far as the degree allows. Returns their gauge.
static inline Real add_bands_0_to_2(TermSet *set, const char *prefix) {
    const Tuple *tuple = &set->tuple;
    Vector dipole_vector =
        tuple->degree >= 1 ? dipole(tuple_band(tuple, 0, 1), tuple->bits) : (Vector){0};
    Matrix q_matrix =
        tuple->degree >= 2 ? quadrupole(tuple_band(tuple, 0, 2), tuple->bits) : (Matrix){0};
    PairInvariants pair = pair_invariants(dipole_vector, &q_matrix);
    Real a = square_root(pair.a2), q = square_root(pair.trQ2);
    const struct {
        const char *name;
        int band, degree;
        Real value, factors[6];
    } seven[] = {
        {"f0", 0, 1, tuple->values[0], {tuple->values[0]}},
        {"a2", 1, 2, pair.a2, {a, a}},
        {"trQ2", 2, 2, pair.trQ2, {q, q}},
        {"detQ", 2, 3, pair.detQ, {q, q, q}},
        {"aQa", 2, 3, pair.aQa, {a, q, a}},
        {"aQ2a", 2, 4, pair.aQ2a, {a, q, q, a}},
        {"eps", 2, 6, pair.eps, {a, a, a, q, q, q}},
    };
    int first = term_count(set);
    for (int i = 0; i < 7 && seven[i].band <= tuple->degree; i++) {
        Term term = {.degree = seven[i].degree,
                     .parity = i == 6 ? PARITY_ODD : PARITY_EVEN,
                     .value = seven[i].value,
                     .sensitivity = product_sensitivity(set, seven[i].factors, seven[i].degree)};
        add_named(set, term, "%s%s", prefix, seven[i].name);
    }
    return gauge_group(set, first, ZERO);
}

static inline Real add_quartic(TermSet *set) {
    Band band = tuple_band(&set->tuple, 0, 2);
    Form quartic = form_of_band(band, set->tuple.bits);
    Real norm = band_norm(band), norms[3] = {norm, norm, norm};
    int first = term_count(set);
    add_term(set, (Term){"I", 2, PARITY_EVEN, quartic_I(&quartic).re,
                         times(product_sensitivity(set, norms, 2), 15), .unit = real_of(15)});
    add_term(set, (Term){"J", 3, PARITY_EVEN, quartic_J(&quartic).re,
                         times(product_sensitivity(set, norms, 3), 12), .unit = real_of(12)});
    return gauge_bands(set, first, norm, "the quadrupole", "I and J");
}

// One invariant of an octupole of this norm, with a bound for its sensitivity.
static inline Term sextic_term(TermSet *set, int i, Real value, Real norm) {
    static const char *const NAMES[SEXTIC_COUNT] = {"J2", "J4", "J6", "J10", "R"};
    int degree = SEXTIC_DEGREES[i], bits = set->tuple.bits;
    Real unit = real_of(SEXTIC_BOUNDS[i]), bound = mul(unit, power(norm, degree));
    bool lost = !less(shifted(bound, 4 - bits), magnitude(value));
    // Unless J10 is small too, the axes are apart, and a value that is lost is 0 to rounding.
    if (bits == DBL_MANT_DIG && (i == SEXTIC_J10 || !lost))
        set->needs_mpfr |= less(magnitude(value), mul(real_of(SEXTIC_CANCELS), bound));
    Term term = {.degree = degree,
                 .parity = parity_of(3 * degree),
                 .value = lost ? ZERO : value,
                 .sensitivity = times(mul(share(bound, norm), set->tuple.reference), degree),
                 .unit = unit};
    extend_name(term.name, NAMES[i]);
    return term;
}

// J10 and R vanish to high order where axes meet, so the bound on their sensitivity would call them
// noise long before they are. Where that matters, the true gradient replaces it.
static inline Real add_sextic(TermSet *set) {
    Band band = tuple_band(&set->tuple, 0, 3);
    Real norm = band_norm(band), values[SEXTIC_COUNT] = {0}, gradients[SEXTIC_COUNT];
    bool vanishes = is_rounding(set, norm, set->tuple.reference), marginal = false;
    if (!vanishes)
        octupole_invariants(band, set->tuple.bits, values);
    Term terms[SEXTIC_COUNT];
    for (int i = 0; i < SEXTIC_COUNT; i++) {
        terms[i] = sextic_term(set, i, values[i], vanishes ? ZERO : norm);
        marginal |=
            !is_zero(terms[i].value) &&
            (is_noise(set, &terms[i]) || is_rounding(set, terms[i].value, terms[i].sensitivity));
    }
    if (marginal)
        octupole_gradients(band, set->tuple.bits, gradients);
    int first = term_count(set);
    for (int i = 0; i < SEXTIC_COUNT; i++) {
        if (marginal)
            terms[i].sensitivity = mul(gradients[i], set->tuple.reference);
        add_term(set, terms[i]);
    }
    return gauge_bands(set, first, norm, "the octupole", "J2 to R");
}

static inline void add_P123(TermSet *set, Real least_gauge) {
    Form forms[3];
    Real norms[4];
    for (int l = 1; l <= 3; l++) {
        forms[l - 1] = form_of_band(tuple_band(&set->tuple, 0, l), set->tuple.bits);
        norms[l - 1] = band_norm(tuple_band(&set->tuple, 0, l));
    }
    norms[3] = norms[2]; // it is quadratic in band 3
    Real value = joint_P123(&forms[0], &forms[1], &forms[2]).im, unit = real_of(600);
    int first = term_count(set);
    add_term(set, (Term){"P123", 4, PARITY_ODD, value,
                         mul(unit, product_sensitivity(set, norms, 4)), .unit = unit});
    gauge_group(set, first, least_gauge);
}

static inline void add_scalar_core(TermSet *set) {
    Real gauge = add_bands_0_to_2(set, "");
    if (set->tuple.degree >= 2)
        gauge = larger(gauge, add_quartic(set));
    if (set->tuple.degree >= 3)
        add_P123(set, larger(gauge, add_sextic(set)));
}
