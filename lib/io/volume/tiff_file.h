// The pages of a TIFF file, through libtiff.
#pragma once

#include "io/volume/tiff_description.h"

#include <tiffio.h>

typedef struct {
    uint32_t width, height, depth;
    uint16_t bits, format, samples;
} TiffPage;

// libtiff points to it, so it cannot be moved.
typedef struct {
    TIFF *tiff;
    TiffPage page;      // what all its pages are like
    Buffer directories; // where each is, as toff_t; thumbnails are no pages
    size_t page_count;
    char *description; // of the first page
    TiffResolution resolution;
    int descriptor;
    toff_t size;

    // Private.
    toff_t at;
    bool ran_out; // libtiff may take that for the last page
    char problem[200];
    Pool pool;
} TiffFile;

// It must be closed after a failure too.
bool tiff_file_open(TiffFile *file, Input *input, Error *err);
void tiff_file_close(TiffFile *file);

bool tiff_pages_are_alike(TiffPage a, TiffPage b);
// Sets the reader's type and byte order for such pages.
bool tiff_set_type(VolumeReader *reader, TiffPage page, Error *err);
bool tiff_add_page(VolumeReader *reader, TiffFile *file, size_t index, Error *err);

// ImageJ gives a stack of over 4 GB one page, which the other images follow as bare pixels. This
// tells whether the only page is of that kind, and where its pixels start.
bool tiff_may_run_on(TiffFile *file, size_t *start);
