// A folder with a TIFF file for each slice.
#include "io/volume/tiff_file.h"

#include "base/file.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
    FolderListing slices;
    TiffPage page;
} Folder;

// It must be closed after a failure too.
static bool open_slice(TiffFile *file, const VolumeReader *reader, size_t index, Error *err) {
    SCOPED_POOL(scratch);
    const char *name = ((Folder *)reader->state)->slices.names[index];
    const char *path = pool_printf(scratch, "%s/%s", reader->path, name);
    if (!path)
        return out_of_memory(err);
    SCOPED(input_close) Input *input = input_open(path, err);
    if (!input || !tiff_file_open(file, input, err))
        return FAIL_AGAIN(err, "%s: %s", name, err->message);
    return file->page_count == 1 ||
           FAIL(err, "%s is a stack, so this is no folder of slices; name the files in it", name);
}

static bool read_slices(VolumeReader *reader, Error *err) {
    const Folder *folder = reader->state;
    for (size_t i = 0; i < folder->slices.count; i++) {
        SCOPED(tiff_file_close) TiffFile file = {.descriptor = -1};
        if (!open_slice(&file, reader, i, err))
            return false;
        if (!tiff_pages_are_alike(file.page, folder->page))
            return FAIL(err, "%s differs from the first slice in size or type",
                        folder->slices.names[i]);
        if (!tiff_add_page(reader, &file, 0, err))
            return FAIL_AGAIN(err, "%s: %s", folder->slices.names[i], err->message);
    }
    return true;
}

// By how much the one number in which two names differ grows; 0 if they differ otherwise.
static double step_between(const char *name, const char *next) {
    size_t same = 0;
    while (name[same] && name[same] == next[same])
        same++;
    while (same > 0 && isdigit((unsigned char)name[same - 1]))
        same--;
    if (!isdigit((unsigned char)name[same]) || !isdigit((unsigned char)next[same]))
        return 0;
    char *rest, *next_rest;
    double first = (double)strtoull(name + same, &rest, 10);
    double second = (double)strtoull(next + same, &next_rest, 10);
    return strcmp(rest, next_rest) == 0 ? second - first : 0;
}

// A missing slice, or the channels or frames of a series in one folder, would distort every shape.
static void check_numbering(Volume *volume, FolderListing slices) {
    for (size_t i = 1; i < slices.count; i++) {
        double step = step_between(slices.names[i - 1], slices.names[i]);
        if (step > 0 && step == step_between(slices.names[0], slices.names[1]))
            continue;
        snprintf(volume->conflict, sizeof volume->conflict,
                 "the files are not numbered evenly, as %.80s follows %.80s: check that each is a "
                 "slice of one volume, and that none is missing",
                 slices.names[i], slices.names[i - 1]);
        return;
    }
}

bool tiff_folder_open(VolumeReader *reader, Input *input, Error *err) {
    Folder *folder = POOL_NEW(reader->pool, Folder, 1);
    FolderListing all;
    if (!folder)
        return out_of_memory(err);
    if (!folder_list(&all, reader->path, reader->pool, err))
        return false;
    folder->slices.names = all.names;
    for (size_t i = 0; i < all.count; i++)
        if (format_has_suffix(&FORMAT_TIFF, all.names[i]))
            folder->slices.names[folder->slices.count++] = all.names[i];
    if (folder->slices.count == 0)
        return input_ok(input, err) && FAIL(err, "the folder has no slices");
    reader->state = folder;
    reader->read_voxels = read_slices;
    SCOPED(tiff_file_close) TiffFile first = {.descriptor = -1};
    if (!open_slice(&first, reader, 0, err))
        return false;
    folder->page = first.page;
    double pixels[3] = {first.page.width, first.page.height, (double)folder->slices.count};
    if (!tiff_set_type(reader, first.page, err) || !tiff_set_axes(reader, "", pixels, err) ||
        !tiff_set_meaning(reader, first.description, first.resolution, err))
        return false;
    check_numbering(reader->volume, folder->slices);
    return true;
}
