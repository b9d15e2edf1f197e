#include "invariant/sets.h"
#include "base/buffer.h"
#include "support/random_shapes.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    Invariant *items;
    int count;
} InvariantList;

static bool collect(void *buffer, const Invariant *invariant, Error *err) {
    buffer_add(buffer, invariant, sizeof *invariant);
    return buffer_ok(buffer, err);
}

static InvariantList listed(const Coef *coef, InvariantSet set, Pool *pool, Error *err) {
    SCOPED_BUFFER(items);
    Expansion shape = expansion_of_coef(coef);
    CHECK(invariants_evaluate(&shape, set, &INVARIANT_DEFAULTS,
                              &(InvariantSink){collect, NULL, items}, err));
    int count = (int)(items->size / sizeof(Invariant));
    CHECK(count > 0);
    return (InvariantList){buffer_release(items, pool), count};
}

static void check_value(const Invariant *actual, double expected, double tolerance) {
    if (!(fabs(actual->value.value - expected) <= tolerance * fabs(expected)))
        check_fail(__FILE__, __LINE__, "%s is %.17g, not %.17g", actual->name, actual->value.value,
                   expected);
}

// The tolerance is relative, and so allows for the few values that happen to be near 0.
static void check_symmetries(Model model, int degree, InvariantSet set, Error *err) {
    SCOPED_POOL(pool);
    Random random = {(uint64_t)(100 * degree + set)};
    Coef coef = random_coef(model, degree, &random, pool, err);
    Coef turned = in_random_pose(&coef, &random, pool, err),
         larger = copy_of(&coef, degree, pool, err);
    Coef mirrored = in_random_pose(&coef, &random, pool, err);
    coef_multiply(&larger, 1.7);
    coef_mirror(&mirrored);
    InvariantList own = listed(&coef, set, pool, err), of_turned = listed(&turned, set, pool, err);
    InvariantList of_larger = listed(&larger, set, pool, err),
                  of_mirrored = listed(&mirrored, set, pool, err);
    for (int i = 0; i < own.count; i++) {
        const Invariant *x = &own.items[i];
        CHECK(x->value.value != 0 && fabs(x->normalized.value) <= 1);
        check_value(&of_turned.items[i], x->value.value, 1e-7);
        if (x->degree > 0)
            check_value(&of_larger.items[i], x->value.value * pow(1.7, x->degree), 1e-7);
        if (x->parity != PARITY_NONE)
            check_value(&of_mirrored.items[i],
                        x->parity == PARITY_ODD ? -x->value.value : x->value.value, 1e-7);
        CHECK_NEAR(of_turned.items[i].normalized.value, x->normalized.value, 1e-8);
        CHECK_NEAR(of_larger.items[i].normalized.value, x->normalized.value, 1e-8);
    }
}

static void check_set(InvariantSet set, int last_degree, Error *err) {
    const int degrees[] = {2, 3, 4, 5, 6, 9, 17, 30};
    for (int i = 0; i < 8 && degrees[i] <= last_degree; i++)
        for (Model model = MODEL_RADIAL;
             model <= (set == SET_BISPECTRUM ? MODEL_RADIAL : MODEL_COORD); model++)
            check_symmetries(model, degrees[i], set, err);
}

TEST(core_and_power_have_their_symmetries) {
    check_set(SET_CORE, 30, err);
    check_set(SET_POWER, 30, err);
}

TEST(the_bispectrum_has_its_symmetries) {
    check_set(SET_BISPECTRUM, 30, err);
}

TEST(the_complete_set_has_its_symmetries) {
    check_set(SET_COMPLETE, 30, err);
}

TEST(the_frame_has_its_symmetries) {
    check_set(SET_FRAME, 30, err);
}

TEST(monomials_have_their_symmetries) {
    check_set(SET_MONOMIALS, 4, err);
    check_symmetries(MODEL_RADIAL, 9, SET_MONOMIALS, err);
}

TEST(projections_and_max_filters_have_their_symmetries) {
    check_set(SET_PROJECTED, 9, err);
    check_symmetries(MODEL_RADIAL, 30, SET_PROJECTED, err);
    check_set(SET_MAXFILTER, 2, err);
}

static int by_name(const void *first, const void *second) {
    return strcasecmp(((const Invariant *)first)->name, ((const Invariant *)second)->name);
}

static InvariantList every_set(const Coef *coef, Pool *pool, Error *err) {
    InvariantList list = {0};
    for (InvariantSet set = 0; set_is_of_expansion(set); set++)
        if (set != SET_MAXFILTER && (set != SET_BISPECTRUM || coef->model == MODEL_RADIAL)) {
            InvariantList more = listed(coef, set, pool, err);
            list.items = POOL_RESIZE(pool, Invariant, list.items, list.count + more.count);
            CHECK(list.items);
            memcpy(list.items + list.count, more.items, more.count * sizeof *more.items);
            list.count += more.count;
        }
    qsort(list.items, (size_t)list.count, sizeof *list.items, by_name);
    return list;
}

TEST(a_name_is_unique_and_means_the_same_at_every_degree) {
    Random random = {1};
    EACH_MODEL (model) {
        Coef high = random_coef(model, model == MODEL_RADIAL ? 11 : 5, &random, pool, err);
        Coef low = copy_of(&high, 3, pool, err);
        InvariantList all = every_set(&high, pool, err), few = every_set(&low, pool, err);
        for (int i = 1; i < all.count; i++)
            CHECK(by_name(&all.items[i - 1], &all.items[i]) != 0);
        for (const Invariant *x = few.items; x < few.items + few.count; x++) {
            const Invariant *same = bsearch(x, all.items, (size_t)all.count, sizeof *x, by_name);
            CHECK(!same == (strncmp(x->name, "proj_", 5) == 0));
            if (same)
                check_value(same, x->value.value, 1e-12);
            if (strncmp(x->name, "c_", 2) == 0)
                CHECK_NEAR(same->normalized.value, x->normalized.value, 1e-12);
        }
    }
}
