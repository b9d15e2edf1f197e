#include "base/file.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool file_write_all(int descriptor, const void *bytes, size_t size, Error *err) {
    for (const char *at = bytes; size > 0;) {
        ssize_t written = write(descriptor, at, size);
        if (written < 0 && errno == EINTR)
            continue;
        if (written < 0)
            return FAIL(err, "%s", strerror(errno));
        at += written;
        size -= (size_t)written;
    }
    return true;
}

bool file_read_at(int descriptor, void *bytes, size_t size, size_t offset, Error *err) {
    for (size_t done = 0; done < size;) {
        ssize_t count =
            pread(descriptor, (char *)bytes + done, size - done, (off_t)(offset + done));
        if (count <= 0)
            return FAIL(err, "%s", count == 0 ? "the file is cut off" : strerror(errno));
        done += (size_t)count;
    }
    return true;
}

bool file_write_at(int descriptor, const void *bytes, size_t size, size_t offset, Error *err) {
    if (lseek(descriptor, (off_t)offset, SEEK_SET) < 0)
        return FAIL(err, "%s", strerror(errno));
    return file_write_all(descriptor, bytes, size, err);
}

int file_open_temporary(Error *err) {
    const char *folder = getenv("TMPDIR");
    folder = folder && *folder ? folder : "/tmp";
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/shinv-XXXXXX", folder);
    int descriptor = mkostemp(path, O_CLOEXEC);
    if (descriptor < 0)
        error_set(err, ERROR_OTHER, "cannot make a temporary file in %s: %s; set TMPDIR", folder,
                  strerror(errno));
    else
        unlink(path);
    return descriptor;
}

void file_close(int *descriptor) {
    if (*descriptor >= 0)
        close(*descriptor);
    *descriptor = -1;
}

static int is_visible(const struct dirent *entry) {
    return entry->d_name[0] != '.';
}

bool folder_list(FolderListing *listing, const char *path, Pool *pool, Error *err) {
    struct dirent **entries;
    int count = scandir(path, &entries, is_visible, versionsort);
    if (count < 0)
        return FAIL(err, "cannot list %s: %s", path, strerror(errno));
    *listing = (FolderListing){POOL_NEW(pool, const char *, count), (size_t)count};
    bool copied = listing->names != NULL;
    for (int i = 0; i < count; i++) {
        if (copied)
            listing->names[i] = pool_printf(pool, "%s", entries[i]->d_name);
        copied = copied && listing->names[i];
        free(entries[i]);
    }
    free(entries);
    return copied || out_of_memory(err);
}

bool file_exists(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

bool file_is_same(const char *a, const char *b) {
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}
