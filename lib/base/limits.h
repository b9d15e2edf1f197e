// The stated limits. Readers check them before they allocate.
#pragma once

enum {
    MAX_VERTICES = 20000000,
    MAX_FACES = 2 * MAX_VERTICES,
    MAX_ROWS = 200000000, // of any other array, such as the samples
    MAX_DEGREE = 128,
    MAX_NAME_BYTES = 4096,
};

#define MAX_VOXELS (1ULL << 32)
// Of one file after gzip, and of one record of a stream.
#define MAX_UNPACKED_BYTES (1ULL << 33)
