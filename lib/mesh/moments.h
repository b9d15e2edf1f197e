// Third and fourth moments along principal axes, in forms that do not jump where two axes are
// equal.
#pragma once

#include "linalg/mat3.h"

typedef struct {
    double deviations[3]; // descending
    Mat3 standardize;     // to the right-handed principal axes, each in units of its deviation
    // Row a averages over the axes that are about as long as axis a, which are not well defined.
    Mat3 blend;
    double distinctness; // 1 where the three lengths are far apart, 0 where two are equal
} PrincipalAxes;

PrincipalAxes principal_axes(Mat3 covariance);

// Means over standardized points y. Zero-initialize to start.
typedef struct {
    Mat3 third;  // of y_i y_k^2
    Mat3 fourth; // of y_i^2 y_k^2
} Moments;

static inline void moments_add(Moments *moments, double weight, Vec3 y) {
    Vec3 squares = vec3_times(y, y);
    mat3_add_outer(&moments->third, weight, y, squares);
    mat3_add_outer(&moments->fourth, weight, squares, squares);
}

// The sizes of a standardized vector's components, blended.
Vec3 blend_sizes(const PrincipalAxes *axes, Vec3 vector);
// The sizes of the third moments, and the fourth moments, blended along both indices.
Mat3 moments_skewness(const Moments *moments, const PrincipalAxes *axes);
Mat3 moments_kurtosis(const Moments *moments, const PrincipalAxes *axes);
