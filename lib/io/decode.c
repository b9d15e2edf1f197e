#include "io/decode.h"

#include "io/coef_formats.h"
#include "io/mesh_formats.h"
#include "io/unicode.h"
#include "io/volume_format.h"
#include "stream/tidy.h"

static bool decode_mesh(Buffer *bytes, MeshReader read, const Origin *origin, RecordList *records,
                        Error *err) {
    Record *record = record_list_add(records);
    if (!record)
        return out_of_memory(err);
    record_set_name(record, origin->name);
    SCOPED(mesh_file_clear) MeshFile file = {.path = origin->path};
    Scan scan = scan_start(bytes->data, bytes->size);
    if (!read(&scan, &file, err) || !mesh_file_check(&file, err))
        return false;
    buffer_clear(bytes);
    return mesh_file_to_record(&file, record, err) && record_tidy_mesh(record, err);
}

bool decode_file(Input *input, const Origin *origin, const void *context, RecordList *records,
                 Error *err) {
    (void)context;
    VolumeFormat volume = volume_recognize(input);
    if (volume != VOLUME_NONE)
        return FAIL(err, "this is a %s volume, not a surface: run sh-mesh on it first",
                    volume_format_name(volume));
    SCOPED_BUFFER(bytes);
    if (!input_slurp(input, bytes, err) || !unicode_from_utf16(bytes, err))
        return false;
    Scan scan = scan_start(bytes->data, bytes->size);
    MeshReader read = mesh_format_reader(scan);
    if (read)
        return decode_mesh(bytes, read, origin, records, err);
    if (coef_table_recognize(scan))
        return coef_table_read(bytes, origin, records, err);
    return FAIL(err, "this is no mesh, coefficient table or stream that shinv knows");
}
