#include "harm/gauss.h"

#include "linalg/vec3.h"

// By Newton's method.
double gauss_node(int count, int index, double *weight) {
    double z = cos(PI * (index + 0.75) / (count + 0.5)), slope = 1;
    for (int step = 0; step < 5; step++) {
        double value = 1, older = 0;
        for (int l = 1; l <= count; l++) {
            double next = ((2 * l - 1) * z * value - (l - 1) * older) / l;
            older = value;
            value = next;
        }
        slope = count * (z * value - older) / (z * z - 1);
        z -= value / slope;
    }
    *weight = 1 / ((1 - z * z) * slope * slope);
    return z;
}
