// The motions of space that an alignment may use, and what they do to coefficients.
#pragma once

#include "harm/coef.h"

// All but POSE_ANY need a vector function: a scalar one has no space to turn.
typedef enum {
    POSE_ANY,     // the best of all rotations
    POSE_NEAR,    // the best fit nearest to the pose that the shape has
    POSE_UPRIGHT, // the best of the turns about z
    POSE_FIXED,   // space neither turns nor moves
    POSE_COUNT
} PoseRule;

typedef struct {
    PoseRule pose;
    bool either_hand; // the mirror image is taken where that is closer
    bool together;    // a subject's shapes share one motion
} AlignRule;

// If so, band 0 of a shape is where it lies, and counts in its distances.
static inline bool rule_keeps_places(AlignRule rule) {
    return rule.pose == POSE_FIXED || rule.together;
}

// In this order: x changes sign if it is mirrored, space turns about the origin, and space shifts.
// The rotation of a scalar function is that of its sphere.
typedef struct {
    bool mirrored;
    Mat3 rotation;
    Vec3 shift;
} Motion;

#define MOTION_NONE ((Motion){.rotation = MAT3_IDENTITY})

// Shapes in one pose, such as the scans of a study, need no greater turn than this, in degrees.
#define SMALL_TURN 45

Vec3 motion_apply(Motion motion, Vec3 point);
// The motion `first`, and then `second`.
Motion motion_compose(Motion second, Motion first);
// The angle of a rotation, in degrees.
double turn_degrees(Mat3 rotation);

// Moves the surface. Its sphere, which a mirrored motion reflects too, is then turned by `sphere`.
bool coef_move(Coef *coef, Motion motion, Mat3 sphere, Error *err);
// Moves a signal with its shape, which `motion` and some turn of the sphere took from `before` to
// `after`. A vector function's band 1 tells that turn; it fails if the band is a mere line.
bool signal_follow(Coef *signal, const Coef *before, const Coef *after, Motion motion, Error *err);
// Reflects the surface and its sphere in the plane x = 0, which swaps a body's left and right.
void coef_reflect(Coef *coef);

// Band 0 of a vector function.
Vec3 coef_place(const Coef *coef);
void coef_set_place(Coef *coef, Vec3 place);
// Between the bands that both have, as they lie. Band 0 counts if the model or `placed` says so.
double coef_distance(const Coef *a, const Coef *b, bool placed);
