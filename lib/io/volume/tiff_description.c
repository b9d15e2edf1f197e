#include "io/volume/tiff_description.h"

#include "base/number.h"
#include "io/units.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <sys/param.h>

// Hardly an image has more channels, and hardly a stack fewer slices.
enum { FEW_CHANNELS = 4 };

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

// x and y, and then the axes that the pages run along, but for those of length 1.
typedef struct {
    double lengths[MAX_AXES], pages;
    char letters[MAX_AXES + 1];
    int count;
} PageAxes;

static void add_axis(PageAxes *axes, char letter, double length) {
    if (!(length > 1) || axes->count == MAX_AXES)
        return;
    letter = axis_letter((Word){&letter, 1});
    axes->letters[axes->count] = (char)(letter == 'x' || letter == 'y' ? '?' : letter);
    axes->lengths[axes->count++] = length;
    axes->pages *= length;
}

static bool add_tifffile_axes(PageAxes *axes, const char *description) {
    const char *at = strstr(description, "\"shape\": [");
    double lengths[MAX_AXES];
    int count = 0;
    at = at ? strchr(at, '[') : NULL;
    for (; at && count < MAX_AXES && (*at == '[' || *at == ','); count++)
        at = number_parse(at + 1 + strspn(at + 1, " "), at + strlen(at), &lengths[count]);
    if (!at)
        return false;
    if (count > 2 && lengths[count - 1] == 1) // one sample for each pixel
        count--;
    Word letters = described_word(description, "\"axes\": \"", (Word){"", 0});
    for (int k = count - 3; k >= 0; k--)
        add_axis(axes, (char)((size_t)k < letters.length ? letters.text[k] : '?'), lengths[k]);
    return true;
}

static void add_ome_axes(PageAxes *axes, const char *description) {
    Word order = described_word(description, " DimensionOrder=\"", word_of("XYZCT"));
    for (size_t k = 2; k < order.length; k++) {
        char key[] = " Size?=\"";
        *strchr(key, '?') = order.text[k];
        add_axis(axes, order.text[k], described(description, key));
    }
}

static PageAxes find_axes(const char *description) {
    PageAxes axes = {.pages = 1, .letters = "xy", .count = 2};
    if (add_tifffile_axes(&axes, description))
        return axes;
    add_axis(&axes, 'c', described(description, "\nchannels="));
    add_axis(&axes, 'z', described(description, "\nslices="));
    add_axis(&axes, 't', described(description, "\nframes="));
    if (axes.count == 2)
        add_ome_axes(&axes, description);
    return axes;
}

double tiff_described_pages(const char *description) {
    PageAxes axes = find_axes(description);
    return axes.count > 2 ? axes.pages : fmax(1, described(description, "\nimages="));
}

// OME may say where each plane lies, which then has to be where its axes put it.
static bool check_ome_planes(const PageAxes *axes, const char *description, Error *err) {
    for (const char *at = description; (at = strstr(at, "TiffData "));) {
        char tag[256], key[] = " First?=\"";
        size_t length = strcspn(at, ">");
        snprintf(tag, sizeof tag, "%.*s", (int)MIN(length, sizeof tag), at);
        at += length;
        double page = 0;
        for (int k = axes->count - 1; k >= 2; k--) {
            key[strlen(" First")] = (char)toupper(axes->letters[k]);
            page = page * axes->lengths[k] + described(tag, key);
        }
        if (strstr(tag, " First") && page != described(tag, " IFD=\""))
            return FAIL(err, "its planes are not stored in the order of its axes: save it again "
                             "with bfconvert or Fiji");
    }
    return true;
}

// tifffile calls the pages channels unless it is told what they are.
static void take_channels_for_slices(VolumeReader *reader, PageAxes *axes) {
    char *channels = strchr(axes->letters, 'c');
    if (!channels || strpbrk(axes->letters, "z?") ||
        axes->lengths[channels - axes->letters] <= FEW_CHANNELS)
        return;
    *channels = 'z';
    reader->volume->remark = "the file calls its pages channels; they were taken for slices";
}

static int count_ome_series(const char *description) {
    int count = 0;
    for (const char *at = description; (at = strstr(at, " DimensionOrder=\"")); at++)
        count++;
    return count;
}

// Each file of a set may describe the series of all, so what counts is whether the first fills it.
static bool check_one_series(VolumeReader *reader, const PageAxes *axes, const char *description,
                             double pages, Error *err) {
    int series = count_ome_series(description);
    if (series < 2 || pages <= axes->pages)
        return true;
    if (axes->pages > 1 || pages != series)
        return FAIL(err,
                    "it holds %d series, and only a file of one is read: split it with "
                    "`bfconvert FILE series%%s.ome.tif`",
                    series);
    reader->volume->remark = "each page is a series of its own; they were taken for slices";
    return true;
}

bool tiff_set_axes(VolumeReader *reader, const char *description, const double pixels[3],
                   Error *err) {
    PageAxes axes = find_axes(description);
    if (!check_one_series(reader, &axes, description, pixels[2], err))
        return false;
    if (axes.count > 2 && axes.pages != pixels[2])
        return FAIL(err, "it describes %.0f pages but lists %.0f: save it again as one plain stack",
                    axes.pages, pixels[2]);
    if (axes.count == 2)
        add_axis(&axes, 'z', pixels[2]);
    else if (!check_ome_planes(&axes, description, err))
        return false;
    take_channels_for_slices(reader, &axes);
    axes.lengths[0] = pixels[0];
    axes.lengths[1] = pixels[1];
    return reader_set_axes(reader, axes.lengths, axes.letters, axes.count, err);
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

static bool is_credible(Vec3 sizes) {
    return grid_is_valid(&(Grid){.axes = {{{sizes.x, 0, 0}, {0, sizes.y, 0}, {0, 0, sizes.z}}}});
}

// To ImageJ the resolution is in its own unit, whatever the tags call it. But some writers mean the
// tags' unit, which shows where a voxel would otherwise be a needle.
static Vec3 in_imagej_unit(Vec3 sizes, const Word units[3], Unit of_tags) {
    Unit unit = unit_parse(units[0]);
    double factor = unit_factor(of_tags, unit);
    double step = sizes.z * unit_factor(unit_parse(units[2]), unit);
    bool converted = !is_credible((Vec3){sizes.x, sizes.x, step}) &&
                     is_credible((Vec3){factor * sizes.x, factor * sizes.x, step});
    return converted ? (Vec3){factor * sizes.x, factor * sizes.y, sizes.z} : sizes;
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
    sizes = in_imagej_unit(sizes, units, resolution.unit);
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

bool tiff_set_meaning(VolumeReader *reader, const char *description, TiffResolution resolution,
                      Error *err) {
    set_calibration(reader, description);
    if (described(description, " PhysicalSizeZ=\"") != 0)
        return set_ome_grid(reader, description, resolution, err);
    return set_imagej_grid(reader, description, resolution, err);
}
