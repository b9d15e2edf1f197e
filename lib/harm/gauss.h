// The Gauss-Legendre rule.
#pragma once

// Node `index` of `count` in (-1, 1), and its weight. The weights sum to 1.
double gauss_node(int count, int index, double *weight);
