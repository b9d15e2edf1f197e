// TIFF stacks, a page for each slice of each channel of each frame.
#include "io/volume/tiff_file.h"

#include "base/file.h"

typedef struct {
    TiffFile file;
    size_t start; // of the pixels, if they run on from the only page
} Stack;

// The page of a slice, at the chosen place along the other axes. The first two are x and y.
static size_t find_page(const Axes *axes, size_t slice) {
    size_t page = 0;
    for (int k = axes->count - 1; k >= 2; k--)
        page = page * axes->lengths[k] + (k == axes->space[2] ? slice : axes->at[k]);
    return page;
}

static bool read_pages(VolumeReader *reader, Error *err) {
    Stack *stack = reader->state;
    for (size_t slice = 0; reader->added < reader->total; slice++)
        if (!tiff_add_page(reader, &stack->file, find_page(&reader->axes, slice), err))
            return false;
    return true;
}

static bool read_bare_pixels(VolumeReader *reader, Error *err) {
    SCOPED_POOL(scratch);
    const Stack *stack = reader->state;
    size_t pixels = reader->axes.lengths[0] * reader->axes.lengths[1];
    size_t size = pixels * scalar_size(reader->type);
    char *slice = pool_raw(scratch, size, 1);
    if (!slice)
        return out_of_memory(err);
    for (size_t z = 0; reader->added < reader->total; z++)
        if (!file_read_at(stack->file.descriptor, slice, size,
                          stack->start + find_page(&reader->axes, z) * size, err) ||
            !reader_add_binary(reader, slice, pixels, err))
            return false;
    return true;
}

static void close_stack(void *state) {
    tiff_file_close(&((Stack *)state)->file);
}

bool tiff_open(VolumeReader *reader, Input *input, Error *err) {
    Stack *stack = POOL_NEW(reader->pool, Stack, 1);
    if (!stack)
        return out_of_memory(err);
    reader->state = stack;
    reader->read_voxels = read_pages;
    reader->close = close_stack;
    TiffFile *file = &stack->file;
    if (!tiff_file_open(file, input, err) || !tiff_set_type(reader, file->page, err))
        return false;
    double pixels[3] = {file->page.width, file->page.height, (double)file->page_count};
    double described = tiff_described_pages(file->description);
    if (described > 1 && tiff_may_run_on(file, &stack->start)) {
        double bytes = pixels[0] * pixels[1] * described * (double)scalar_size(reader->type);
        if ((double)stack->start + bytes > (double)file->size)
            return FAIL(err, "the TIFF file is cut off: it describes %.0f pages but lists 1",
                        described);
        pixels[2] = described;
        reader->read_voxels = read_bare_pixels;
        reader->endian = TIFFIsBigEndian(file->tiff) ? ENDIAN_BIG : ENDIAN_LITTLE;
    }
    return tiff_set_axes(reader, file->description, pixels, err) &&
           tiff_set_meaning(reader, file->description, file->resolution, err);
}
