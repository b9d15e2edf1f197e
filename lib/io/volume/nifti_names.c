#include "io/volume/nifti_names.h"

#include "io/xml.h"

enum { FLAG_BYTES = 4, EXTENSION_HEADER_BYTES = 8 };

static bool add_table(LabelNames *names, const XmlElement *information, Pool *pool, Error *err) {
    const XmlElement *label = xml_child(xml_child(information, "LabelTable"), "Label");
    for (; label; label = xml_find(label->next, "Label")) {
        const char *text = xml_attribute(label, "Key");
        Scan scan = scan_start(text, strlen(text));
        long long key;
        if (!scan_integer(&scan, &key))
            return FAIL(err, "a label has no whole number for its Key");
        if (!label_names_add(names, key, label->text, pool, err))
            return false;
    }
    return true;
}

// There is a table for each frame, in their order, or one for all.
static bool add_tables(VolumeReader *reader, Scan text, Error *err) {
    SCOPED_POOL(scratch);
    SCOPED_BUFFER(tables);
    const XmlElement *root = xml_parse(&text, NULL, scratch, err);
    if (!root)
        return false;
    for (const XmlElement *information = xml_child(root, "VolumeInformation"); information;
         information = xml_find(information->next, "VolumeInformation")) {
        LabelNames names = {0};
        if (!add_table(&names, information, reader->pool, err))
            return false;
        buffer_add(tables, &names, sizeof names);
    }
    if (!buffer_ok(tables, err))
        return false;
    if (tables->size == sizeof(LabelNames))
        memcpy(&reader->volume->names, tables->data, sizeof(LabelNames));
    if (tables->size > sizeof(LabelNames)) {
        reader->frame_name_count = tables->size / sizeof(LabelNames);
        reader->frame_names = buffer_release(tables, reader->pool);
    }
    return true;
}

// TotalSegmentator leaves the extension's code at 0, so its content tells.
bool nifti_names_read(VolumeReader *reader, Scan extensions, Error *err) {
    if (scan_left(&extensions) < FLAG_BYTES || *extensions.at == 0)
        return true;
    for (extensions.at += FLAG_BYTES; scan_left(&extensions) >= EXTENSION_HEADER_BYTES;) {
        size_t size = scalar_bits(extensions.at, 4, reader->endian);
        if (size < EXTENSION_HEADER_BYTES || size > scan_left(&extensions))
            return true;
        const char *content = extensions.at + EXTENSION_HEADER_BYTES;
        Scan text = scan_start(content, strnlen(content, size - EXTENSION_HEADER_BYTES));
        extensions.at += size;
        if (!xml_recognize(text, "CaretExtension"))
            continue;
        if (add_tables(reader, text, err))
            return true;
        reader->volume->warning = "the names of its labels are damaged, and were not read";
        return !is_out_of_memory(err);
    }
    return true;
}
