// The fields that say how a record was aligned, and where that left it.
#pragma once

#include "stats/motion.h"
#include "stream/world.h"

// What the shapes of an aligned cohort share, and so does any shape that is made from them.
typedef struct {
    AlignRule rule;
    Space space;
    Vec3 center; // where they all lie, unless the rule keeps their places
} Posing;

// In the order of PoseRule.
#define POSE_NAMES "any|near|upright|fixed"
const char *pose_name(PoseRule pose);

// By what rule the record was aligned; all zero, which is POSE_ANY, if it does not say.
AlignRule record_rule(const Record *record);

// Stores a shape that is posed so. If the rule keeps places, its band 0 becomes the record's centre
// and is left zero in *coef.
void record_set_posed(Record *record, Coef *coef, Posing posing);
// The other way: adds the record's centre to band 0 of its coefficients, if the rule keeps places.
void record_place_coef(const Record *record, AlignRule rule, Coef *coef);

// The half turns that take a record to the axes of `space`: from the other anatomical space, and
// from a reflection through the origin to one that swaps left and right.
Motion record_axes_motion(const Record *record, Space space);
// The record's space after the second of those.
Space record_body_space(const Record *record);

// How the alignment moved one shape.
typedef struct {
    Motion motion;   // from the coordinates that it came with; the shift is NAN if it has no place
    double turn;     // in degrees, apart from any change of axes
    double distance; // from the reference
} Move;

void record_set_move(Record *record, Move move);
// False if the record has none.
bool record_get_move(const Record *record, Move *move);
