// The vector kernel behind metric_measure.
#pragma once

#include "base/isa.h"
#include "sphere/metric.h"

// A face that breaks the triangle inequality gets the angles 0, 0 and pi, and large cotangents.
void measure_faces(Isa isa, Metric *metric, int first_face, int count);
