#include "stream/posed.h"

#include "stream/coefficients.h"

#include <stdio.h>
#include <string.h>

const char *pose_name(PoseRule pose) {
    static const char *const names[POSE_COUNT] = {"any", "near", "upright", "fixed"};
    return names[pose];
}

AlignRule record_rule(const Record *record) {
    AlignRule rule = {0};
    const char *words = record_get(record, "pose");
    if (!words)
        return rule;
    for (PoseRule pose = POSE_ANY; pose < POSE_COUNT; pose++)
        if (strncmp(words, pose_name(pose), strlen(pose_name(pose))) == 0)
            rule.pose = pose;
    rule.either_hand = strstr(words, " either-hand") != NULL;
    rule.together = strstr(words, " together") != NULL;
    return rule;
}

void record_set_posed(Record *record, Coef *coef, Posing posing) {
    char words[64];
    snprintf(words, sizeof words, "%s%s%s", pose_name(posing.rule.pose),
             posing.rule.either_hand ? " either-hand" : "",
             posing.rule.together ? " together" : "");
    record_set(record, "pose", words);
    record_set_space(record, posing.space);
    record_unset(record, "reflected");
    Vec3 center = posing.center;
    if (rule_keeps_places(posing.rule)) {
        center = coef_place(coef);
        coef_set_place(coef, (Vec3){0});
    }
    if (vec3_norm(center) > 0)
        record_set_center(record, center);
    else
        record_unset(record, "center");
    record_set_coef(record, coef);
}

void record_place_coef(const Record *record, AlignRule rule, Coef *coef) {
    if (rule_keeps_places(rule))
        coef_set_place(coef, vec3_add(coef_place(coef), record_center(record)));
}

Space record_body_space(const Record *record) {
    const char *before = record_get(record, "reflected");
    return before ? space_named(before) : record_space(record);
}

Motion record_axes_motion(const Record *record, Space space) {
    Space own = record_body_space(record);
    double about_x = record_get(record, "reflected") ? -1 : 1;
    double about_z = own != SPACE_UNKNOWN && space != SPACE_UNKNOWN && own != space ? -1 : 1;
    return (Motion){.rotation = {{{about_z, 0, 0}, {0, about_x * about_z, 0}, {0, 0, about_x}}}};
}

void record_set_move(Record *record, Move move) {
    double rotation[9];
    for (int k = 0; k < 9; k++)
        rotation[k] = move.motion.rotation.at[k / 3][k % 3] + 0.0; // never -0
    Vec3 shift = move.motion.shift;
    record_set_numbers(record, "rotation", rotation, 9);
    if (isfinite(shift.x))
        record_set_numbers(record, "shift", (double[]){shift.x, shift.y, shift.z}, 3);
    else
        record_unset(record, "shift");
    record_set(record, "mirrored", move.motion.mirrored ? "1" : "0");
    record_set_number(record, "turn", move.turn);
    record_set_number(record, "distance", move.distance);
}

bool record_get_move(const Record *record, Move *move) {
    double rotation[9], shift[3], mirrored;
    if (!record_get_numbers(record, "rotation", rotation, 9) ||
        !record_get_numbers(record, "mirrored", &mirrored, 1) ||
        !record_get_numbers(record, "turn", &move->turn, 1) ||
        !record_get_numbers(record, "distance", &move->distance, 1))
        return false;
    move->motion = (Motion){.mirrored = mirrored != 0, .shift = {NAN, NAN, NAN}};
    memcpy(move->motion.rotation.at, rotation, sizeof rotation);
    if (record_get_numbers(record, "shift", shift, 3))
        move->motion.shift = (Vec3){shift[0], shift[1], shift[2]};
    return true;
}
