// The fields of a NRRD header that bear on a label volume.
#pragma once

#include "base/input.h"
#include "io/scalar.h"
#include "linalg/vec3.h"

enum { NRRD_MAX_AXES = 16 };

typedef enum { NRRD_RAW, NRRD_GZIP, NRRD_TEXT, NRRD_HEX } NrrdEncoding;

// A pair such as `Segment3_Name:=liver`, of 3D Slicer.
typedef struct {
    long long segment;
    enum { SEGMENT_NAME, SEGMENT_LAYER, SEGMENT_VALUE } kind;
    const char *value;
} NrrdSegmentKey;

typedef struct {
    ScalarType type;
    Endian endian;
    NrrdEncoding encoding;
    int axis_count;
    double sizes[NRRD_MAX_AXES];
    double spacings[NRRD_MAX_AXES]; // NaN where there is none
    bool directed[NRRD_MAX_AXES];   // the axis has a direction in space
    Vec3 directions[NRRD_MAX_AXES], origin;
    Vec3 to_ras;     // the signs that make the space right-handed, and RAS if it can be; or zeros
    bool anatomical; // it can be
    Word kinds[NRRD_MAX_AXES], labels[NRRD_MAX_AXES], units[NRRD_MAX_AXES]; // empty if not given
    Word space_units[NRRD_MAX_AXES];
    const char *data_file; // NULL if the data follows the header
    long long line_skip, byte_skip;
    NrrdSegmentKey *segment_keys;
    size_t segment_key_count;
} NrrdHeader;

// Consumes the header and the empty line that ends it.
bool nrrd_header_read(NrrdHeader *header, Input *input, Pool *pool, Error *err);
