#include "base/input.h"

#include "base/limits.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#define ZLIB_CONST
#include <zlib.h>

enum { CHUNK = 1 << 16, MAX_STEP = 1 << 30 };

struct Input {
    int descriptor;     // -1 for memory
    const char *stored; // bytes in memory that come before the descriptor's
    size_t stored_size;
    size_t expected_size; // of a plain file, so that it is read in one piece
    bool gzipped, inside_member, ended, failed;
    z_stream zip;
    char *packed;
    Buffer window; // unpacked; the bytes from `start` on are unread
    size_t start;
    Error problem;
    Pool pool;
};

static size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

// Keeps the first cause. Returns the number of bytes that were read: none.
static size_t fail(Input *input, ErrorKind kind, const char *cause) {
    if (!input->failed)
        error_set(&input->problem, kind, "%s", cause);
    input->failed = input->ended = true;
    return 0;
}

static size_t fail_for_memory(Input *input) {
    return fail(input, ERROR_MEMORY, "out of memory");
}

static size_t read_raw(Input *input, void *target, size_t size) {
    if (input->stored_size > 0) {
        size = smaller(size, input->stored_size);
        memmove(target, input->stored, size);
        input->stored += size;
        input->stored_size -= size;
        return size;
    }
    while (input->descriptor >= 0) {
        ssize_t count = read(input->descriptor, target, size);
        if (count >= 0)
            return (size_t)count;
        if (errno != EINTR)
            return fail(input, ERROR_OTHER,
                        errno == EISDIR ? "this is a folder; name the files in it"
                                        : strerror(errno));
    }
    return 0;
}

// Not zlib's gzread, which waits for a full buffer, so that a record in a pipe would wait for the
// next. It also drops in silence whatever plain bytes follow the gzip data.
static size_t read_gzipped(Input *input, void *target, size_t size) {
    z_stream *zip = &input->zip;
    zip->next_out = target;
    zip->avail_out = (uInt)size;
    while (zip->avail_out == size) {
        if (zip->avail_in == 0) {
            zip->next_in = (Bytef *)input->packed;
            zip->avail_in = (uInt)read_raw(input, input->packed, CHUNK);
        }
        if (zip->avail_in == 0)
            return input->inside_member
                       ? fail(input, ERROR_OTHER, "the gzip data is cut off: copy the file again")
                       : 0;
        if (!input->inside_member && *zip->next_in == 0) { // padding, which gzip allows
            zip->next_in++;
            zip->avail_in--;
            continue;
        }
        int result = inflate(zip, Z_NO_FLUSH);
        input->inside_member = result != Z_STREAM_END;
        if (result == Z_STREAM_END)
            inflateReset(zip);
        else if (result == Z_MEM_ERROR)
            return fail_for_memory(input);
        else if (result != Z_OK)
            return fail(input, ERROR_OTHER, "the gzip data is damaged");
    }
    return size - zip->avail_out;
}

// Some unpacked bytes, or none at the end.
static size_t produce(Input *input, void *target, size_t size) {
    if (input->ended)
        return 0;
    size = smaller(size, MAX_STEP);
    size = input->gzipped ? read_gzipped(input, target, size) : read_raw(input, target, size);
    input->ended = size == 0;
    return size;
}

static size_t unread(const Input *input) {
    return input->window.size - input->start;
}

static bool fill_window(Input *input) {
    Buffer *window = &input->window;
    size_t kept = unread(input);
    if (input->start > 0)
        memmove(window->data, window->data + input->start, kept);
    buffer_truncate(window, kept);
    input->start = 0;
    char *room = buffer_extend(window, CHUNK);
    size_t count = room ? produce(input, room, CHUNK) : fail_for_memory(input);
    buffer_truncate(window, kept + count);
    return count > 0;
}

const char *input_peek(Input *input, size_t size, size_t *available) {
    while (unread(input) < size && fill_window(input))
        continue;
    *available = unread(input);
    return input->window.data + input->start;
}

static void start_unpacking(Input *input) {
    input->packed = buffer_release(&input->window, &input->pool);
    if (!buffer_extend(&input->window, 0) || inflateInit2(&input->zip, 16 + MAX_WBITS) != Z_OK) {
        fail_for_memory(input);
        return;
    }
    input->gzipped = true;
    input->expected_size = 0;
    input->zip.next_in = (Bytef *)input->packed;
}

static Input *begin(Input source, Error *err) {
    Input *input = POOL_NEW(&source.pool, Input, 1);
    if (!input) {
        if (source.descriptor > STDIN_FILENO)
            close(source.descriptor);
        out_of_memory(err);
        return NULL;
    }
    *input = source;
    size_t available;
    const char *first = fill_window(input) ? input_peek(input, 2, &available) : NULL;
    if (first && !input->failed && available >= 2 && memcmp(first, "\x1f\x8b", 2) == 0) {
        start_unpacking(input);
        input->zip.avail_in = (uInt)available;
    }
    if (!input_ok(input, err))
        input_close(&input);
    return input;
}

bool is_standard_input(const char *path) {
    return path && strcmp(path, "-") == 0;
}

Input *input_open(const char *path, Error *err) {
    int descriptor = is_standard_input(path) ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
    struct stat status;
    if (descriptor < 0 || fstat(descriptor, &status) != 0) {
        error_set(err, ERROR_OTHER, "cannot open %s: %s", path, strerror(errno));
        return NULL;
    }
    size_t size = S_ISREG(status.st_mode) ? (size_t)status.st_size : 0;
    return begin((Input){.descriptor = descriptor, .expected_size = size}, err);
}

Input *input_from_memory(const void *bytes, size_t size, Error *err) {
    return begin((Input){.descriptor = -1, .stored = bytes, .stored_size = size}, err);
}

void input_close(Input **input) {
    Input *self = *input;
    if (!self)
        return;
    if (self->gzipped)
        inflateEnd(&self->zip);
    if (self->descriptor > STDIN_FILENO)
        close(self->descriptor);
    buffer_clear(&self->window);
    Pool pool = self->pool; // it holds the Input itself
    pool_clear(&pool);
    *input = NULL;
}

size_t input_read(Input *input, void *target, size_t size) {
    size_t done = 0;
    while (done < size) {
        size_t count = smaller(unread(input), size - done);
        if (count > 0) {
            if (target)
                memcpy((char *)target + done, input->window.data + input->start, count);
            input->start += count;
        } else if (target && size - done >= CHUNK) {
            count = produce(input, (char *)target + done, size - done);
        } else if (fill_window(input)) {
            continue;
        }
        if (count == 0)
            break;
        done += count;
    }
    return done;
}

size_t input_append(Input *input, Buffer *buffer, size_t size) {
    size_t before = buffer->size, done = 0;
    for (size_t step = input->expected_size + CHUNK; done < size; step = done) {
        step = smaller(step, size - done);
        char *room = buffer_extend(buffer, step);
        size_t count = room ? input_read(input, room, step) : fail_for_memory(input);
        done += count;
        if (count < step)
            break;
    }
    buffer_truncate(buffer, before + done);
    return done;
}

bool input_slurp(Input *input, Buffer *buffer, Error *err) {
    if (input->expected_size > MAX_UNPACKED_BYTES ||
        input_append(input, buffer, MAX_UNPACKED_BYTES + 1) > MAX_UNPACKED_BYTES)
        return FAIL(err, "the file is over the limit of %llu GiB", MAX_UNPACKED_BYTES >> 30);
    return input_ok(input, err);
}

const char *input_line(Input *input, size_t limit, size_t *length) {
    const char *newline = NULL;
    size_t searched = 0;
    do {
        size_t reach = smaller(unread(input), limit);
        newline = memchr(input->window.data + input->start + searched, '\n', reach - searched);
        searched = reach;
    } while (!newline && searched < limit && fill_window(input));
    const char *line = input->window.data + input->start;
    *length = newline ? (size_t)(newline + 1 - line) : searched;
    input->start += *length;
    return line;
}

bool input_ok(const Input *input, Error *err) {
    if (input->failed)
        *err = input->problem;
    return !input->failed;
}
