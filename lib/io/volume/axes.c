// What the axes of a file's array mean, and where along them the user has chosen to read.
#include "io/volume/reader.h"

#include "base/limits.h"

enum { MAX_FRAMES = 1000000 }; // times channels and layers

char axis_letter(Word name) {
    static const char *const spellings[] = {"x", "y", "z", "t|time|frame|frames",
                                            "c|ch|channel|channels"};
    for (size_t k = 0; k < sizeof spellings / sizeof *spellings; k++)
        if (word_is_among(name, spellings[k]))
            return spellings[k][0];
    return '?';
}

int axes_find(const Axes *axes, char letter) {
    const char *found = strchr(axes->letters, letter);
    return found ? (int)(found - axes->letters) : -1;
}

size_t axes_length(const Axes *axes, char letter) {
    int axis = axes_find(axes, letter);
    return axis < 0 ? 1 : axes->lengths[axis];
}

bool reader_refuse_flat(const char *axis, Error *err) {
    return FAIL(err,
                "its frames are flat: they follow each other in %s, not in depth, and a surface "
                "needs three axes in space; if they are slices, save them as such",
                axis);
}

static bool name_space(Axes *axes, Error *err) {
    // An array of z, y, x may end with an axis for its one channel.
    int first = axes->count > 3 && axes->lengths[0] == 1 && axes->letters[0] == '?';
    for (const char *letter = "xyz"; *letter; letter++) {
        char *unknown = strchr(axes->letters + first, '?');
        if (axes_find(axes, *letter) < 0 && !unknown)
            return reader_refuse_flat(axes_find(axes, 't') >= 0 ? "time" : "channels", err);
        if (axes_find(axes, *letter) < 0)
            *unknown = *letter;
    }
    for (int k = 0, found = 0; k < axes->count; k++) {
        char letter = axes->letters[k];
        if (letter != '?' && axes_find(axes, letter) != k)
            return FAIL(err, "the header is damaged: two of its axes are called %c", letter);
        if (strchr("xyz", letter))
            axes->space[found++] = k;
    }
    return true;
}

// A lone unknown axis is whichever the user takes it for.
static bool name_others(Axes *axes, const VolumeOptions *options, Error *err) {
    int unknown = 0;
    for (int k = 0; k < axes->count; k++)
        unknown += axes->letters[k] == '?' && axes->lengths[k] > 1;
    bool as_channels = unknown == 1 && options->channel.given && !options->frame.given;
    for (int k = axes->count - 1; k >= 0; k--) {
        if (axes->letters[k] != '?' || axes->lengths[k] == 1)
            continue;
        bool has_frames = axes_find(axes, 't') >= 0, has_channels = axes_find(axes, 'c') >= 0;
        if (has_frames && has_channels)
            return FAIL(err, "the image has more axes than x, y, z, frames and channels");
        axes->letters[k] = has_frames || (as_channels && !has_channels) ? 'c' : 't';
    }
    return true;
}

static bool check_limits(VolumeReader *reader, const double *lengths, Error *err) {
    const Axes *axes = &reader->axes;
    double size[3], all = 1;
    for (int k = 0; k < axes->count; k++)
        all *= lengths[k];
    for (int k = 0; k < 3; k++)
        size[k] = lengths[axes->space[k]];
    double total = size[0] * size[1] * size[2];
    if (total >= MAX_VOXELS || total * (double)scalar_size(reader->type) > MAX_UNPACKED_BYTES ||
        fmax(size[0], fmax(size[1], size[2])) > MAX_AXIS_VOXELS)
        return FAIL(err,
                    "%.0f x %.0f x %.0f voxels are over the limit of %llu in all, %d along an axis "
                    "and %llu GiB: crop the volume",
                    size[0], size[1], size[2], MAX_VOXELS - 1, MAX_AXIS_VOXELS,
                    MAX_UNPACKED_BYTES >> 30);
    if (all / total > MAX_FRAMES)
        return FAIL(err, "its frames and channels are over the limit of %d in all", MAX_FRAMES);
    if (all > total && fmin(size[0], fmin(size[1], size[2])) == 1 && axes_find(axes, 'l') < 0)
        return reader_refuse_flat("the last of four dimensions", err);
    for (int k = 0; k < 3; k++)
        reader->volume->labels.size[k] = (int)size[k];
    reader->total = (size_t)total;
    return true;
}

static bool refuse_unchosen(const VolumeReader *reader, Error *err) {
    const Axes *axes = &reader->axes;
    size_t frames = axes_length(axes, 't'), channels = axes_length(axes, 'c');
    error_set(err, ERROR_OTHER,
              "the image has %s dimensions, each volume of %zu x %zu x %zu voxels",
              frames > 1 && channels > 1 ? "five" : "four", axes_length(axes, 'x'),
              axes_length(axes, 'y'), axes_length(axes, 'z'));
    if (frames > 1 && !reader->options->frame.given)
        error_set(err, ERROR_OTHER,
                  "%s; choose among its %zu frames with --frame 0 to %zu, or --frame all",
                  err->message, frames, frames - 1);
    if (channels > 1 && !reader->options->channel.given)
        error_set(err, ERROR_OTHER, "%s; choose among its %zu channels with --channel 0 to %zu",
                  err->message, channels, channels - 1);
    return false;
}

static bool choose(VolumeReader *reader, char letter, AxisChoice choice, const char *noun,
                   Error *err) {
    size_t length = axes_length(&reader->axes, letter);
    if (choice.index >= length)
        return FAIL(err, "there is no %s %zu: the image has %zu, counted from 0", noun,
                    choice.index, length);
    if (length == 1)
        return true;
    reader->axes.at[axes_find(&reader->axes, letter)] = choice.index;
    return choice.given || refuse_unchosen(reader, err);
}

bool reader_set_axes(VolumeReader *reader, const double *lengths, const char *letters, int count,
                     Error *err) {
    if (count < 3)
        return FAIL(err, "the image has %d dimension%s, and a surface needs three", count,
                    plural((size_t)count));
    Axes *axes = &reader->axes;
    *axes = (Axes){.count = count};
    memset(axes->letters, '?', (size_t)count);
    memcpy(axes->letters, letters, strnlen(letters, (size_t)count));
    for (int k = 0; k < count; k++) {
        if (!(lengths[k] >= 1) || lengths[k] != floor(lengths[k]))
            return FAIL(err, "the header is damaged: axis %d has a length of %g", k + 1,
                        lengths[k]);
        axes->lengths[k] = (size_t)fmin(lengths[k], MAX_VOXELS);
    }
    const VolumeOptions *options = reader->options;
    return name_space(axes, err) && check_limits(reader, lengths, err) &&
           name_others(axes, options, err) && choose(reader, 't', options->frame, "frame", err) &&
           choose(reader, 'c', options->channel, "channel", err);
}
