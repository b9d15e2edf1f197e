// The size of a voxel: from the header or the user, in one unit, and checked against itself.
#include "io/volume/reader.h"

#include "io/units.h"

#include <stdio.h>

// Headers round their sizes, as 0.9375 to 0.94.
#define SIZE_TOLERANCE 0.01

bool reader_set_grid(VolumeReader *reader, Grid grid, Vec3 voxel_sizes, Error *err) {
    const double *chosen = reader->options->spacing;
    Vec3 unit[3];
    double size[3];
    for (int k = 0; k < 3; k++) {
        Vec3 axis = mat3_column(grid.axes, k);
        size[k] = chosen[k] > 0 ? chosen[k] : vec3_norm(axis) * fabs(vec3_at(voxel_sizes, k));
        unit[k] = vec3_unit(axis);
    }
    Grid *scaled = &reader->volume->grid;
    *scaled = (Grid){mat3_from_columns(vec3_scale(unit[0], size[0]), vec3_scale(unit[1], size[1]),
                                       vec3_scale(unit[2], size[2])),
                     grid.origin};
    if (grid_is_valid(scaled))
        return true;
    if (grid_is_valid(&(Grid){mat3_from_columns(unit[0], unit[1], unit[2]), grid.origin}))
        return FAIL(err, "the voxel size, %g x %g x %g, is %s: give the true one with --spacing",
                    size[0], size[1], size[2],
                    size[0] * size[1] * size[2] == 0 ? "zero" : "not credible");
    return FAIL(err,
                "the matrix from voxels to the world, with voxel size %g x %g x %g, is zero, "
                "singular or not finite: mend the header",
                size[0], size[1], size[2]);
}

bool reader_assume_cubes(VolumeReader *reader, Error *err) {
    if (reader->options->spacing[0] == 0)
        reader->volume->warning =
            "the file lacks a voxel size along some axis, so cubes of size 1 were assumed; "
            "if they are not, the shape is wrong: give --spacing X,Y,Z";
    return reader_set_grid(reader, (Grid){.axes = MAT3_IDENTITY}, (Vec3){1, 1, 1}, err);
}

static bool is_same_unit(Word a, Word b) {
    if (unit_parse(a) || unit_parse(b))
        return unit_parse(a) == unit_parse(b);
    return a.length == b.length && memcmp(a.text, b.text, a.length) == 0;
}

static bool convert_axes(VolumeReader *reader, const Word words[3], Vec3 *factors, Error *err) {
    Unit units[3], largest = NULL;
    for (int k = 0; k < 3; k++) {
        units[k] = unit_parse(words[k]);
        if (!units[k])
            return FAIL(err,
                        "its voxel size mixes units, `%.*s`, `%.*s` and `%.*s`, and not all are "
                        "known lengths: give it in one unit with --spacing",
                        WORD_SHOWN(words[0]), WORD_SHOWN(words[1]), WORD_SHOWN(words[2]));
        if (!largest || unit_factor(units[k], largest) > 1)
            largest = units[k];
    }
    Unit common = reader->options->unit ? reader->options->unit : largest;
    reader->volume->unit = common;
    *factors = (Vec3){unit_factor(units[0], common), unit_factor(units[1], common),
                      unit_factor(units[2], common)};
    return true;
}

bool reader_set_units(VolumeReader *reader, const Word stated[3], Vec3 *factors, Error *err) {
    Word words[3] = {stated[0], stated[1], stated[2]};
    for (int k = 0; k < 3; k++)
        for (int other = 0; other < 3 && words[k].length == 0; other++)
            words[k] = stated[other];
    *factors = (Vec3){1, 1, 1};
    if (is_same_unit(words[0], words[1]) && is_same_unit(words[0], words[2])) {
        reader->volume->unit = unit_parse(words[0]);
        return true;
    }
    return reader->options->spacing[0] > 0 || convert_axes(reader, words, factors, err);
}

Vec3 voxel_sizes_of(Mat3 axes) {
    return (Vec3){vec3_norm(mat3_column(axes, 0)), vec3_norm(mat3_column(axes, 1)),
                  vec3_norm(mat3_column(axes, 2))};
}

bool voxel_sizes_agree(Vec3 used, Vec3 other) {
    for (int k = 0; k < 3; k++) {
        double size = fabs(vec3_at(used, k)), second = fabs(vec3_at(other, k));
        if (second > 0 && fabs(size - second) > SIZE_TOLERANCE * size)
            return false;
    }
    return true;
}

void reader_compare_sizes(VolumeReader *reader, const char *source, Vec3 used,
                          const char *other_source, Vec3 other, const char *remedy) {
    if (reader->options->spacing[0] > 0 || voxel_sizes_agree(used, other))
        return;
    snprintf(reader->volume->conflict, sizeof reader->volume->conflict,
             "the header has two voxel sizes, %g x %g x %g by its %s and %g x %g x %g by its %s; "
             "the first was used: say which is true with %s",
             fabs(used.x), fabs(used.y), fabs(used.z), source, fabs(other.x), fabs(other.y),
             fabs(other.z), other_source, remedy);
}

bool reader_set_element_size(VolumeReader *reader, const double *microns, int count, Error *err) {
    const Axes *axes = &reader->axes;
    if (count != 3 && count != axes->count)
        return reader->options->spacing[0] > 0
                   ? reader_assume_cubes(reader, err)
                   : FAIL(err, "its element_size_um is not three numbers: give --spacing X,Y,Z");
    double sizes[3];
    for (int k = 0; k < 3; k++)
        sizes[k] = microns[count - 1 - (count == 3 ? k : axes_find(axes, "xyz"[k]))];
    reader->volume->unit = unit_named("um");
    return reader_set_grid(reader, (Grid){.axes = MAT3_IDENTITY},
                           (Vec3){sizes[0], sizes[1], sizes[2]}, err);
}
