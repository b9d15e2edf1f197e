// What the orbit search needs to know of one shape, worked out once for all its pairs.
#pragma once

#include "harm/rotation.h"

// Norms of one band c. J_n turns the sphere about the unit vector n. T_n turns the sphere and space
// together, in the pose where band 1 is a symmetric matrix; for a scalar function it is J_n.
typedef struct {
    double norm;
    double rate, joint_rate; // the largest |J_n c| and |T_n c|
    double twist, twist2;    // |T_z c| and |T_z^2 c|
} BandRates;

typedef struct {
    double mean;        // band 0, if it counts; no rotation moves it
    double signal_mean; // likewise, of a signal (joint.h)
    double size;        // the norm of bands 1 to L
    Coef unit;          // those bands over size, turned so that T_z changes them least
    Quaternion pose;    // that turn, of the sphere
    Mat3 ambient_pose;  // and of space
    double asymmetry;   // |T_z unit|^2 over the largest |T_n unit|^2: 0 for a surface of revolution
    BandRates *bands;   // of unit, by l
    // Band 1 of a vector function is `isotropic` times the identity, plus a traceless matrix with
    // norm `traceless`, whose eigenvalues reach `extreme` in the direction of isotropic's sign.
    // Band 1 of a signal counts in `traceless`, since it moves in a joint turn as that does.
    double isotropic, traceless, extreme;
    // Of unit: each band's singular values; band 2 of a scalar function has its eigenvalues.
    double *spectrum;
} OrbitShape;

enum { ORBIT_SCRATCH = 8 }; // the Coefs that polishing needs; preparing a shape needs fewer

bool orbit_shape_init(OrbitShape *shape, Model model, int degree, Pool *pool, Error *err);

// Uses the bands of coef up to the shape's degree, which wigner and scratch have too.
void orbit_shape_set(OrbitShape *shape, const Coef *coef, const Wigner *wigner,
                     Coef scratch[ORBIT_SCRATCH]);

// The distance from a to b in a pose that leaves their `unit` parts this far apart, squared.
double orbit_shape_distance(const OrbitShape *a, const OrbitShape *b, double unit_square);

// A lower bound on the squared orbit distance of the `unit` parts, from the spectra alone.
double orbit_shape_spectral_square(const OrbitShape *a, const OrbitShape *b);

// The rotations that take each axis to itself: none, and then the three half turns.
enum { AXIAL_POSE_COUNT = 4 };
extern const Quaternion AXIAL_POSES[AXIAL_POSE_COUNT];

// The best correlation of the `unit` parts in those poses. For like shapes it is nearly the best.
double orbit_shape_axial_correlation(const OrbitShape *a, const OrbitShape *b);
