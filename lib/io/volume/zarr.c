// A folder of Zarr 2: which of its arrays to read, and what OME-Zarr's attributes say of it.
#include "io/volume/datasets.h"
#include "io/volume/zarr_array.h"

#include "base/file.h"

#include <limits.h>
#include <stdio.h>
#include <sys/stat.h>

enum { MAX_DEPTH = 8 };

// The node at that path from its parent. It cannot lie above it.
static bool descend(ZarrNode *node, const char *path, Pool *pool, Error *err) {
    path += strspn(path, "/");
    size_t length = strlen(path);
    bool closed = length == 0 || path[length - 1] == '/';
    node->path = pool_printf(pool, "%s%s%s", node->path, path, closed ? "" : "/");
    if (!node->path)
        return out_of_memory(err);
    if (strncmp(node->path, "../", 3) == 0 || strstr(node->path, "/../"))
        return FAIL(err, "the path %.200s leads outside its own folder", path);
    return strlen(node->path) < PATH_MAX || FAIL(err, "the path of its array is too long");
}

static const json_t *first_multiscale(const json_t *attributes) {
    return json_array_get(json_object_get(attributes, "multiscales"), 0);
}

static bool search(Datasets *found, ZarrNode node, bool for_labels, int depth, Error *err);

static bool search_children(Datasets *found, ZarrNode node, bool for_labels, int depth,
                            Error *err) {
    SCOPED_POOL(scratch);
    const char *folder = pool_printf(scratch, "%s%s", node.store, node.path);
    FolderListing listing;
    if (!folder)
        return out_of_memory(err);
    if (!folder_list(&listing, folder, scratch, err))
        return false;
    for (size_t i = 0; i < listing.count; i++) {
        ZarrNode child = node;
        const char *path = pool_printf(scratch, "%s%s", folder, listing.names[i]);
        struct stat status;
        if (!path)
            return out_of_memory(err);
        if (lstat(path, &status) == 0 && S_ISDIR(status.st_mode) &&
            !(descend(&child, listing.names[i], scratch, err) &&
              search(found, child, for_labels, depth + 1, err)))
            return false;
    }
    return true;
}

// Finds the arrays and the images. With for_labels, an image that has labels gives way to them.
static bool search(Datasets *found, ZarrNode node, bool for_labels, int depth, Error *err) {
    json_auto_t *array = NULL, *attributes = NULL;
    if (!zarr_read_json(&array, node, ".zarray", err) ||
        !zarr_read_json(&attributes, node, ".zattrs", err))
        return false;
    size_t before = found->count;
    bool is_image = first_multiscale(attributes) != NULL;
    if (!array && (for_labels || !is_image) && depth < MAX_DEPTH) {
        SCOPED_POOL(scratch);
        ZarrNode parent = node;
        if ((is_image && !descend(&parent, "labels", scratch, err)) ||
            (zarr_has(parent, "") && !search_children(found, parent, for_labels, depth, err)))
            return false;
    }
    if (found->count == before &&
        (is_image || json_array_size(json_object_get(array, "shape")) >= 3)) {
        char name[PATH_MAX] = "/";
        if (*node.path)
            snprintf(name, sizeof name, "%.*s", (int)strlen(node.path) - 1, node.path);
        datasets_add(found, name);
    }
    return true;
}

// What the user names is taken as it is, but for a group that is no image, which is searched.
static bool choose(ZarrNode *node, const VolumeOptions *options, Pool *pool, Error *err) {
    SCOPED(datasets_clear) Datasets found = {0};
    ZarrNode start = *node;
    bool for_labels = !options->thresholded && !options->intensities;
    if (options->dataset && !descend(&start, options->dataset, pool, err))
        return false;
    if (!zarr_has(start, ""))
        return search(&found, *node, for_labels, 0, err) &&
               datasets_lack(&found, options->dataset, err);
    if (!search(&found, start, for_labels && !options->dataset, 0, err))
        return false;
    const char *path = datasets_only(&found, pool, err);
    return path && descend(node, path, pool, err);
}

// An axis is an object since OME-Zarr 0.4, and was a name before.
static Word axis_name(const json_t *axis) {
    return json_is_string(axis) ? word_of(json_string_value(axis)) : zarr_text(axis, "name");
}

// Fastest first.
static void find_letters(char letters[MAX_AXES + 1], const json_t *axes) {
    size_t count = json_array_size(axes);
    for (size_t k = 0; k < count && count <= MAX_AXES; k++) {
        const json_t *axis = json_array_get(axes, count - 1 - k);
        letters[k] = axis_letter(zarr_text(axis, "type"));
        if (letters[k] == '?')
            letters[k] = axis_letter(axis_name(axis));
    }
}

// The item for x, y or z in a list that has one for each axis.
static const json_t *along(const json_t *list, const Axes *axes, int k) {
    return json_array_get(list, (size_t)(axes->count - 1 - axes_find(axes, "xyz"[k])));
}

static bool get_vector(Vec3 *vector, const json_t *list, const Axes *axes) {
    double numbers[3];
    for (int k = 0; k < 3; k++) {
        if (!json_is_number(along(list, axes, k)))
            return false;
        numbers[k] = json_number_value(along(list, axes, k));
    }
    *vector = (Vec3){numbers[0], numbers[1], numbers[2]};
    return json_array_size(list) == (size_t)axes->count;
}

static bool apply_transformations(Vec3 *sizes, Vec3 *origin, const json_t *owner, const Axes *axes,
                                  Error *err) {
    const json_t *steps = json_object_get(owner, "coordinateTransformations");
    for (size_t i = 0; i < json_array_size(steps); i++) {
        const json_t *step = json_array_get(steps, i);
        Vec3 vector;
        if (get_vector(&vector, json_object_get(step, "scale"), axes)) {
            *sizes = vec3_times(*sizes, vector);
            *origin = vec3_times(*origin, vector);
        } else if (get_vector(&vector, json_object_get(step, "translation"), axes)) {
            *origin = vec3_add(*origin, vector);
        } else if (!word_is(zarr_text(step, "type"), "identity")) {
            return FAIL(err, "its coordinateTransformations are not a scale and a translation "
                             "with a number for each axis");
        }
    }
    return true;
}

// A scale of ones without a unit is how OME-Zarr says that it knows none.
static bool set_image_grid(VolumeReader *reader, const json_t *image, const json_t *level,
                           Error *err) {
    const Axes *axes = &reader->axes;
    Vec3 sizes = {1, 1, 1}, origin = {0}, factors;
    Word units[3];
    for (int k = 0; k < 3; k++)
        units[k] = zarr_text(along(json_object_get(image, "axes"), axes, k), "unit");
    if (!apply_transformations(&sizes, &origin, level, axes, err) ||
        !apply_transformations(&sizes, &origin, image, axes, err) ||
        !reader_set_units(reader, units, &factors, err))
        return false;
    if (!reader->volume->unit && sizes.x == 1 && sizes.y == 1 && sizes.z == 1)
        return reader_assume_cubes(reader, err);
    sizes = vec3_times(sizes, factors);
    Mat3 signs = {
        {{copysign(1, sizes.x), 0, 0}, {0, copysign(1, sizes.y), 0}, {0, 0, copysign(1, sizes.z)}}};
    return reader_set_grid(reader, (Grid){signs, vec3_times(origin, factors)}, sizes, err);
}

static bool add_names(VolumeReader *reader, const json_t *attributes, Error *err) {
    const json_t *labels =
        json_object_get(json_object_get(attributes, "image-label"), "properties");
    for (size_t i = 0; i < json_array_size(labels); i++) {
        const json_t *label = json_array_get(labels, i);
        double value = json_number_value(json_object_get(label, "label-value"));
        if (fabs(value) < 0x1p53 && !label_names_add(&reader->volume->names, (long long)value,
                                                     zarr_text(label, "name"), reader->pool, err))
            return false;
    }
    return true;
}

// One level of an image's pyramid. Before 0.3 the axes were always the same five.
static bool open_level(VolumeReader *reader, ZarrNode node, const json_t *attributes,
                       const json_t *level, Error *err) {
    const json_t *image = first_multiscale(attributes);
    char letters[MAX_AXES + 1] = "";
    find_letters(letters, json_object_get(image, "axes"));
    return descend(&node, zarr_text(level, "path").text, reader->pool, err) &&
           zarr_array_open(reader, node, letters, err) &&
           set_image_grid(reader, image, level, err) && add_names(reader, attributes, err);
}

// xarray names the axes, and PlantSeg gives the size of a voxel as HDF5 files do.
static bool open_bare_array(VolumeReader *reader, ZarrNode node, const json_t *attributes,
                            Error *err) {
    char letters[MAX_AXES + 1] = "";
    find_letters(letters, json_object_get(attributes, "_ARRAY_DIMENSIONS"));
    if (!zarr_array_open(reader, node, letters, err))
        return false;
    const json_t *list = json_object_get(attributes, "element_size_um");
    if (!list)
        return reader_assume_cubes(reader, err);
    double sizes[MAX_AXES];
    size_t count = json_array_size(list) <= MAX_AXES ? json_array_size(list) : 0;
    for (size_t k = 0; k < count; k++)
        sizes[k] = json_number_value(json_array_get(list, k));
    return reader_set_element_size(reader, sizes, (int)count, err);
}

// An array may be a level of the image that is its parent.
static bool open_array(VolumeReader *reader, ZarrNode node, const json_t *attributes, Error *err) {
    size_t length = strlen(node.path), start = length > 0 ? length - 1 : 0;
    while (start > 0 && node.path[start - 1] != '/')
        start--;
    ZarrNode parent = {node.store, pool_text(reader->pool, node.path, start)};
    json_auto_t *above = NULL;
    if (!parent.path)
        return out_of_memory(err);
    if (!zarr_read_json(&above, parent, ".zattrs", err))
        return false;
    const json_t *levels = json_object_get(first_multiscale(above), "datasets");
    for (size_t i = 0; i < json_array_size(levels); i++) {
        Word path = zarr_text(json_array_get(levels, i), "path");
        if (path.length + 1 == length - start &&
            strncmp(path.text, node.path + start, path.length) == 0)
            return open_level(reader, parent, above, json_array_get(levels, i), err);
    }
    return open_bare_array(reader, node, attributes, err);
}

bool zarr_open(VolumeReader *reader, Input *input, Error *err) {
    (void)input;
    ZarrNode node = {pool_printf(reader->pool, "%s/", reader->path), ""};
    if (!node.store)
        return out_of_memory(err);
    if (!zarr_has(node, ".zgroup") && !zarr_has(node, ".zarray") && zarr_has(node, "zarr.json"))
        return FAIL(err, "this is Zarr 3 (OME-Zarr 0.5), which is not read: write it as Zarr 2, "
                         "with zarr_format=2 in Python or ngff-zarr --ome-zarr-version 0.4");
    json_auto_t *attributes = NULL;
    if (!choose(&node, reader->options, reader->pool, err) ||
        !zarr_read_json(&attributes, node, ".zattrs", err))
        return false;
    const json_t *levels = json_object_get(first_multiscale(attributes), "datasets");
    if (zarr_has(node, ".zarray"))
        return open_array(reader, node, attributes, err);
    return open_level(reader, node, attributes, json_array_get(levels, 0), err);
}
