// TIFF stacks, a page for each slice.
#include "io/volume/tiff_description.h"

#include <stdio.h>
#include <string.h>
#include <tiffio.h>

// Of one row or one tile.
enum { MAX_PIECE_BYTES = 1 << 26 };

// The file as libtiff sees it, and the first thing that libtiff found wrong.
typedef struct {
    const Buffer *bytes;
    toff_t at;
    bool ran_out; // libtiff may take that for the last page
    char problem[200];
} Stack;

static tmsize_t stack_read(thandle_t handle, void *target, tmsize_t size) {
    Stack *stack = handle;
    if (stack->at > stack->bytes->size || (size_t)size > stack->bytes->size - stack->at) {
        stack->ran_out = true;
        return 0;
    }
    memcpy(target, stack->bytes->data + stack->at, (size_t)size);
    stack->at += (size_t)size;
    return size;
}

static toff_t stack_size(thandle_t handle) {
    return ((Stack *)handle)->bytes->size;
}

static toff_t stack_seek(thandle_t handle, toff_t offset, int whence) {
    Stack *stack = handle;
    stack->at = offset + (whence == SEEK_SET   ? 0
                          : whence == SEEK_CUR ? stack->at
                                               : stack_size(stack));
    return stack->at;
}

static int stack_close(thandle_t handle) {
    (void)handle;
    return 0;
}

// Keeps an error if there is a stack; warnings come without one.
__attribute__((format(printf, 4, 0))) static int
keep_message(TIFF *tiff, void *handle, const char *module, const char *format, va_list arguments) {
    (void)tiff;
    (void)module;
    Stack *stack = handle;
    if (stack && !*stack->problem)
        vsnprintf(stack->problem, sizeof stack->problem, format, arguments);
    return 1;
}

static bool damaged(const Stack *stack, Error *err) {
    return stack->ran_out ? FAIL(err, "the TIFF file is cut off")
                          : FAIL(err, "the TIFF file is damaged or cut off (%s)", stack->problem);
}

typedef struct {
    uint32_t width, height, depth;
    uint16_t bits, format, samples;
} Page;

static Page describe_page(TIFF *tiff) {
    Page page = {0};
    TIFFGetField(tiff, TIFFTAG_IMAGEWIDTH, &page.width);
    TIFFGetField(tiff, TIFFTAG_IMAGELENGTH, &page.height);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_IMAGEDEPTH, &page.depth);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_BITSPERSAMPLE, &page.bits);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_SAMPLEFORMAT, &page.format);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_SAMPLESPERPIXEL, &page.samples);
    return page;
}

static bool are_alike(Page a, Page b) {
    return a.width == b.width && a.height == b.height && a.depth == b.depth && a.bits == b.bits &&
           a.format == b.format && a.samples == b.samples;
}

static bool is_thumbnail(TIFF *tiff) {
    uint32_t kind = 0;
    return TIFFGetField(tiff, TIFFTAG_SUBFILETYPE, &kind) && kind & FILETYPE_REDUCEDIMAGE;
}

static bool set_type(VolumeReader *reader, Page page, Error *err) {
    static const struct {
        uint16_t format, bits;
    } types[] = {
        [SCALAR_I8] = {SAMPLEFORMAT_INT, 8},      [SCALAR_U8] = {SAMPLEFORMAT_UINT, 8},
        [SCALAR_I16] = {SAMPLEFORMAT_INT, 16},    [SCALAR_U16] = {SAMPLEFORMAT_UINT, 16},
        [SCALAR_I32] = {SAMPLEFORMAT_INT, 32},    [SCALAR_U32] = {SAMPLEFORMAT_UINT, 32},
        [SCALAR_I64] = {SAMPLEFORMAT_INT, 64},    [SCALAR_U64] = {SAMPLEFORMAT_UINT, 64},
        [SCALAR_F32] = {SAMPLEFORMAT_IEEEFP, 32}, [SCALAR_F64] = {SAMPLEFORMAT_IEEEFP, 64}};
    if (page.samples != 1 || page.depth != 1)
        return FAIL(err, "its pages are in colour or have several planes: save the labels as a "
                         "stack of greyscale pages");
    reader->endian = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? ENDIAN_BIG : ENDIAN_LITTLE;
    int bits = page.bits == 1 || page.bits == 2 || page.bits == 4 ? 8 : page.bits;
    for (reader->type = SCALAR_I8; reader->type <= SCALAR_F64; reader->type++)
        if (types[reader->type].format == page.format && types[reader->type].bits == bits)
            return true;
    return FAIL(err,
                "its pixels have %d bits in TIFF format %d: save the labels as integers of 8, "
                "16 or 32 bits",
                page.bits, page.format);
}

// Ends on the first page.
static bool count_pages(double *count, TIFF *tiff, Page first, Error *err) {
    const Stack *stack = TIFFClientdata(tiff);
    for (*count = 0;;) {
        Page page = describe_page(tiff);
        *count += !is_thumbnail(tiff);
        if (!is_thumbnail(tiff) && !are_alike(page, first))
            return FAIL(err, "page %.0f differs from the first in size or type: this is no stack",
                        *count);
        if (TIFFLastDirectory(tiff))
            return (!stack->ran_out && TIFFSetDirectory(tiff, 0)) || damaged(stack, err);
        if (!TIFFReadDirectory(tiff))
            return damaged(stack, err);
    }
}

static TiffResolution find_resolution(TIFF *tiff) {
    float across = 0, down = 0;
    uint16_t unit = RESUNIT_NONE;
    TIFFGetField(tiff, TIFFTAG_XRESOLUTION, &across);
    TIFFGetField(tiff, TIFFTAG_YRESOLUTION, &down);
    TIFFGetField(tiff, TIFFTAG_RESOLUTIONUNIT, &unit);
    TiffResolution resolution = {across, down, NULL};
    if (unit == RESUNIT_CENTIMETER || unit == RESUNIT_INCH)
        resolution.unit = unit_named(unit == RESUNIT_INCH ? "inch" : "cm");
    return resolution;
}

static bool add_pixels(VolumeReader *reader, const char *row, size_t count, int bits, Error *err) {
    if (bits >= 8)
        return reader_add_binary(reader, row, count, err);
    for (size_t bit = 0; bit < count * (size_t)bits; bit += (size_t)bits) {
        unsigned byte = (unsigned char)row[bit / 8];
        if (!reader_add_value(reader, (byte << bit % 8 & 0xff) >> (8 - bits), 1, err))
            return false;
    }
    return true;
}

// NULL on failure.
static char *room_for_piece(Buffer *buffer, tmsize_t size, Error *err) {
    if (size <= 0 || size > MAX_PIECE_BYTES) {
        error_set(err, ERROR_OTHER, "a row or tile is empty or over the limit of %d MiB",
                  MAX_PIECE_BYTES >> 20);
        return NULL;
    }
    char *room = buffer_extend(buffer, (size_t)size);
    return buffer_ok(buffer, err) ? room : NULL;
}

static bool add_rows(VolumeReader *reader, TIFF *tiff, Page page, Error *err) {
    SCOPED_BUFFER(storage);
    char *row = room_for_piece(storage, TIFFScanlineSize(tiff), err);
    for (uint32_t y = 0; row && y < page.height; y++) {
        if (TIFFReadScanline(tiff, row, y, 0) < 0)
            return damaged(TIFFClientdata(tiff), err);
        if (!add_pixels(reader, row, page.width, page.bits, err))
            return false;
    }
    return row != NULL;
}

static bool read_band_of_tiles(Buffer *band, TIFF *tiff, uint32_t y, uint32_t tile_width, Page page,
                               Error *err) {
    buffer_truncate(band, 0);
    for (uint64_t x = 0; x < page.width; x += tile_width) {
        char *tile = room_for_piece(band, TIFFTileSize(tiff), err);
        if (!tile)
            return false;
        if (TIFFReadTile(tiff, tile, (uint32_t)x, y, 0, 0) < 0)
            return damaged(TIFFClientdata(tiff), err);
    }
    return true;
}

static bool add_tiles(VolumeReader *reader, TIFF *tiff, Page page, Error *err) {
    SCOPED_BUFFER(band);
    uint32_t width = 1, height = 1;
    TIFFGetField(tiff, TIFFTAG_TILEWIDTH, &width);
    TIFFGetField(tiff, TIFFTAG_TILELENGTH, &height);
    for (uint32_t y = 0; y < page.height; y++) {
        if (y % height == 0 && !read_band_of_tiles(band, tiff, y, width, page, err))
            return false;
        for (uint64_t x = 0; x < page.width; x += width) {
            const char *row = band->data + x / width * (size_t)TIFFTileSize(tiff) +
                              y % height * (size_t)TIFFTileRowSize(tiff);
            if (!add_pixels(reader, row, page.width - x < width ? page.width - x : width, page.bits,
                            err))
                return false;
        }
    }
    return true;
}

static bool read_stack(VolumeReader *reader, TIFF *tiff, Error *err) {
    SCOPED_POOL(scratch);
    Page page = describe_page(tiff);
    const char *description = "";
    TIFFGetField(tiff, TIFFTAG_IMAGEDESCRIPTION, &description);
    description = pool_text(scratch, description, strlen(description)); // it goes with the page
    if (!description)
        return out_of_memory(err);
    double pixels[3] = {page.width, page.height};
    if (!set_type(reader, page, err) || !count_pages(&pixels[2], tiff, page, err) ||
        !tiff_describe(reader, description, pixels, find_resolution(tiff), err))
        return false;
    do {
        if (is_thumbnail(tiff))
            continue;
        bool ok = TIFFIsTiled(tiff) ? add_tiles(reader, tiff, page, err)
                                    : add_rows(reader, tiff, page, err);
        if (!ok)
            return false;
    } while (reader->added < reader->total && TIFFReadDirectory(tiff));
    return reader->added == reader->total || damaged(TIFFClientdata(tiff), err);
}

bool tiff_read(VolumeReader *reader, Input *input, Error *err) {
    SCOPED_BUFFER(bytes);
    if (!input_slurp(input, bytes, err))
        return false;
    Stack stack = {.bytes = bytes};
    TIFFOpenOptions *options = TIFFOpenOptionsAlloc();
    if (!options)
        return out_of_memory(err);
    TIFFOpenOptionsSetMaxSingleMemAlloc(options, (tmsize_t)(2 * bytes->size + MAX_PIECE_BYTES));
    TIFFOpenOptionsSetErrorHandlerExtR(options, keep_message, &stack);
    TIFFOpenOptionsSetWarningHandlerExtR(options, keep_message, NULL);
    // It is opened to be read, so nothing is written through stack_read.
    TIFF *tiff = TIFFClientOpenExt("", "rm", &stack, stack_read, stack_read, stack_seek,
                                   stack_close, stack_size, NULL, NULL, options);
    TIFFOpenOptionsFree(options);
    if (!tiff)
        return damaged(&stack, err);
    bool ok = read_stack(reader, tiff, err);
    TIFFClose(tiff);
    return ok;
}
