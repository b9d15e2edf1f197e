#include "base/file.h"

#include "base/pool.h"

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

static bool write_file(const char *path, const void *bytes, size_t size, Error *err) {
    int descriptor = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    if (descriptor < 0)
        return FAIL(err, "%s", strerror(errno));
    bool written = file_write_all(descriptor, bytes, size, err);
    if (close(descriptor) != 0 && written)
        return FAIL(err, "%s", strerror(errno));
    return written;
}

static bool write_and_rename(const char *path, const void *bytes, size_t size, Error *err) {
    SCOPED_POOL(scratch);
    char resolved[PATH_MAX];
    const char *target = realpath(path, resolved) ? resolved : path; // a link stays a link
    const char *partial = pool_printf(scratch, "%s.%d.part", target, (int)getpid());
    if (!partial)
        return out_of_memory(err);
    if (write_file(partial, bytes, size, err) &&
        (rename(partial, target) == 0 || FAIL(err, "%s", strerror(errno))))
        return true;
    unlink(partial);
    return false;
}

bool file_replace(const char *path, const void *bytes, size_t size, Error *err) {
    struct stat status;
    bool special = stat(path, &status) == 0 && !S_ISREG(status.st_mode);
    return (special ? write_file : write_and_rename)(path, bytes, size, err) ||
           FAIL(err, "cannot write %s: %s", path, err->message);
}
