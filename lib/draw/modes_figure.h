// The modes of variation of a cohort: a row for each, all in one view and at one scale.
#pragma once

#include "draw/canvas.h"
#include "mesh/mesh.h"

// The mean shape, moved along one principal component.
typedef struct {
    int mode;
    double deviations, explained; // standard deviations moved; the mode's share of the variance
} ModeStep;

// meshes[i] shows steps[i], and the steps of a mode are neighbours. If all the meshes share their
// numbering and one is the mean, colour shows how far each lies outside it.
bool modes_figure(Canvas *canvas, const ModeStep *steps, const Mesh *meshes, int count, Error *err);
