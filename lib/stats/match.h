// Moving one subject onto its references, as far as a rule allows.
#pragma once

#include "stats/motion.h"

// One shape or, if the rule has them move together, several.
typedef struct {
    Coef *shapes;
    const Coef *references; // of each shape
    int count;
} Subject;

// Tables and scratch for one rule, model and degree. Make one for each thread.
typedef struct Matcher Matcher;

// It lives in pool, and may grow there. NULL on failure.
Matcher *matcher_new(AlignRule rule, Model model, int degree, Pool *pool, Error *err);

// Moves the shapes to where the rule has them fit best, judged on the bands up to the matcher's
// degree, and gives that motion. A reference that is all zero has no say in it.
bool match_subject(Matcher *matcher, Subject subject, Motion *motion, Error *err);
// The cheap way for shapes that nearly fit already: to the nearest minimum, and never mirrored.
bool match_again(Matcher *matcher, Subject subject, Motion *motion, Error *err);
