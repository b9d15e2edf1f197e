// The orientation of faces that are too small on the sphere for doubles.
#pragma once

#include "sphere/distortion.h"
#include "sphere/metric.h"

// Lays a flat, measured metric (uniformize.h) out in MPFR, with the bits that the range of its
// lengths needs, and decides from that picture each face that is FACE_UNRESOLVED in images. One
// that is flat there stays unresolved.
bool crowded_faces_decide(const Metric *metric, FaceImage *images, Error *err);
