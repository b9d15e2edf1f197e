#include "invariant/features.h"

#include "harm/basis.h"
#include "harm/gauss.h"
#include "mesh/moments.h"

#include <stdarg.h>
#include <stdio.h>

// Of the mean radius. Logarithms of smaller band norms would magnify the noise of a grid.
#define BAND_FLOOR 3e-3
// Only a solid that passes through itself, or a cross of needles, has a smaller fourth moment.
#define LEAST_KURTOSIS 0.05
// A root of a product of moments is linear where they are below this, lest it magnify noise.
#define SMALL_MOMENT 0.075

enum {
    HARMONICS = (FEATURE_DEGREE + 1) * (FEATURE_DEGREE + 1),
    RINGS = 2 * FEATURE_DEGREE + 1, // exact for fourth moments
    MAX_FEATURES = 64,
};

typedef struct {
    Invariant items[MAX_FEATURES];
    int count;
} List;

PRINTF_LIKE(4) static void add(List *list, Parity parity, double value, const char *format, ...) {
    Invariant *item = &list->items[list->count++];
    *item = (Invariant){.parity = parity, .value = {value}, .normalized = {value}};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(item->name, sizeof item->name, format, arguments);
    va_end(arguments);
}

#define ADD_EVEN(list, value, ...) add(list, PARITY_EVEN, value, FEATURE_PREFIX __VA_ARGS__)
#define ADD_ODD(list, value, ...) add(list, PARITY_ODD, value, FEATURE_PREFIX "odd_" __VA_ARGS__)

static double log_kurtosis(double kurtosis) {
    return log(fmax(kurtosis, LEAST_KURTOSIS));
}

static void add_proportions(List *list, const Measures *measures, double size) {
    const double *of = measures->of, *axes = of + MEASURE_AXES;
    ADD_EVEN(list, log(size), "size");
    ADD_EVEN(list, log(3 * of[MEASURE_VOLUME] / of[MEASURE_AREA]), "thickness");
    for (int i = 0; i < list->count; i++) // the only ones that depend on the size
        list->items[i].normalized.value -= log(size);
    // The logarithms of these three would be sums of other columns, which upsets linear models.
    ADD_EVEN(list, of[MEASURE_SPHERICITY], "sphericity");
    ADD_EVEN(list, 1 - axes[1] / axes[0], "elongation");
    ADD_EVEN(list, 1 - axes[2] / axes[1], "flatness");
    ADD_EVEN(list, log(of[MEASURE_SOLIDITY]), "solidity");
    ADD_EVEN(list, log(of[MEASURE_CONVEXITY]), "convexity");
    for (int i = 0; i < 3; i++)
        ADD_EVEN(list, log(axes[i] / size), "axis%d", i + 1);
}

static void add_solid_moments(List *list, const Measures *measures) {
    for (Measure m = MEASURE_OFFSET; m < MEASURE_COUNT; m++)
        ADD_EVEN(list, m < MEASURE_KURTOSIS ? measures->of[m] : log_kurtosis(measures->of[m]),
                 "solid_%s", MEASURE_KINDS[m].name);
}

static void add_spectrum(List *list, const Coef *coef, int first, double floor, double size) {
    for (int l = first; l <= FEATURE_DEGREE; l++)
        ADD_EVEN(list, log(hypot(coef_band_norm(coef, l, l), floor) / size), "%s%d",
                 coef->model->name, l);
}

// Means over the sphere, of the rebuilt surface y in standardized coordinates.
typedef struct {
    Moments moments;
    double product;    // of y_1 y_2 y_3
    Vec3 twist;        // of y_i y_1 y_2 y_3
    Vec3 swirl;        // of y_j y_k (y_j^2 - y_k^2), for i, j, k in cyclic order
    double radial;     // of the radius times the product of band 1's coordinates
    double triples[2]; // of the triple products of bands 1, 2, 3 and of bands 1, 3, 4
} Means;

static double band_value(const Coef *coef, int channel, int l, const double *harmonics) {
    double value = 0;
    for (int k = 0; k <= 2 * l; k++)
        value += coef_band(coef, channel, l)[k] * harmonics[l * l + k];
    return value;
}

static void add_node(Means *means, double weight, const Vec3 *bands, double radius) {
    Vec3 y = {0};
    for (int l = 1; l <= FEATURE_DEGREE; l++)
        y = vec3_add(y, bands[l]);
    Vec3 next = {y.y, y.z, y.x}, last = {y.z, y.x, y.y};
    Vec3 excess = vec3_sub(vec3_times(next, next), vec3_times(last, last));
    double product = y.x * y.y * y.z;
    moments_add(&means->moments, weight, y);
    means->product += weight * product;
    means->twist = vec3_add_scaled(means->twist, weight * product, y);
    means->swirl =
        vec3_add_scaled(means->swirl, weight, vec3_times(vec3_times(next, last), excess));
    means->radial += weight * radius * bands[1].x * bands[1].y * bands[1].z;
    for (int l = 2; l <= 3; l++)
        means->triples[l - 2] += weight * vec3_dot(bands[1], vec3_cross(bands[l], bands[l + 1]));
}

static Means surface_means(const Coef *radial, const Coef *coord, const PrincipalAxes *axes) {
    Means means = {0};
    for (int ring = 0; ring < RINGS; ring++) {
        double weight, z = gauss_node(RINGS, ring, &weight), width = sqrt(1 - z * z);
        for (int step = 0; step < 2 * RINGS; step++) {
            double angle = PI * step / RINGS, harmonics[HARMONICS], radius = 0;
            basis_evaluate(FEATURE_DEGREE, (Vec3){width * cos(angle), width * sin(angle), z},
                           harmonics);
            Vec3 bands[FEATURE_DEGREE + 1];
            for (int l = 1; l <= FEATURE_DEGREE; l++) {
                Vec3 band = {band_value(coord, 0, l, harmonics), band_value(coord, 1, l, harmonics),
                             band_value(coord, 2, l, harmonics)};
                bands[l] = mat3_apply(axes->standardize, band);
                radius += band_value(radial, 0, l, harmonics) / radial->values[0];
            }
            add_node(&means, weight / (2 * RINGS), bands, radius);
        }
    }
    return means;
}

static void add_surface_moments(List *list, const Moments *moments, const PrincipalAxes *axes) {
    Mat3 skewness = moments_skewness(moments, axes), kurtosis = moments_kurtosis(moments, axes);
    for (int i = 0; i < 3; i++)
        for (int k = 0; k < 3; k++)
            ADD_EVEN(list, skewness.at[i][k], "skew%d%d", i + 1, k + 1);
    for (int i = 0; i < 3; i++)
        for (int k = i; k < 3; k++)
            ADD_EVEN(list, log_kurtosis(kurtosis.at[i][k]), "kurt%d%d", i + 1, k + 1);
}

// The signed root of a product of so many moments.
static double soft_root(double product, int factors) {
    return product / pow(hypot(product, pow(SMALL_MOMENT, factors)), 1 - 1.0 / factors);
}

// Each changes sign with every axis, so a half-turn leaves it alone. Those that need the axes fade
// where two are equal.
static void add_odd_moments(List *list, const Means *means, double fade) {
    const Mat3 *third = &means->moments.third;
    Vec3 lean = mat3_apply(*third, (Vec3){1, 1, 1});
    ADD_ODD(list, fade * means->product, "product");
    for (int k = 0; k < 3; k++) {
        double product = third->at[0][k] * third->at[1][(k + 1) % 3] * third->at[2][(k + 2) % 3];
        ADD_ODD(list, fade * soft_root(product, 3), "skew%d", k + 1);
    }
    for (int i = 0; i < 3; i++)
        ADD_ODD(list, fade * soft_root(third->at[i][i] * vec3_at(means->twist, i), 2), "twist%d",
                i + 1);
    for (int i = 0; i < 3; i++)
        ADD_ODD(list, fade * soft_root(vec3_at(lean, i) * vec3_at(means->swirl, i), 2), "swirl%d",
                i + 1);
    ADD_ODD(list, fade * means->radial, "radial");
    ADD_ODD(list, means->triples[0], "bands123");
    ADD_ODD(list, means->triples[1], "bands134");
}

static void list_features(List *list, const Measures *measures, const Coef *radial,
                          const Coef *coord) {
    double size = cbrt(measures->of[MEASURE_VOLUME]), floor = BAND_FLOOR * radial->values[0];
    PrincipalAxes axes = principal_axes(coef_channel_products(coord, coord, 1, FEATURE_DEGREE));
    Means means = surface_means(radial, coord, &axes);
    add_proportions(list, measures, size);
    add_solid_moments(list, measures);
    add_spectrum(list, radial, 0, floor, size);
    add_spectrum(list, coord, 1, floor, size);
    add_surface_moments(list, &means.moments, &axes);
    add_odd_moments(list, &means, axes.distinctness);
}

static bool put_all(const List *list, const InvariantSink *sink, Error *err) {
    for (int i = 0; i < list->count; i++)
        if (!sink->put(sink->context, &list->items[i], err))
            return false;
    return true;
}

bool measures_evaluate(const Measures *measures, const InvariantSink *sink, Error *err) {
    List list = {0};
    Measures unit = *measures;
    measures_multiply(&unit, 1 / cbrt(measures->of[MEASURE_VOLUME]));
    for (Measure m = 0; m < LISTED_MEASURES; m++) {
        add(&list, measure_is_of_place(m) ? PARITY_NONE : PARITY_EVEN, measures->of[m], "%s",
            MEASURE_KINDS[m].name);
        list.items[m].degree = MEASURE_KINDS[m].degree;
        list.items[m].normalized.value = unit.of[m];
    }
    return put_all(&list, sink, err);
}

bool features_evaluate(const Measures *measures, const Coef *radial, const Coef *coord,
                       const InvariantSink *sink, Error *err) {
    int degree = radial->degree < coord->degree ? radial->degree : coord->degree;
    if (degree < FEATURE_DEGREE)
        return FAIL_AS(err, ERROR_DEGREE_TOO_LOW,
                       "the set features needs L = %d or more, and this shape has L = %d",
                       FEATURE_DEGREE, degree);
    List list = {0};
    list_features(&list, measures, radial, coord);
    for (int i = 0; i < list.count; i++)
        if (!isfinite(list.items[i].value.value))
            return FAIL(err, "its %s is not finite: these are not the coefficients of a surface",
                        list.items[i].name);
    return put_all(&list, sink, err);
}

bool surface_set_list(InvariantSet set, const InvariantSink *sink, Error *err) {
    if (set == SET_MEASURES)
        return measures_evaluate(&(Measures){0}, sink, err);
    double zeros[3 * HARMONICS] = {0};
    List list = {0};
    list_features(&list, &(Measures){0}, &(Coef){MODEL_RADIAL, FEATURE_DEGREE, zeros},
                  &(Coef){MODEL_COORD, FEATURE_DEGREE, zeros});
    return put_all(&list, sink, err);
}
