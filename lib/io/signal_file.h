// The files that the user gives for signals: of a value for each vertex, or of an image.
#pragma once

#include "io/format.h"

// Only inside sh-mesh: the field IMAGE_PREFIX + a signal's name holds the image to be sampled.
#define IMAGE_PREFIX "signal_image."

// The length of the path in a text such as "cells.tif:1" or "cells.h5:/raw:1", which goes on to
// choose a dataset and a channel. A file that has the whole text as its name is meant as it is.
size_t signal_path_length(const char *text);

// Gives the record the origin's signals. A file of values must have `count`, which go to the first
// vertices. An image is only noted, and refused unless the origin allows it.
bool record_attach_signals(Record *record, const Origin *origin, size_t count, Error *err);
