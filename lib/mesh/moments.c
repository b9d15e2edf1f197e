#include "mesh/moments.h"

// Axes whose lengths differ by about this share, or less, are blended.
#define BLEND_WIDTH 0.1
// Of the longest axis. Only a flat surface, or one that passes through itself, has less.
#define LEAST_DEVIATION 1e-6

static double likeness(const PrincipalAxes *axes, int a, int b) {
    return exp(-pow(log(axes->deviations[a] / axes->deviations[b]) / BLEND_WIDTH, 2));
}

PrincipalAxes principal_axes(Mat3 covariance) {
    PrincipalAxes axes;
    double variances[3];
    Mat3 directions = mat3_eigen(covariance, variances);
    for (int a = 0; a < 3; a++) {
        axes.deviations[a] = sqrt(fmax(variances[a], pow(LEAST_DEVIATION, 2) * variances[0]));
        for (int k = 0; k < 3; k++)
            axes.standardize.at[a][k] = directions.at[k][a] / axes.deviations[a];
    }
    for (int a = 0; a < 3; a++) {
        double total = likeness(&axes, a, 0) + likeness(&axes, a, 1) + likeness(&axes, a, 2);
        for (int b = 0; b < 3; b++)
            axes.blend.at[a][b] = likeness(&axes, a, b) / total;
    }
    axes.distinctness = (1 - likeness(&axes, 0, 1)) * (1 - likeness(&axes, 1, 2));
    return axes;
}

// A sum of squares over equal axes is the same for any choice of them.
Vec3 blend_sizes(const PrincipalAxes *axes, Vec3 vector) {
    Vec3 squares = mat3_apply(axes->blend, vec3_times(vector, vector));
    return (Vec3){sqrt(squares.x), sqrt(squares.y), sqrt(squares.z)};
}

Mat3 moments_skewness(const Moments *moments, const PrincipalAxes *axes) {
    Mat3 third = mat3_multiply(moments->third, mat3_transpose(axes->blend));
    return mat3_from_columns(blend_sizes(axes, mat3_column(third, 0)),
                             blend_sizes(axes, mat3_column(third, 1)),
                             blend_sizes(axes, mat3_column(third, 2)));
}

Mat3 moments_kurtosis(const Moments *moments, const PrincipalAxes *axes) {
    return mat3_multiply(axes->blend, mat3_multiply(moments->fourth, mat3_transpose(axes->blend)));
}
