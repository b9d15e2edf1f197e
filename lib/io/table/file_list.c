#include "io/table/file_list.h"

#include "base/file.h"
#include "io/format.h"
#include "io/signal_file.h"
#include "io/table/cell.h"
#include "io/table/sheet.h"
#include "stream/signals.h"

#include <ctype.h>
#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

// How far below a subject's folder its one file may lie, as in SUBJECT/mri/aseg.mgz.
enum { MAX_FOLDER_DEPTH = 3 };

// The files that a path could mean. Two are enough to show that it is ambiguous.
typedef struct {
    const char *paths[2];
    int count;
    Pool *pool;
    bool no_memory;
} Candidates;

static void add_candidate(Candidates *found, const char *path) {
    if (found->count == 2)
        return;
    const char *copy = pool_printf(found->pool, "%s", path);
    found->paths[found->count++] = copy;
    found->no_memory |= !copy;
}

static bool is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

// Finds the files of a known format: those called stem, or with none, all down to depth.
// folder is empty or ends in a slash.
static void search(Candidates *found, Buffer *folder, const char *stem, int depth) {
    size_t length = folder->size;
    DIR *entries = folder->failed ? NULL : opendir(length ? folder->data : ".");
    for (struct dirent *entry; entries && found->count < 2 && (entry = readdir(entries));) {
        const char *name = entry->d_name;
        size_t kept = path_stem_length(name);
        if (*name == '.' || (stem && (kept != strlen(stem) || strncmp(name, stem, kept) != 0)))
            continue;
        buffer_truncate(folder, length);
        buffer_text(folder, name);
        if (folder->failed)
            break;
        if (name[kept]) {
            add_candidate(found, folder->data);
        } else if (depth > 1 && is_folder(folder->data)) {
            buffer_char(folder, '/');
            search(found, folder, NULL, depth - 1);
        }
    }
    if (entries)
        closedir(entries);
    found->no_memory |= folder->failed;
}

static bool may_be_slices(const Candidates *found) {
    return found->count == 2 && format_has_suffix(&FORMAT_TIFF, found->paths[0]) &&
           format_has_suffix(&FORMAT_TIFF, found->paths[1]);
}

// A path may lack its suffix, or be the folder that holds the file, or a folder that is a volume.
static void complete(Candidates *found, const char *path) {
    SCOPED_BUFFER(folder);
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISDIR(status.st_mode)) {
        add_candidate(found, path);
        return;
    }
    const char *slash = strrchr(path, '/'), *stem = slash ? slash + 1 : path;
    buffer_add(folder, path, (size_t)(stem - path));
    search(found, folder, stem, 1);
    if (found->count > 0 || !is_folder(path))
        return;
    buffer_truncate(folder, 0);
    buffer_printf(folder, "%s%s", path, *stem ? "/" : "");
    search(found, folder, NULL, MAX_FOLDER_DEPTH);
    if ((found->count == 0 || may_be_slices(found)) && format_recognize_folder(path)) {
        found->count = 0;
        add_candidate(found, path);
    }
}

// Looks from the working folder, and from the table's. A file that is not found keeps its path,
// and fails as one shape when it is opened.
static bool locate(ListedFile *file, const char *table_path, Pool *pool, Error *err) {
    Candidates found = {.pool = pool};
    complete(&found, file->path);
    SCOPED_POOL(scratch);
    const char *slash = strrchr(table_path, '/');
    size_t prefix = slash && *file->path != '/' ? (size_t)(slash + 1 - table_path) : 0;
    char *beside = pool_printf(scratch, "%.*s%s", (int)prefix, table_path, file->path);
    if (!beside)
        return out_of_memory(err);
    for (char *at = beside + prefix; (at = strchr(at, '\\'));)
        *at = '/';
    if (found.count == 0)
        complete(&found, beside + prefix);
    bool from_table = found.count == 0 && prefix > 0;
    if (prefix > 0)
        complete(&found, beside);
    if (found.count == 2 && !found.no_memory && file_is_same(found.paths[0], found.paths[1]))
        found.count = 1;
    if (found.no_memory)
        return out_of_memory(err);
    if (found.count > 1) {
        int first = strcmp(found.paths[0], found.paths[1]) > 0;
        return FAIL(err, "the path \"%s\" is ambiguous (%s or %s): write it in full", file->path,
                    found.paths[first], found.paths[!first]);
    }
    if (found.count == 1)
        file->path = found.paths[0];
    file->given = file->path + (found.count == 1 && from_table ? prefix : 0);
    return true;
}

static const char *or_empty(const char *text) {
    return text ? text : "";
}

static const char *or_null(const char *cell) {
    return *cell ? cell : NULL;
}

static const char *shown_name(const ListedFile *file) {
    return file->name ? file->name : file->given;
}

static int compare_files(const void *left, const void *right) {
    const ListedFile *a = left, *b = right;
    int order = strcmp(shown_name(a), shown_name(b));
    return order ? order : strcmp(or_empty(a->label), or_empty(b->label));
}

static bool check_repeats(const FileList *list, Error *err) {
    SCOPED_POOL(scratch);
    SCOPED_BUFFER(names);
    ListedFile *sorted = POOL_COPY(scratch, ListedFile, list->files, list->count);
    if (!sorted)
        return out_of_memory(err);
    qsort(sorted, list->count, sizeof *sorted, compare_files);
    size_t count = 0;
    for (size_t i = 1; i < list->count; i++)
        if (compare_files(&sorted[i - 1], &sorted[i]) == 0 &&
            (i < 2 || compare_files(&sorted[i - 2], &sorted[i]) != 0))
            buffer_printf(names, "%s\"%s\"", count++ ? ", " : "", shown_name(&sorted[i]));
    return count == 0 ||
           (buffer_ok(names, err) &&
            FAIL(err, "%zu repeated name%s; keep one row of each, or name them apart: %s", count,
                 plural(count), names->data));
}

static bool is_own_column(const char *name) {
    return strcasecmp(name, "path") != 0 && strcasecmp(name, "name") != 0 &&
           strcasecmp(name, "label") != 0 && !column_is_signal(name);
}

// In lower case, so that the case of the header changes no result.
static bool list_columns(FileList *list, const Sheet *sheet, Pool *pool, Error *err) {
    for (int i = 0; i < sheet->column_count; i++) {
        for (int k = 0; k < i; k++)
            if (strcasecmp(sheet->columns[i], sheet->columns[k]) == 0)
                return FAIL(err, "two columns are called \"%s\": rename one", sheet->columns[i]);
        char *name = pool_printf(pool, "%s", sheet->columns[i]);
        if (!name)
            return out_of_memory(err);
        for (char *at = name; *at; at++)
            *at = (char)tolower((unsigned char)*at);
        if (is_own_column(name))
            list->columns[list->column_count++] = name;
    }
    return true;
}

// Their files are found as the shape's is.
static bool list_signals(ListedFile *file, const Sheet *sheet, size_t row, const char *table_path,
                         Pool *pool, Error *err) {
    for (int i = 0; i < sheet->column_count; i++) {
        const char *cell = sheet_cell(sheet, row, i);
        if (!column_is_signal(sheet->columns[i]) || cell_is_missing(cell))
            continue;
        size_t length = signal_path_length(cell);
        ListedFile found = {.path = pool_text(pool, cell, length)};
        file->signals = POOL_RESIZE(pool, SignalFile, file->signals, file->signal_count + 1);
        if (!found.path || !file->signals)
            return out_of_memory(err);
        if (length > 0 && !locate(&found, table_path, pool, err))
            return false;
        const char *path = pool_printf(pool, "%s%s", found.path, cell + length);
        if (!path)
            return out_of_memory(err);
        file->signals[file->signal_count++] =
            (SignalFile){sheet->columns[i] + strlen(SIGNAL_PREFIX), path};
    }
    return true;
}

static bool list_files(FileList *list, const Sheet *sheet, const char *table_path, Pool *pool,
                       Error *err) {
    int path = sheet_column(sheet, "path"), name = sheet_column(sheet, "name"),
        label = sheet_column(sheet, "label");
    const char **values = POOL_NEW(pool, const char *, list->count *(size_t)list->column_count);
    if (!values)
        return out_of_memory(err);
    for (size_t row = 0; row < list->count; row++) {
        ListedFile *file = &list->files[row];
        *file = (ListedFile){.path = sheet_cell(sheet, row, path),
                             .name = or_null(sheet_cell(sheet, row, name)),
                             .label = or_null(sheet_cell(sheet, row, label)),
                             .values = values};
        for (int i = 0; i < sheet->column_count; i++)
            if (is_own_column(sheet->columns[i]))
                *values++ = sheet_cell(sheet, row, i);
        if (!*file->path)
            return FAIL(err, "line %zu has no path: fill it in, or remove the row",
                        sheet->lines[row]);
        if (!locate(file, table_path, pool, err) ||
            !list_signals(file, sheet, row, table_path, pool, err))
            return FAIL_AGAIN(err, "line %zu: %s", sheet->lines[row], err->message);
    }
    return true;
}

bool file_list_read(FileList *list, const char *path, const char *encoding, Pool *pool,
                    Error *err) {
    Sheet sheet;
    if (!sheet_read(&sheet, path, encoding, (const char *[]){"path", NULL}, pool, err))
        return false;
    *list = (FileList){.files = POOL_NEW(pool, ListedFile, sheet.row_count),
                       .count = sheet.row_count,
                       .columns = POOL_NEW(pool, const char *, sheet.column_count)};
    if (!list->files || !list->columns)
        return out_of_memory(err);
    return (list_columns(list, &sheet, pool, err) && list_files(list, &sheet, path, pool, err) &&
            check_repeats(list, err)) ||
           FAIL_AGAIN(err, "%s: %s", path, err->message);
}
