// The orientation of faces that are too small on the sphere for doubles.
#include "sphere/distortion.h"
#include "sphere/layout_tree.h"

#include <float.h>
#include <mpfr.h>

// Positions keep this many bits of the shortest edge, after a sum along millions of the longest.
enum { GUARD_BITS = DBL_MANT_DIG + 32 };

// The sine of a corner that the error of the metric itself could reverse.
#define LEAST_SINE 1e-9

// Its numbers keep their digits in a pool, so that lack of memory is an error and not an abort.
typedef struct {
    mpfr_t *x, *y; // of each vertex
    mpfr_t *step;  // one number with the bits of a double, and a wider exponent
} Picture;

static double log2_length(const Metric *metric, int h) {
    return log2(metric->length[h]) +
           (metric->u[metric->tail[h]] + metric->u[metric_head(metric, h)]) * (M_LOG2E / 2);
}

static mpfr_prec_t needed_bits(const Metric *metric) {
    double shortest = INFINITY, longest = -INFINITY;
    for (int h = 0; h < 3 * metric->face_count; h++)
        if (metric_face_is_finite(metric, h / 3)) {
            shortest = fmin(shortest, log2_length(metric, h));
            longest = fmax(longest, log2_length(metric, h));
        }
    return GUARD_BITS + (mpfr_prec_t)(longest - shortest);
}

static mpfr_t *new_zeros(int count, mpfr_prec_t bits, Pool *pool) {
    size_t size = mpfr_custom_get_size(bits);
    mpfr_t *numbers = POOL_RAW(pool, mpfr_t, count);
    char *digits = pool_raw(pool, count, size);
    if (!numbers || !digits)
        return NULL;
    for (int i = 0; i < count; i++)
        mpfr_custom_init_set(numbers[i], MPFR_ZERO_KIND, 0, bits, digits + i * size);
    return numbers;
}

// Moves one coordinate from a vertex to the next, by component * 2^exponent.
static void advance(mpfr_t to, mpfr_t from, double component, long exponent, mpfr_t step) {
    mpfr_set_d(step, component, MPFR_RNDN);
    mpfr_mul_2si(step, step, exponent, MPFR_RNDN);
    mpfr_add(to, from, step, MPFR_RNDN);
}

static void sum_positions(const Picture *picture, const Metric *metric, const LayoutTree *tree) {
    for (int i = 1; i < metric->vertex_count - 1; i++) {
        int to = tree->order[i], h = tree->arrival[to], from = metric->tail[h];
        double size = log2_length(metric, h), length = exp2(size - floor(size));
        Vec2 heading = layout_heading(tree, metric, h);
        advance(picture->x[to], picture->x[from], length * heading.x, (long)floor(size),
                *picture->step);
        advance(picture->y[to], picture->y[from], length * heading.y, (long)floor(size),
                *picture->step);
    }
}

// The vector between the ends of h in the picture, over the length that it should have.
static Vec2 drawn_side(const Picture *picture, const Metric *metric, int h) {
    mpfr_t *axes[2] = {picture->x, picture->y};
    double side[2];
    for (int axis = 0; axis < 2; axis++) {
        mpfr_sub(*picture->step, axes[axis][metric_head(metric, h)], axes[axis][metric->tail[h]],
                 MPFR_RNDN);
        mpfr_div_2si(*picture->step, *picture->step, (long)log2_length(metric, h), MPFR_RNDN);
        side[axis] = mpfr_get_d(*picture->step, MPFR_RNDN);
    }
    return (Vec2){side[0], side[1]};
}

// Judged at the corner with the largest sine.
static FaceImage drawn_image(const Picture *picture, const Metric *metric, int face) {
    double sine = 0;
    for (int h = 3 * face; h < 3 * face + 3; h++) {
        Vec2 a = drawn_side(picture, metric, h), b = drawn_side(picture, metric, halfedge_next(h));
        double turn = (a.x * b.y - a.y * b.x) / (hypot(a.x, a.y) * hypot(b.x, b.y));
        if (fabs(turn) > fabs(sine))
            sine = turn;
    }
    return fabs(sine) < LEAST_SINE ? FACE_UNRESOLVED : sine > 0 ? FACE_KEPT : FACE_FLIPPED;
}

// A face at the pole is the outside of an edge of the hull. It is kept if the picture lies on the
// other side, that is, if the face there is kept.
static int deciding_face(const Metric *metric, int face) {
    for (int h = 3 * face; h < 3 * face + 3; h++)
        if (metric_apex(metric, h) == metric->pole)
            return metric->twin[h] / 3;
    return face;
}

bool crowded_faces_decide(const Metric *metric, FaceImage *images, Error *err) {
    SCOPED_POOL(scratch);
    LayoutTree tree;
    if (!layout_tree(&tree, metric, scratch, err))
        return false;
    mpfr_prec_t bits = needed_bits(metric);
    Picture picture = {new_zeros(metric->vertex_count, bits, scratch),
                       new_zeros(metric->vertex_count, bits, scratch),
                       new_zeros(1, DBL_MANT_DIG, scratch)};
    if (!picture.x || !picture.y || !picture.step)
        return out_of_memory(err);
    sum_positions(&picture, metric, &tree);
    for (int f = 0; f < metric->face_count; f++)
        if (images[f] == FACE_UNRESOLVED && metric_face_is_finite(metric, deciding_face(metric, f)))
            images[f] = drawn_image(&picture, metric, deciding_face(metric, f));
    return true;
}
