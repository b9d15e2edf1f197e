// The kinds of function on the sphere that are expanded, and how each turns and mirrors.
#pragma once

#include <stdbool.h>

enum { MAX_CHANNELS = 3 };

typedef struct {
    const char *name, *form_name; // of its arrays in a record: coefficients, and binary forms
    const char *title;            // in a figure
    int channels;
    const char *channel_names[MAX_CHANNELS]; // the columns of a table of coefficients
    int first_band;                          // the lowest that is part of a shape
    // Every function turns with the sphere. The channels of a vector turn with space as well.
    bool is_vector;
    // The mirror image has at u this sign times the value at -u (Corollary 2.3(iv), Lemma 4.4).
    int mirror_sign;
} SphereFunction;

typedef const SphereFunction *Model;

// The two models of a surface: its distance from the centre, and its coordinates.
enum { MODEL_COUNT = 2 };
extern const SphereFunction MODELS[MODEL_COUNT];
#define MODEL_RADIAL (&MODELS[0])
#define MODEL_COORD (&MODELS[1])

// Any number on the surface. It is no model of the shape, and has no model_index.
extern const SphereFunction SIGNAL_FUNCTION;
#define MODEL_SIGNAL (&SIGNAL_FUNCTION)

#define EACH_MODEL(model) for (Model model = MODELS; model < MODELS + MODEL_COUNT; model++)

// Whether band l changes sign in the mirror. At the opposite point it has the sign (-1)^l.
static inline bool model_band_is_odd(Model model, int l) {
    return l % 2 ? model->mirror_sign > 0 : model->mirror_sign < 0;
}

static inline int model_index(Model model) {
    return (int)(model - MODELS);
}
