// A surface beside its sphere, with a checkerboard and with the area distortion.
#pragma once

#include "draw/canvas.h"
#include "harm/samples.h"
#include "sphere/map.h"

// Given samples, it draws the map that they describe, on the mesh of the map that they came from.
bool map_figure(Canvas *canvas, const char *title, const char *kind, const SphereMap *map,
                const Samples *samples, Error *err);
