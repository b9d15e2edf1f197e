#include "io/volume/tiff_description.h"

#include "base/number.h"
#include "io/units.h"

#include <string.h>

// Hardly an image has more channels, and hardly a stack fewer slices.
enum { FEW_CHANNELS = 4, MAX_AXES = 16 };

// The number that follows key in the description, or 0.
static double described(const char *description, const char *key) {
    const char *at = strstr(description, key);
    double value;
    return at && number_parse(at + strlen(key), at + strlen(at), &value) ? value : 0;
}

static Word described_word(const char *description, const char *key, Word usual) {
    const char *at = strstr(description, key);
    return at ? (Word){at + strlen(key), strcspn(at + strlen(key), "\"\r\n")} : usual;
}

static bool is_imagej(const char *description) {
    return strncmp(description, "ImageJ=", strlen("ImageJ=")) == 0;
}

// The axes that the pages run along, each with a letter: Z for depth, T for time, C for channels.
typedef struct {
    double lengths[MAX_AXES];
    Word letters; // there may be too few
    size_t count;
} PageAxes;

static bool find_tifffile_axes(PageAxes *axes, const char *description) {
    const char *at = strstr(description, "\"shape\": [");
    size_t count = 0;
    at = at ? strchr(at, '[') : NULL;
    for (; at && count < MAX_AXES && (*at == '[' || *at == ','); count++)
        at = number_parse(at + 1 + strspn(at + 1, " "), at + strlen(at), &axes->lengths[count]);
    if (!at)
        return false;
    if (count > 2 && axes->lengths[count - 1] == 1) // one sample for each pixel
        count--;
    axes->count = count > 2 ? count - 2 : 0;
    axes->letters = described_word(description, "\"axes\": \"", (Word){"", 0});
    return true;
}

static PageAxes find_axes(const char *description) {
    static const char *const keys[] = {
        "\nslices=", "\nchannels=", "\nframes=", " SizeZ=\"", " SizeC=\"", " SizeT=\""};
    PageAxes axes = {.letters = {"ZCTZCT", 6}, .count = sizeof keys / sizeof *keys};
    if (find_tifffile_axes(&axes, description))
        return axes;
    for (size_t k = 0; k < axes.count; k++)
        axes.lengths[k] = described(description, keys[k]);
    return axes;
}

// tifffile calls the pages channels unless it is told what they are.
static bool check_depth(VolumeReader *reader, int letter, double pages, Error *err) {
    if (letter == 'T')
        return reader_refuse_flat("time", err);
    if (letter == 'C' && pages <= FEW_CHANNELS)
        return reader_refuse_flat("channels", err);
    if (letter == 'C')
        reader->volume->remark = "the file calls its pages channels; they were taken for slices";
    return true;
}

static bool set_size(VolumeReader *reader, const char *description, const double pixels[3],
                     Error *err) {
    PageAxes axes = find_axes(description);
    double longest = 1, expected = 1, pages = pixels[2];
    int letter = 'Z';
    for (size_t k = 0; k < axes.count; k++) {
        if (axes.lengths[k] > longest) {
            longest = axes.lengths[k];
            letter = k < axes.letters.length ? axes.letters.text[k] : 'Z';
        }
        expected *= fmax(1, axes.lengths[k]);
    }
    if (expected > 1 && pages != expected)
        return FAIL(err, "it describes %.0f pages but lists %.0f: save it again as one plain stack",
                    expected, pages);
    double sizes[4] = {pixels[0], pixels[1], expected > 1 ? longest : pages, expected / longest};
    return reader_set_size(reader, sizes, pages > 1 ? 4 : 2, err) &&
           check_depth(reader, letter, pages, err);
}

// What programs write when they know no better.
static bool is_default(TiffResolution resolution) {
    double dots = resolution.across;
    return dots == resolution.down && (dots == 1 || dots == 72 || dots == 96 || dots == 300);
}

// Many write pixels to the micron and leave the tags' unit at its default, so either may agree.
static void check_tags(VolumeReader *reader, Vec3 sizes, TiffResolution resolution) {
    if (!(resolution.across > 0 && resolution.down > 0) || is_default(resolution))
        return;
    Vec3 bare = {1 / resolution.across, 1 / resolution.down, sizes.z};
    double factor = unit_factor(resolution.unit, reader->volume->unit);
    if (!voxel_sizes_agree(sizes, bare))
        reader_compare_sizes(reader, "OME description", sizes, "resolution tags",
                             (Vec3){factor * bare.x, factor * bare.y, sizes.z}, "--spacing");
}

static bool set_scaled_grid(VolumeReader *reader, Vec3 *sizes, const Word units[3], Error *err) {
    Vec3 factors;
    if (!reader_set_units(reader, units, &factors, err))
        return false;
    *sizes = vec3_times(*sizes, factors);
    return reader_set_grid(reader, (Grid){.axes = MAT3_IDENTITY}, *sizes, err);
}

static bool set_ome_grid(VolumeReader *reader, const char *description, TiffResolution resolution,
                         Error *err) {
    const Word micron = {"um", 2};
    Vec3 sizes = {described(description, " PhysicalSizeX=\""),
                  described(description, " PhysicalSizeY=\""),
                  described(description, " PhysicalSizeZ=\"")};
    Word units[3] = {described_word(description, " PhysicalSizeXUnit=\"", micron),
                     described_word(description, " PhysicalSizeYUnit=\"", micron),
                     described_word(description, " PhysicalSizeZUnit=\"", micron)};
    if (!set_scaled_grid(reader, &sizes, units, err))
        return false;
    check_tags(reader, sizes, resolution);
    return true;
}

// ImageJ leaves out a step of 1. Without a unit, the step was more likely forgotten.
static bool assume_unit_step(VolumeReader *reader, const char *description, Word unit,
                             TiffResolution resolution) {
    if (!is_imagej(description) || (!unit_parse(unit) && is_default(resolution)))
        return false;
    if (reader->options->spacing[0] > 0)
        return true;
    if (unit_parse(unit))
        reader->volume->remark = "the file gives no step from slice to slice, which to ImageJ "
                                 "means 1; if it is not, give --spacing X,Y,Z";
    else
        reader->volume->warning = "the file gives no unit and no step from slice to slice, so 1 "
                                  "was assumed; if it is not, give --spacing X,Y,Z";
    return true;
}

static bool set_imagej_grid(VolumeReader *reader, const char *description,
                            TiffResolution resolution, Error *err) {
    Word unit = described_word(description, "\nunit=", (Word){"", 0});
    Word units[3] = {unit, described_word(description, "\nyunit=", unit),
                     described_word(description, "\nzunit=", unit)};
    if (unit_is_of_time(units[2]))
        return reader_refuse_flat("time", err);
    if (resolution.across == 0 || resolution.down == 0)
        return reader_assume_cubes(reader, err);
    double step = described(description, "\nspacing=");
    if (step == 0 && !assume_unit_step(reader, description, unit, resolution))
        return reader_assume_cubes(reader, err);
    Vec3 sizes = {1 / resolution.across, 1 / resolution.down, step == 0 ? 1 : step};
    return set_scaled_grid(reader, &sizes, units, err);
}

// ImageJ has only unsigned integers. It stores a signed one plus 32768, with the straight line,
// function 0, that takes it back.
static void set_calibration(VolumeReader *reader, const char *description) {
    double intercept = described(description, "\nc0="), slope = described(description, "\nc1=");
    bool is_line = word_is(described_word(description, "\ncf=", (Word){"", 0}), "0");
    bool is_unsigned = reader->type == SCALAR_U8 || reader->type == SCALAR_U16;
    if (is_line && is_unsigned && slope != 0 && isfinite(slope) && isfinite(intercept)) {
        reader->slope = slope;
        reader->intercept = intercept;
    }
}

bool tiff_describe(VolumeReader *reader, const char *description, const double pixels[3],
                   TiffResolution resolution, Error *err) {
    set_calibration(reader, description);
    if (!set_size(reader, description, pixels, err))
        return false;
    if (described(description, " PhysicalSizeZ=\"") != 0)
        return set_ome_grid(reader, description, resolution, err);
    return set_imagej_grid(reader, description, resolution, err);
}
