// Files and folders.
#pragma once

#include "base/pool.h"

bool file_write_all(int descriptor, const void *bytes, size_t size, Error *err);

// These two say what went wrong, but not with which file.
bool file_read_at(int descriptor, void *bytes, size_t size, size_t offset, Error *err);
bool file_write_at(int descriptor, const void *bytes, size_t size, size_t offset, Error *err);
// An empty file in TMPDIR that has no name, and so goes when it is closed. -1 on failure.
int file_open_temporary(Error *err);
// Takes the address, so that it serves in SCOPED(file_close). -1 is ignored.
void file_close(int *descriptor);

// The names in a folder, but for those that start with a dot. They are in natural order, where 9
// comes before 10.
typedef struct {
    const char **names;
    size_t count;
} FolderListing;

bool folder_list(FolderListing *listing, const char *path, Pool *pool, Error *err);

// Whether there is a regular file at path, which writing would replace.
bool file_exists(const char *path);
bool file_is_same(const char *a, const char *b);

// A file that is replaced whole or not at all: it is written beside its place, and moved there by
// draft_commit. It keeps its mode, and missing folders are made. A device or a pipe is written
// directly.
typedef struct {
    const char *path;    // NULL unless it is open
    const char *partial; // NULL if written directly
    int descriptor;
    Pool pool;
} Draft;

bool draft_open(Draft *draft, const char *path, Error *err);
bool draft_write(Draft *draft, const void *bytes, size_t size, Error *err);
bool draft_commit(Draft *draft, Error *err);
// Removes what was not committed. It may be called on a zeroed Draft, or after any failure.
void draft_clear(Draft *draft);

// All of that at once.
bool file_replace(const char *path, const void *bytes, size_t size, Error *err);
