// The aligned coordinates of Theorem 6.2, and their Klein-four-invariant monomials (Lemma 6.1).
#pragma once

#include "invariant/frame/search.h"
#include "invariant/gauge.h"

// Below this gap the frame magnifies the error of a mesh a hundredfold.
static const double ILL_CONDITIONED_GAP = 1e-2;

#define FRAME_PREFIX "frame_"

// Off the diagonal of Q or M, which the frame makes zero.
static inline bool is_fixed_by_frame(Model model, Place at) {
    return at.l == (model->is_vector ? 1 : 2) && character(model, at) != 0;
}

static inline void report_stratum(TermSet *set, const FrameSearch *search) {
    bool vector = set->tuple.model->is_vector;
    const char *names[] = {"principal", "axial", vector ? "isotropic" : "vanishing"};
    const char *source = vector ? "band 1" : "the quadrupole";
    double gap = least_gap(search->axes.values);
    set->stratum = names[search->stratum];
    if (search->stratum != STRATUM_PRINCIPAL)
        warn(set, ERROR_OTHER,
             "%s is %s, so other bands fix the frame; compare its coordinates only with those "
             "of the same stratum",
             source, set->stratum);
    else if (gap < ILL_CONDITIONED_GAP)
        warn(set, ERROR_WEAK_FRAME,
             "%s is nearly axial (gap %.1e), so the frame is ill-conditioned", source, gap);
    else if (!vector && is_negligible(set, tuple_norm(&set->tuple, 2, 2)))
        warn(set, ERROR_SYMMETRIC, "%s nearly vanishes, so the frame is ill-conditioned", source);
}

// With signs, the mirror acts on a coordinate of any other character than 0 through the rule that
// chose among the half-turns, so it has no parity. In a monomial the half-turns cancel.
static inline bool add_frame(TermSet *set, bool for_monomials, Error *err) {
    FrameSearch search;
    if (!find_frame(&search, set, err))
        return false;
    report_stratum(set, &search);
    const Tuple *tuple = &search.best;
    for (Place at = first_place(tuple); at.l <= tuple->degree; at = next_place(tuple, at)) {
        if (is_fixed_by_frame(tuple->model, at))
            continue;
        bool has_parity = search.stratum == STRATUM_PRINCIPAL &&
                          (for_monomials || character(tuple->model, at) == 0);
        Term term = {.degree = 1,
                     .parity = has_parity ? parity_of(model_band_is_odd(tuple->model, at.l))
                                          : PARITY_NONE,
                     .value = *value_at(tuple, at),
                     .sensitivity = tuple->reference};
        const char *channel =
            tuple->model->channels > 1 ? tuple->model->channel_names[at.channel] : "";
        add_named(set, term, FRAME_PREFIX "%s%d%c%d", channel, at.l, at.m < 0 ? 'm' : 'p',
                  abs(at.m));
    }
    gauge_group(set, 0, ZERO);
    return buffer_ok(set->terms, err);
}

// The aligned coordinates of one character.
typedef struct {
    const Term **items;
    int count;
} Factors;

static inline bool put_monomial(const TermSet *set, const Term *const *factors, int degree,
                                Error *err) {
    Term term = {.name = "mono", .degree = degree, .value = real_of(1), .normalized = real_of(1)};
    for (int i = 0; i < degree; i++) {
        extend_name(term.name, factors[i]->name + strlen(FRAME_PREFIX));
        term.value = mul(term.value, factors[i]->value);
        term.normalized = mul(term.normalized, factors[i]->normalized);
        if (factors[i]->parity == PARITY_NONE)
            term.parity = PARITY_NONE;
        else
            term.parity = term.parity == factors[i]->parity ? PARITY_EVEN : PARITY_ODD;
    }
    term.normalized = signed_root(term.normalized, degree);
    return put_term(set, &term, err);
}

// Those that are not products of others. They are handed over one by one, never stored.
static inline bool put_products(const TermSet *set, const Factors of[4], Error *err) {
    bool ok = true;
    for (int i = 0; i < of[0].count && ok; i++)
        ok = put_monomial(set, &of[0].items[i], 1, err);
    for (const Factors *same = &of[1]; same <= &of[3]; same++)
        for (int i = 0; i < same->count; i++)
            for (int j = i; j < same->count && ok; j++)
                ok = put_monomial(set, (const Term *[]){same->items[i], same->items[j]}, 2, err);
    for (int i = 0; i < of[1].count; i++)
        for (int j = 0; j < of[2].count; j++)
            for (int k = 0; k < of[3].count && ok; k++)
                ok = put_monomial(
                    set, (const Term *[]){of[1].items[i], of[2].items[j], of[3].items[k]}, 3, err);
    return ok;
}

static inline bool put_monomials(TermSet *set, Error *err) {
    const Tuple *tuple = &set->tuple;
    Factors of[4] = {0};
    for (int i = 0; i < 4; i++) {
        of[i].items = POOL_NEW(set->scratch, const Term *, tuple_size(tuple));
        if (!of[i].items)
            return out_of_memory(err);
    }
    if (!add_frame(set, true, err))
        return false;
    int index = 0;
    for (Place at = first_place(tuple); at.l <= tuple->degree; at = next_place(tuple, at))
        if (!is_fixed_by_frame(tuple->model, at)) {
            Factors *same = &of[character(tuple->model, at)];
            same->items[same->count++] = term_at(set, index++);
        }
    double count = of[0].count + (double)of[1].count * of[2].count * of[3].count;
    for (int i = 1; i <= 3; i++)
        count += of[i].count * (of[i].count + 1.0) / 2;
    if (count > set->options->max_monomials)
        return FAIL(err,
                    "at L = %d there are %.0f monomials, over the limit of %d; use a lower L, or "
                    "the set frame or complete",
                    tuple->degree, count, set->options->max_monomials);
    return !set->sink->put || put_products(set, of, err);
}
