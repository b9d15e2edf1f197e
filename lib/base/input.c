#include "base/input.h"

#include "base/file.h"
#include "base/limits.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

// zlib waits for all the bytes that it is asked for. Small steps keep a record in a pipe from
// waiting for many more, and leave it little to read past the end of gzip data.
enum { CHUNK = 1 << 12, ZLIB_BUFFER = 1 << 10, MAX_STEP = 1 << 30, COPY_BYTES = 1 << 18 };

struct Input {
    gzFile file;
    int descriptor;
    size_t expected_size; // of a plain file, so that it is read in one piece
    bool ended, failed, is_folder, inflating;
    z_stream inflater; // of a stream inside the file
    Buffer packed;     // its next bytes
    Buffer window;     // unpacked; the bytes from `start` on are unread
    size_t start;
    Error problem;
    Pool pool;
};

// Keeps the first cause. Returns the number of bytes that were read: none.
static size_t fail(Input *input, ErrorKind kind, const char *cause) {
    if (!input->failed)
        error_set(&input->problem, kind, "%s", cause);
    input->failed = input->ended = true;
    return 0;
}

static void explain_end(Input *input) {
    int code;
    char next = 0;
    gzerror(input->file, &code);
    if (code == Z_MEM_ERROR)
        fail(input, ERROR_MEMORY, "out of memory");
    else if (code == Z_ERRNO)
        fail(input, ERROR_OTHER,
             errno == EISDIR ? "this is a folder; name the files in it" : strerror(errno));
    else if (code == Z_BUF_ERROR)
        fail(input, ERROR_OTHER, "the gzip data is cut off: copy the file again");
    else if (code != Z_OK)
        fail(input, ERROR_OTHER, "the gzip data is damaged");
    else if (!gzdirect(input->file) && read(input->descriptor, &next, 1) == 1 && next != 0)
        fail(input, ERROR_OTHER, "plain bytes follow the gzip data: join files of one kind");
}

static size_t read_file(Input *input, void *target, size_t size) {
    int count = gzread(input->file, target, (unsigned)size);
    if (count < (int)size)
        explain_end(input);
    return count < 0 ? 0 : (size_t)count;
}

// False at the end of the file.
static bool feed_inflater(Input *input) {
    z_stream *stream = &input->inflater;
    if (stream->avail_in == 0) {
        stream->next_in = (Bytef *)input->packed.data;
        stream->avail_in = (unsigned)read_file(input, input->packed.data, input->packed.size);
    }
    return stream->avail_in > 0;
}

static size_t read_inflated(Input *input, void *target, size_t size) {
    z_stream *stream = &input->inflater;
    stream->next_out = target;
    stream->avail_out = (unsigned)size;
    while (stream->avail_out > 0 && !input->ended) {
        feed_inflater(input);
        int status = inflate(stream, Z_NO_FLUSH);
        if (status == Z_STREAM_END) // another gzip member may follow
            input->ended =
                !feed_inflater(input) || *stream->next_in != 0x1f || inflateReset(stream) != Z_OK;
        else if (status == Z_MEM_ERROR)
            fail(input, ERROR_MEMORY, "out of memory");
        else if (status != Z_OK)
            fail(input, ERROR_OTHER,
                 status == Z_BUF_ERROR ? "the packed data is cut off: copy the file again"
                                       : "the packed data is damaged");
    }
    return size - stream->avail_out;
}

// Some unpacked bytes, or none at the end.
static size_t produce(Input *input, void *target, size_t size) {
    if (input->ended)
        return 0;
    size = MIN(size, MAX_STEP);
    size_t count =
        input->inflating ? read_inflated(input, target, size) : read_file(input, target, size);
    input->ended |= count < size;
    return count;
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
    size_t count = room ? produce(input, room, CHUNK) : fail(input, ERROR_MEMORY, "out of memory");
    buffer_truncate(window, kept + count);
    return count > 0;
}

const char *input_peek(Input *input, size_t size, size_t *available) {
    while (unread(input) < size && fill_window(input))
        continue;
    *available = unread(input);
    return input->window.data + input->start;
}

// Takes the descriptor, which is negative if path could not be opened.
static Input *begin(int descriptor, const char *path, Error *err) {
    struct stat status;
    if (descriptor < 0 || fstat(descriptor, &status) != 0) {
        error_set(err, ERROR_OTHER, "cannot open %s: %s", path, strerror(errno));
        return NULL;
    }
    Pool pool = {0};
    Input *input = POOL_NEW(&pool, Input, 1);
    gzFile file = input ? gzdopen(descriptor, "rb") : NULL;
    if (!file) {
        close(descriptor);
        pool_clear(&pool);
        out_of_memory(err);
        return NULL;
    }
    gzbuffer(file, ZLIB_BUFFER);
    *input = (Input){file, descriptor, .pool = pool};
    bool from_start = lseek(descriptor, 0, SEEK_CUR) == 0;
    input->is_folder = S_ISDIR(status.st_mode);
    if (!fill_window(input) && !input->is_folder && !input_ok(input, err))
        input_close(&input);
    else if (S_ISREG(status.st_mode) && from_start && gzdirect(file))
        input->expected_size = (size_t)status.st_size;
    return input;
}

bool is_standard_input(const char *path) {
    return path && strcmp(path, "-") == 0;
}

Input *input_open(const char *path, Error *err) {
    return begin(is_standard_input(path) ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC),
                 path, err);
}

Input *input_from_memory(const void *bytes, size_t size, Error *err) {
    int descriptor = memfd_create("shinv", MFD_CLOEXEC);
    if (descriptor >= 0 && !file_write_all(descriptor, bytes, size, err)) {
        close(descriptor);
        return NULL;
    }
    lseek(descriptor, 0, SEEK_SET);
    return begin(descriptor, "a file in memory", err);
}

void input_close(Input **input) {
    Input *self = *input;
    if (!self)
        return;
    gzclose(self->file);
    if (self->inflating)
        inflateEnd(&self->inflater);
    buffer_clear(&self->packed);
    buffer_clear(&self->window);
    Pool pool = self->pool; // it holds the Input itself
    pool_clear(&pool);
    *input = NULL;
}

bool input_is_folder(const Input *input) {
    return input->is_folder;
}

bool input_is_plain_file(const Input *input) {
    return input->expected_size > 0 && !input->inflating;
}

static bool copy_all(Input *input, int descriptor, Error *err) {
    SCOPED_BUFFER(piece);
    for (size_t done = 0; input_append(input, piece, COPY_BYTES) > 0; buffer_truncate(piece, 0)) {
        done += piece->size;
        if (done > MAX_UNPACKED_BYTES)
            return FAIL(err, "it is over the limit of %llu GiB: give the path of the unpacked file",
                        MAX_UNPACKED_BYTES >> 30);
        if (!file_write_all(descriptor, piece->data, piece->size, err))
            return FAIL_AGAIN(err, "a temporary file in TMPDIR: %s", err->message);
    }
    return input_ok(input, err);
}

int input_open_seekable(Input *input, Error *err) {
    if (input_is_plain_file(input)) {
        int descriptor = dup(input->descriptor);
        if (descriptor < 0)
            error_set(err, ERROR_OTHER, "%s", strerror(errno));
        return descriptor;
    }
    int descriptor = file_open_temporary(err);
    if (descriptor >= 0 && !copy_all(input, descriptor, err))
        file_close(&descriptor);
    return descriptor;
}

bool input_start_inflating(Input *input, Error *err) {
    enum { EITHER_WRAPPER = 32 + MAX_WBITS };
    size_t kept = unread(input);
    buffer_add(&input->packed, input->window.data + input->start, kept);
    if (!buffer_extend(&input->packed, COPY_BYTES))
        return out_of_memory(err);
    input->inflater =
        (z_stream){.next_in = (Bytef *)input->packed.data, .avail_in = (unsigned)kept};
    if (inflateInit2(&input->inflater, EITHER_WRAPPER) != Z_OK)
        return out_of_memory(err);
    input->start += kept;
    input->inflating = true;
    input->ended = input->failed;
    return true;
}

size_t input_read(Input *input, void *target, size_t size) {
    size_t done = 0;
    while (done < size) {
        size_t count = MIN(unread(input), size - done);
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
        step = MIN(step, size - done);
        char *room = buffer_extend(buffer, step);
        size_t count =
            room ? input_read(input, room, step) : fail(input, ERROR_MEMORY, "out of memory");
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
        size_t reach = MIN(unread(input), limit);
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
