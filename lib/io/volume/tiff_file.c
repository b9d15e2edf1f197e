#include "io/volume/tiff_file.h"

#include "base/file.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

// Of one row or one tile.
enum { MAX_PIECE_BYTES = 1 << 26 };

static tmsize_t client_read(thandle_t handle, void *target, tmsize_t size) {
    TiffFile *file = handle;
    if (file->at > file->size || (size_t)size > file->size - file->at ||
        !file_read_at(file->descriptor, target, (size_t)size, file->at, &(Error){0})) {
        file->ran_out = true;
        return 0;
    }
    file->at += (size_t)size;
    return size;
}

static toff_t client_size(thandle_t handle) {
    return ((TiffFile *)handle)->size;
}

static toff_t client_seek(thandle_t handle, toff_t offset, int whence) {
    TiffFile *file = handle;
    if (whence == SEEK_CUR)
        offset += file->at;
    if (whence == SEEK_END)
        offset += file->size;
    file->at = offset;
    return file->at;
}

static int client_close(thandle_t handle) {
    (void)handle;
    return 0;
}

// Keeps an error if there is a file; warnings come without one.
__attribute__((format(printf, 4, 0))) static int
keep_message(TIFF *tiff, void *handle, const char *module, const char *format, va_list arguments) {
    (void)tiff;
    (void)module;
    TiffFile *file = handle;
    if (file && !*file->problem)
        vsnprintf(file->problem, sizeof file->problem, format, arguments);
    return 1;
}

static bool damaged(const TiffFile *file, Error *err) {
    return file->ran_out ? FAIL(err, "the TIFF file is cut off")
                         : FAIL(err, "the TIFF file is damaged or cut off (%s)", file->problem);
}

static TiffPage describe_page(TIFF *tiff) {
    TiffPage page = {0};
    TIFFGetField(tiff, TIFFTAG_IMAGEWIDTH, &page.width);
    TIFFGetField(tiff, TIFFTAG_IMAGELENGTH, &page.height);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_IMAGEDEPTH, &page.depth);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_BITSPERSAMPLE, &page.bits);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_SAMPLEFORMAT, &page.format);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_SAMPLESPERPIXEL, &page.samples);
    return page;
}

bool tiff_pages_are_alike(TiffPage a, TiffPage b) {
    return a.width == b.width && a.height == b.height && a.depth == b.depth && a.bits == b.bits &&
           a.format == b.format && a.samples == b.samples;
}

static bool is_thumbnail(TIFF *tiff) {
    uint32_t kind = 0;
    return TIFFGetField(tiff, TIFFTAG_SUBFILETYPE, &kind) && kind & FILETYPE_REDUCEDIMAGE;
}

bool tiff_set_type(VolumeReader *reader, TiffPage page, Error *err) {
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

static bool list_pages(TiffFile *file, Error *err) {
    for (;;) {
        if (!is_thumbnail(file->tiff)) {
            buffer_add(&file->directories, &(toff_t){TIFFCurrentDirOffset(file->tiff)},
                       sizeof(toff_t));
            file->page_count++;
            if (!tiff_pages_are_alike(describe_page(file->tiff), file->page))
                return FAIL(err,
                            "page %zu differs from the first in size or type: this is no stack",
                            file->page_count);
        }
        if (TIFFLastDirectory(file->tiff))
            return (!file->ran_out || damaged(file, err)) && buffer_ok(&file->directories, err);
        if (!TIFFReadDirectory(file->tiff))
            return damaged(file, err);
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

static bool add_rows(VolumeReader *reader, TIFF *tiff, TiffPage page, Error *err) {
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

static bool read_band_of_tiles(Buffer *band, TIFF *tiff, uint32_t y, uint32_t tile_width,
                               TiffPage page, Error *err) {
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

static bool add_tiles(VolumeReader *reader, TIFF *tiff, TiffPage page, Error *err) {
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

static bool turn_to_page(TiffFile *file, size_t index) {
    toff_t place = ((const toff_t *)file->directories.data)[index];
    return TIFFCurrentDirOffset(file->tiff) == place || TIFFSetSubDirectory(file->tiff, place);
}

bool tiff_add_page(VolumeReader *reader, TiffFile *file, size_t index, Error *err) {
    if (!turn_to_page(file, index))
        return damaged(file, err);
    return TIFFIsTiled(file->tiff) ? add_tiles(reader, file->tiff, file->page, err)
                                   : add_rows(reader, file->tiff, file->page, err);
}

bool tiff_may_run_on(TiffFile *file, size_t *start) {
    uint16_t compression = COMPRESSION_NONE;
    if (file->page_count != 1 || !turn_to_page(file, 0))
        return false;
    TIFFGetField(file->tiff, TIFFTAG_COMPRESSION, &compression);
    *start = TIFFGetStrileOffset(file->tiff, 0);
    return compression == COMPRESSION_NONE && !TIFFIsTiled(file->tiff) && file->page.bits >= 8;
}

bool tiff_file_open(TiffFile *file, Input *input, Error *err) {
    *file = (TiffFile){.descriptor = input_open_seekable(input, err)};
    if (file->descriptor < 0)
        return false;
    file->size = (toff_t)lseek(file->descriptor, 0, SEEK_END);
    TIFFOpenOptions *options = TIFFOpenOptionsAlloc();
    if (!options)
        return out_of_memory(err);
    TIFFOpenOptionsSetMaxSingleMemAlloc(options, (tmsize_t)(2 * file->size + MAX_PIECE_BYTES));
    TIFFOpenOptionsSetErrorHandlerExtR(options, keep_message, file);
    TIFFOpenOptionsSetWarningHandlerExtR(options, keep_message, NULL);
    // It is opened to be read, so nothing is written through client_read.
    file->tiff = TIFFClientOpenExt("", "rm", file, client_read, client_read, client_seek,
                                   client_close, client_size, NULL, NULL, options);
    TIFFOpenOptionsFree(options);
    if (!file->tiff)
        return damaged(file, err);
    const char *description = "";
    TIFFGetField(file->tiff, TIFFTAG_IMAGEDESCRIPTION, &description);
    file->description = pool_text(&file->pool, description, strlen(description));
    file->page = describe_page(file->tiff);
    file->resolution = find_resolution(file->tiff);
    return file->description ? list_pages(file, err) : out_of_memory(err);
}

void tiff_file_close(TiffFile *file) {
    if (file->tiff)
        TIFFClose(file->tiff);
    file_close(&file->descriptor);
    buffer_clear(&file->directories);
    pool_clear(&file->pool);
}
