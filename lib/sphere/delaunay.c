#include "sphere/delaunay.h"

#include "base/buffer.h"

// Relative to the terms of a test. Where four points share a circle, either diagonal will do.
#define FLIP_TOLERANCE 1e-12

// Sine and cosine of half the angle between sides b and c.
static void half_angle(double a, double b, double c, double *sine, double *cosine) {
    *sine = sqrt(fmax(0, (a - (b - c)) / b * ((a + (b - c)) / c)) / 4);
    *cosine = sqrt(fmax(0, (b + c + a) / b * ((b + c - a) / c)) / 4);
}

// The edge runs from a to b, with c on its left and d on its right.
static double other_diagonal(const Metric *metric, double ab, const double ring[4]) {
    double bc = ring[0], ca = ring[1], ad = ring[2], db = ring[3];
    if (metric->pole != NO_POLE)
        return bc / ab * ad + ca / ab * db;
    double left_sine, left_cosine, right_sine, right_cosine;
    half_angle(bc, ca, ab, &left_sine, &left_cosine);
    half_angle(db, ad, ab, &right_sine, &right_cosine);
    double sine = left_sine * right_cosine + left_cosine * right_sine;
    return sqrt((ca - ad) * (ca - ad) + 4 * ca * ad * sine * sine);
}

void delaunay_flip(Metric *metric, int h) {
    int t = metric->twin[h];
    int ring[4] = {halfedge_next(h), halfedge_previous(h), halfedge_next(t), halfedge_previous(t)};
    int tails[4], twins[4];
    double lengths[4];
    for (int k = 0; k < 4; k++) {
        tails[k] = metric->tail[ring[k]];
        lengths[k] = metric->length[ring[k]];
        twins[k] = metric->twin[ring[k]];
        for (int other = 0; other < 4; other++) // the quadrilateral may be glued to itself
            if (metric->twin[ring[k]] == ring[other])
                twins[k] = ring[(other + 3) % 4];
    }
    metric->length[h] = metric->length[t] = other_diagonal(metric, metric->length[h], lengths);
    metric->tail[h] = tails[3];
    metric->tail[t] = tails[1];
    for (int k = 0; k < 4; k++) { // each side moves back one place
        int place = ring[(k + 3) % 4];
        metric->tail[place] = tails[k];
        metric->length[place] = lengths[k];
        metric->twin[place] = twins[k];
        metric->twin[twins[k]] = place;
    }
}

void delaunay_pin(Metric *metric, int spoke) {
    double *u = &metric->u[metric_head(metric, spoke)];
    *u = fmax(*u, -2 * log(metric->length[spoke]));
}

// The side `other` of the face of h over h itself, both scaled. They differ in one end.
static double side_ratio(const Metric *metric, int h, int other, int own_end) {
    double stretch = (metric->u[metric_apex(metric, h)] - metric->u[own_end]) / 2;
    return metric->length[other] / metric->length[h] * (stretch == 0 ? 1 : exp(stretch));
}

// Twice the cosine of the angle opposite h, raised by what rounding may have taken off. It needs no
// triangle inequality.
static double two_cosine(const Metric *metric, int h) {
    if (metric_apex(metric, h) == metric->pole)
        return 2;
    double b = side_ratio(metric, h, halfedge_next(h), metric->tail[h]);
    double c = side_ratio(metric, h, halfedge_previous(h), metric_head(metric, h));
    return ((b * b + c * c) * (1 + FLIP_TOLERANCE) - 1) / (b * c);
}

// The part of that which grows without bound as the pole recedes, for an edge at the pole. It is 0
// unless a vertex has two such edges, of which the longer must go.
static double leading_cosine(const Metric *metric, int h) {
    double b = side_ratio(metric, h, halfedge_next(h), metric->tail[h]);
    double c = side_ratio(metric, h, halfedge_previous(h), metric_head(metric, h));
    double spoke = metric->tail[h] == metric->pole ? c : b;
    return (spoke * spoke * (1 + 1e-9) - 1) / (b * c);
}

static bool violates(const Metric *metric, int h) {
    int t = metric->twin[h];
    if (h / 3 == t / 3)
        return false;
    if (metric->tail[h] == metric->pole || metric->tail[t] == metric->pole)
        return leading_cosine(metric, h) + leading_cosine(metric, t) < 0;
    return two_cosine(metric, h) + two_cosine(metric, t) < 0;
}

typedef struct {
    Metric *metric;
    Buffer *suspects, *changed; // of halfedges, and of faces
    long budget;
    bool pinned;
} Flipper;

static void push(Buffer *stack, int value) {
    buffer_add(stack, &value, sizeof value);
}

static void flip_and_pin(Flipper *flipper, int h) {
    Metric *metric = flipper->metric;
    delaunay_flip(metric, h);
    for (int side = 0; side < 2; side++, h = metric->twin[h]) {
        push(flipper->suspects, halfedge_next(h));
        push(flipper->suspects, halfedge_previous(h));
        push(flipper->changed, h / 3);
        if (metric->tail[h] == metric->pole) {
            delaunay_pin(metric, h);
            flipper->pinned = true;
        }
    }
}

static void flip_suspects(Flipper *flipper) {
    Buffer *suspects = flipper->suspects;
    while (suspects->size > 0 && flipper->budget > 0) {
        int h = ((int *)suspects->data)[suspects->size / sizeof h - 1];
        buffer_truncate(suspects, suspects->size - sizeof h);
        if (violates(flipper->metric, h)) {
            flip_and_pin(flipper, h);
            flipper->budget--;
        }
    }
}

// The measured cotangents clear nearly every edge. They say nothing about a flat face. The
// three tests are joined by | to make one branch, seldom taken.
static void list_suspects(const Metric *metric, Buffer *suspects) {
    const double *cotangent = metric->cotangent;
    const int *twin = metric->twin, *tail = metric->tail;
    for (int h = 0, count = 3 * metric->face_count, pole = metric->pole; h < count; h++)
        if ((cotangent[h] + cotangent[twin[h]] < -1e-13) | (cotangent[h] < -1e4) |
            (tail[h] == pole))
            push(suspects, h);
}

bool delaunay_restore(Metric *metric, Error *err) {
    SCOPED_BUFFER(suspects);
    SCOPED_BUFFER(changed);
    Flipper flipper = {metric, suspects, changed, 100L * metric->face_count + 1000000, true};
    // Pinning a vertex moves it, and then every edge is suspect again.
    while (flipper.pinned) {
        flipper.pinned = false;
        buffer_truncate(changed, 0);
        list_suspects(metric, suspects);
        flip_suspects(&flipper);
        if (!buffer_ok(suspects, err) || !buffer_ok(changed, err))
            return false;
        if (flipper.budget == 0)
            return FAIL(err, "the edge flips did not end");
        size_t count = changed->size / sizeof(int);
        bool all = flipper.pinned || count > (size_t)metric->face_count / 8;
        if (all)
            metric_measure(metric, 0, metric->face_count);
        for (size_t i = 0; !all && i < count; i++)
            metric_measure(metric, ((int *)changed->data)[i], 1);
    }
    return true;
}
