#include "io/volume/hdf5_attributes.h"

#include <jansson.h>

enum { MAX_TEXT_BYTES = 1 << 16 };

// 0 if the attribute is not there.
static hssize_t count_values(hid_t attribute) {
    SCOPED_ID space = H5Aget_space(attribute);
    return space < 0 ? 0 : H5Sget_simple_extent_npoints(space);
}

// Each of an attribute's texts, in pool. *count is 0 unless it is there and holds a few texts.
static bool read_texts(const char *texts[MAX_AXES], int *count, hid_t dataset, const char *name,
                       Pool *pool, Error *err) {
    SCOPED_ID attribute = H5Aopen(dataset, name, H5P_DEFAULT);
    SCOPED_ID type = H5Aget_type(attribute);
    hssize_t found = count_values(attribute);
    size_t size = H5Tget_size(type);
    *count = 0;
    if (found < 1 || found > MAX_AXES || H5Tget_class(type) != H5T_STRING || size > MAX_TEXT_BYTES)
        return true;
    bool variable = H5Tis_variable_str(type) > 0, copied = true;
    char *stored = pool_new(pool, (size_t)found, variable ? sizeof(char *) : size);
    if (!stored)
        return out_of_memory(err);
    if (H5Aread(attribute, type, stored) < 0)
        return FAIL(err, "its attribute %s is damaged", name);
    for (; *count < found; ++*count) {
        char *text = variable ? ((char **)stored)[*count] : stored + (size_t)*count * size;
        size_t length = text ? strnlen(text, variable ? MAX_TEXT_BYTES : size) : 0;
        texts[*count] = pool_text(pool, text ? text : "", length);
        copied &= texts[*count] != NULL;
        if (variable)
            H5free_memory(text);
    }
    return copied || out_of_memory(err);
}

static void letters_from_axistags(char *letters, int count, const char *text) {
    json_t *tags = json_loads(text, 0, NULL), *axes = json_object_get(tags, "axes");
    for (int k = 0; k < count && json_array_size(axes) == (size_t)count; k++) {
        const char *key = json_string_value(json_object_get(json_array_get(axes, k), "key"));
        letters[count - 1 - k] = axis_letter(word_of(key ? key : ""));
    }
    json_decref(tags);
}

bool hdf5_axis_letters(char letters[MAX_AXES + 1], int count, hid_t dataset, Error *err) {
    static const char *const names[] = {"axistags", "DIMENSION_LABELS", "axes", NULL};
    SCOPED_POOL(scratch);
    for (const char *const *name = names; *name && !*letters; name++) {
        const char *texts[MAX_AXES];
        int found;
        if (!read_texts(texts, &found, dataset, *name, scratch, err))
            return false;
        if (found == 0)
            continue;
        bool as_word = found == 1 && strlen(texts[0]) == (size_t)count;
        for (int k = 0; k < count && (as_word || found == count); k++)
            letters[count - 1 - k] =
                axis_letter(as_word ? (Word){texts[0] + k, 1} : word_of(texts[k]));
        if (!*letters)
            letters_from_axistags(letters, count, texts[0]);
    }
    return true;
}

bool hdf5_set_grid(VolumeReader *reader, hid_t dataset, Error *err) {
    SCOPED_ID attribute = H5Aopen(dataset, "element_size_um", H5P_DEFAULT);
    if (attribute < 0)
        return reader_assume_cubes(reader, err);
    double sizes[MAX_AXES];
    hssize_t count = count_values(attribute);
    if (count > MAX_AXES || H5Aread(attribute, H5T_NATIVE_DOUBLE, sizes) < 0)
        count = 0;
    return reader_set_element_size(reader, sizes, (int)count, err);
}
