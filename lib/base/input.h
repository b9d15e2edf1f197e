// Bytes from a file, a pipe or memory, unpacked if they are gzipped. It never seeks.
#pragma once

#include "base/buffer.h"

typedef struct Input Input;

// Whether path, which may be NULL, is "-".
bool is_standard_input(const char *path);

// Of a file or standard input. NULL on failure. A folder opens, but input_ok is false of it.
Input *input_open(const char *path, Error *err);
Input *input_from_memory(const void *bytes, size_t size, Error *err);
// Takes the address, so that it serves in SCOPED(input_close). NULL is ignored.
void input_close(Input **input);

bool input_is_folder(const Input *input);
// Whether it is a regular file that was read from its start, and is not being unpacked.
bool input_is_plain_file(const Input *input);
// For a format that cannot be read in order: a descriptor of all its unpacked bytes, of which none
// may have been consumed. Unless it is a plain file, they go to a temporary one. -1 on failure.
int input_open_seekable(Input *input, Error *err);
// Takes all that is left for a zlib or gzip stream, and unpacks it from now on.
bool input_start_inflating(Input *input, Error *err);

// Shows the next bytes without consuming them. *available is at least size unless the data ends
// first. The view lasts until the next call.
const char *input_peek(Input *input, size_t size, size_t *available);
// Consumes up to size bytes, copying them unless target is NULL. Returns how many there were.
size_t input_read(Input *input, void *target, size_t size);
// Appends up to size bytes, growing the buffer only as they arrive, so a header that lies costs
// nothing. Returns how many there were.
size_t input_append(Input *input, Buffer *buffer, size_t size);
// Appends all that is left, up to MAX_UNPACKED_BYTES. On success buffer->data is not NULL.
bool input_slurp(Input *input, Buffer *buffer, Error *err);
// Consumes a line, and returns it with its newline if it has one within limit bytes. *length is 0
// at the end of the data. The view lasts until the next call.
const char *input_line(Input *input, size_t limit, size_t *length);

// False if the data ended early through a read error, damaged or cut-off gzip, or lack of memory.
// Ask whenever bytes run short, and after the last one.
bool input_ok(const Input *input, Error *err);
