#include "io/refusal.h"

#include "base/file.h"
#include "io/foreign.h"
#include "io/format.h"
#include "io/table/sheet.h"

static void list_titles(Buffer *list, const char *heading, FormatKind kind) {
    buffer_text(list, heading);
    const char *separator = " (";
    for (const Format *const *row = FORMATS; *row; row++)
        if ((*row)->kind == kind && (*row)->title) {
            buffer_printf(list, "%s%s", separator, (*row)->title);
            separator = ", ";
        }
    buffer_char(list, ')');
}

bool refuse_folder(const char *path, Error *err) {
    SCOPED_POOL(scratch);
    FolderListing listing = {0};
    if (path && !folder_list(&listing, path, scratch, err))
        return false;
    for (size_t i = 0; i < listing.count; i++) {
        const char *advice = foreign_advice_by_name(listing.names[i]);
        if (advice)
            return FAIL(err, "this is a folder, in which %.80s is %s", listing.names[i], advice);
    }
    return FAIL(err, "this is a folder; name the files in it");
}

bool refuse_file(Scan scan, const char *path, Error *err) {
    const char *advice = foreign_advice(scan) ? foreign_advice(scan) : foreign_advice_by_name(path);
    if (advice)
        return FAIL(err, "this is %s", advice);
    if (sheet_recognize(scan, (const char *[]){"path", NULL}))
        return FAIL(err, "this is a list of files: give it after --from");
    if (!scan_more(&scan))
        return FAIL(err, "the file is empty, but for blanks and comments");
    SCOPED_BUFFER(known);
    list_titles(known, "no stream, no coefficients", FORMAT_COEFFICIENTS);
    list_titles(known, ", no mesh", FORMAT_MESH);
    list_titles(known, " and no volume", FORMAT_VOLUME);
    return buffer_ok(known, err) && FAIL(err, "the format is not known: it holds %s", known->data);
}
