// The inner products of coef.h.
#include "base/isa.h"
#include "harm/coef.h"

enum { WIDTH = 4 };
typedef double Wide __attribute__((vector_size(WIDTH * sizeof(double)), aligned(8), may_alias));

// The terms from `begin` to `end` of so many channels, which lie `stride` apart.
typedef struct {
    int channels, stride, begin, end;
} Span;

KERNEL_INLINE void sum_products(Mat3 *sum, int rows, const double *const p[3],
                                const double *const q[3], Span span) {
    Wide wide[3][3] = {0};
    *sum = (Mat3){0};
    for (int start = 0; start < span.channels * span.stride; start += span.stride) {
        int k = start + span.begin;
        for (; k + WIDTH <= start + span.end; k += WIDTH)
            for (int i = 0; i < rows; i++)
                for (int j = 0; j < 3; j++)
                    wide[i][j] += *(const Wide *)(p[i] + k) * *(const Wide *)(q[j] + k);
        for (; k < start + span.end; k++)
            for (int i = 0; i < rows; i++)
                for (int j = 0; j < 3; j++)
                    sum->at[i][j] += p[i][k] * q[j][k];
    }
    for (int i = 0; i < rows; i++)
        for (int j = 0; j < 3; j++)
            sum->at[i][j] += (wide[i][j][0] + wide[i][j][2]) + (wide[i][j][1] + wide[i][j][3]);
}

KERNEL_INLINE void products_body(Mat3 *sum, int rows, const double *const p[3],
                                 const double *const q[3], Span span) {
    if (rows == 1)
        sum_products(sum, 1, p, q, span);
    else
        sum_products(sum, 3, p, q, span);
}

static void products(Isa isa, Mat3 *sum, int rows, const double *const p[3],
                     const double *const q[3], Span span);
DEFINE_UNFUSED_KERNEL(products,
                      (Mat3 * sum, int rows, const double *const p[3], const double *const q[3],
                       Span span),
                      (sum, rows, p, q, span))

static Span bands_of(const Coef *coef, int channels, int first, int last) {
    return (Span){channels, harmonic_count(coef->degree), first * first, harmonic_count(last)};
}

Mat3 coef_products(const Coef p[3], const Coef q[3], int first, int last) {
    const double *left[] = {p[0].values, p[1].values, p[2].values};
    const double *right[] = {q[0].values, q[1].values, q[2].values};
    Mat3 sum;
    products(isa_best(), &sum, 3, left, right, bands_of(p, p->model->channels, first, last));
    return sum;
}

Vec3 coef_products_of_one(const Coef *p, const Coef q[3], int first, int last) {
    const double *left[] = {p->values, NULL, NULL};
    const double *right[] = {q[0].values, q[1].values, q[2].values};
    Mat3 sum;
    products(isa_best(), &sum, 1, left, right, bands_of(p, p->model->channels, first, last));
    return (Vec3){sum.at[0][0], sum.at[0][1], sum.at[0][2]};
}

Mat3 coef_channel_products(const Coef *p, const Coef *q, int first, int last) {
    const double *left[] = {coef_band(p, 0, 0), coef_band(p, 1, 0), coef_band(p, 2, 0)};
    const double *right[] = {coef_band(q, 0, 0), coef_band(q, 1, 0), coef_band(q, 2, 0)};
    Mat3 sum;
    products(isa_best(), &sum, 3, left, right, bands_of(p, 1, first, last));
    return sum;
}
