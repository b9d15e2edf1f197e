// Records in the formats of sh-cat --to, and the table of --list.
#pragma once

#include "cmd/common/cli.h"

#define FORMAT_NAMES "off|obj|ply|stl|vtk|gii|coef|shtools|spharm|shs"

// In the order of FORMAT_NAMES.
typedef enum {
    FORMAT_OFF,
    FORMAT_OBJ,
    FORMAT_PLY,
    FORMAT_STL,
    FORMAT_VTK,
    FORMAT_GIFTI,
    FORMAT_COEF,
    FORMAT_SHTOOLS,
    FORMAT_SPHARM,
    FORMAT_STREAM,
    FORMAT_LIST,
} Format;

// The format that the suffix of path stands for. False if it is that of one we only read.
bool format_of_path(const char *path, Format *format);

// Whether one file can hold several shapes.
static inline bool format_joins(Format format) {
    return format == FORMAT_COEF || format == FORMAT_STREAM || format == FORMAT_LIST;
}

// A file is a header, one or more shapes and a trailer. Only the stream and the list show a shape
// that failed.
void export_header(Buffer *out, Format format, const Cli *cli);
bool export_shape(Buffer *out, Record *record, Format format, const Cli *cli, Error *err);
void export_trailer(Buffer *out, Format format);
