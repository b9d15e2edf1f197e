#include "io/external.h"

#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

bool external_names_one_file(Word text) {
    Scan scan = scan_start(text.text, text.length);
    bool listed = scan_keyword(&scan, "LIST"), numbered = memchr(text.text, '%', text.length);
    long long first;
    return !listed && scan_word(&scan).length > 0 && !(numbered && scan_integer(&scan, &first));
}

static bool is_inside(const char *path, const char *folder) {
    size_t length = strlen(folder);
    return strncmp(path, folder, length) == 0 && (path[length] == '/' || length == 1);
}

bool external_path(char real[PATH_MAX], const char *header_path, const char *name, Error *err) {
    if (!header_path)
        return FAIL(err,
                    "its data is in another file, %s, which cannot be found from a pipe: "
                    "give the path of the header instead",
                    name);
    SCOPED_POOL(scratch);
    const char *slash = strrchr(header_path, '/');
    const char *folder = slash ? pool_text(scratch, header_path, slash + 1 - header_path) : "./";
    const char *path = folder ? pool_printf(scratch, "%s%s", *name == '/' ? "" : folder, name) : 0;
    if (!path)
        return out_of_memory(err);
    char real_folder[PATH_MAX];
    bool found = realpath(folder, real_folder) && realpath(path, real);
    // Whether a file exists elsewhere is not the header's business either.
    if (found ? !is_inside(real, real_folder) : *name == '/' || strstr(name, "../"))
        return FAIL(err,
                    "its data file %s is outside its own folder: put the data beside the header, "
                    "and name it without a folder",
                    name);
    struct stat status;
    if (!found || stat(real, &status) != 0)
        return FAIL(err, "cannot open its data file %s: %s", name, strerror(errno));
    return S_ISREG(status.st_mode) || FAIL(err, "its data file %s is not a regular file", name);
}

// With `whole`, size is only a limit.
static bool read_range(Buffer *out, int descriptor, size_t offset, size_t size, bool whole,
                       Error *err) {
    struct stat status;
    if (fstat(descriptor, &status) != 0)
        return FAIL(err, "%s", strerror(errno));
    size_t held = (size_t)status.st_size;
    if (whole && held > size)
        return FAIL(err, "it has %zu bytes, where at most %zu are due", held, size);
    size = whole ? held : size;
    if (offset > held || size > held - offset)
        return FAIL(err, "it is cut off: it has %zu bytes, and %zu are needed from byte %zu on",
                    held, size, offset);
    void *target = buffer_extend(out, size);
    return target ? file_read_at(descriptor, target, size, offset, err) : out_of_memory(err);
}

static bool read_named(Buffer *out, const char *header_path, const char *name, size_t offset,
                       size_t size, bool whole, Error *err) {
    char real[PATH_MAX];
    if (!external_path(real, header_path, name, err))
        return false;
    SCOPED(file_close) int descriptor = open(real, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return FAIL(err, "cannot open its data file %s: %s", name, strerror(errno));
    return read_range(out, descriptor, offset, size, whole, err) ||
           FAIL_AGAIN(err, "cannot read its data file %s: %s", name, err->message);
}

bool external_read(Buffer *out, const char *header_path, const char *name, size_t offset,
                   size_t size, Error *err) {
    return read_named(out, header_path, name, offset, size, false, err);
}

bool external_read_all(Buffer *out, const char *header_path, const char *name, size_t limit,
                       Error *err) {
    return read_named(out, header_path, name, 0, limit, true, err);
}
