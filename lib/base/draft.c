// The Draft of file.h.
#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool cannot_write(const char *path, const char *cause, Error *err) {
    return FAIL(err, "cannot write %s: %s", path, cause);
}

// A failure shows when the file itself is opened.
static void make_folders_above(char *path) {
    for (char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(path, 0777);
        *slash = '/';
    }
}

// Only root may give a file away, but the group can be kept by any of its members.
static bool inherit_access(int descriptor, const struct stat *old) {
    bool same_group = fchown(descriptor, old->st_uid, old->st_gid) == 0 ||
                      fchown(descriptor, (uid_t)-1, old->st_gid) == 0;
    mode_t mode = old->st_mode & 07777;
    if (!same_group) // another group gets no more than everyone had
        mode &= ~S_IRWXG | (mode & S_IRWXO) << 3;
    return fchmod(descriptor, mode) == 0 || errno == EPERM || errno == ENOTSUP; // as on FAT
}

bool draft_open(Draft *draft, const char *path, Error *err) {
    *draft = (Draft){0};
    struct stat status;
    char resolved[PATH_MAX];
    bool exists = stat(path, &status) == 0, direct = exists && !S_ISREG(status.st_mode);
    // A link stays a link.
    char *target =
        pool_printf(&draft->pool, "%s", !direct && realpath(path, resolved) ? resolved : path);
    const char *written =
        direct || !target ? target : pool_printf(&draft->pool, "%s.%d.part", target, (int)getpid());
    if (!written)
        return out_of_memory(err);
    if (!exists)
        make_folders_above(target);
    draft->descriptor =
        open(written, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, exists ? 0600 : 0666);
    if (draft->descriptor < 0)
        return cannot_write(path, strerror(errno), err);
    draft->path = target;
    draft->partial = direct ? NULL : written;
    return !exists || direct || inherit_access(draft->descriptor, &status) ||
           cannot_write(path, strerror(errno), err);
}

bool draft_write(Draft *draft, const void *bytes, size_t size, Error *err) {
    return file_write_all(draft->descriptor, bytes, size, err) ||
           cannot_write(draft->path, err->message, err);
}

bool draft_commit(Draft *draft, Error *err) {
    const char *path = draft->path;
    draft->path = NULL;
    if (close(draft->descriptor) != 0 || (draft->partial && rename(draft->partial, path) != 0))
        return cannot_write(path, strerror(errno), err);
    draft->partial = NULL;
    return true;
}

void draft_clear(Draft *draft) {
    if (draft->path)
        close(draft->descriptor);
    if (draft->partial)
        unlink(draft->partial);
    pool_clear(&draft->pool);
    *draft = (Draft){0};
}

bool file_replace(const char *path, const void *bytes, size_t size, Error *err) {
    SCOPED(draft_clear) Draft draft = {0};
    return draft_open(&draft, path, err) && draft_write(&draft, bytes, size, err) &&
           draft_commit(&draft, err);
}
