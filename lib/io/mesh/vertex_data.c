#include "io/mesh/vertex_data.h"

#include "base/number.h"
#include "sphere/distortion.h"
#include "stream/geometry.h"
#include "stream/signals.h"

#include <ctype.h>
#include <string.h>

enum { MAX_COLUMNS = 1000 };

bool vertex_data_init(VertexData *data, const Record *record, Error *err) {
    *data = (VertexData){.marks = record_marks(record)};
    data->title = marks_title(data->marks);
    return record_get_mesh(record, &data->mesh, err);
}

static bool is_taken(const VertexData *data, const char *name) {
    for (int i = 0; i < data->column_count; i++)
        if (strcmp(data->columns[i].name, name) == 0)
            return true;
    return strchr("xyz", name[0]) && !name[1];
}

// Returns the values, all zero; NULL on failure.
static double *add_column(VertexData *data, const char *name, const char *suffix, Pool *pool,
                          Error *err) {
    if (data->column_count == MAX_COLUMNS) {
        error_set(err, ERROR_OTHER, "a mesh file takes at most %d values for each vertex",
                  MAX_COLUMNS);
        return NULL;
    }
    char *plain = pool_printf(pool, "%.200s%s", name, suffix);
    for (char *at = plain; at && *at; at++)
        if (!isalnum((unsigned char)*at))
            *at = '_';
    while (plain && is_taken(data, plain))
        plain = pool_printf(pool, "%s_%d", plain, data->column_count);
    double *values = plain ? POOL_NEW(pool, double, data->mesh.vertex_count) : NULL;
    if (values)
        data->columns[data->column_count++] = (VertexColumn){plain, values};
    else
        out_of_memory(err);
    return values;
}

// The mean by area over the faces at each vertex; 1 where the map resolves none of them.
static bool measure_angles(const SphereMap *map, double *distortion, Error *err) {
    SCOPED_POOL(scratch);
    const Mesh *mesh = &map->mesh;
    double *areas = POOL_NEW(scratch, double, mesh->vertex_count);
    if (!areas)
        return out_of_memory(err);
    for (int face = 0; face < mesh->face_count; face++) {
        double value = map_face_distortion(map, face);
        double area = face_area(mesh->points, mesh->faces[face]);
        for (int k = 0; k < 3 && isfinite(value); k++) {
            distortion[mesh->faces[face].corner[k]] += area * value;
            areas[mesh->faces[face].corner[k]] += area;
        }
    }
    for (int i = 0; i < mesh->vertex_count; i++)
        distortion[i] = areas[i] > 0 ? distortion[i] / areas[i] : 1;
    return true;
}

static bool add_distortion(VertexData *data, const Record *record, Pool *pool, Error *err) {
    SphereMap map;
    if (!record_get_map(record, &map, err))
        return false;
    double *areas = add_column(data, "area_distortion", "", pool, err);
    double *angles = areas ? add_column(data, "angle_distortion", "", pool, err) : NULL;
    return angles && map_area_distortion(&map, areas, err) && measure_angles(&map, angles, err);
}

static double array_value(const Array *array, size_t index) {
    double value = NAN;
    if (array->type == TYPE_F64)
        value = ((const double *)array->data)[index];
    else if (array->type == TYPE_I32)
        value = ((const int *)array->data)[index];
    else
        number_from_text(((const char *const *)array->data)[index], &value);
    return value;
}

static bool add_array(VertexData *data, const Array *array, const char *name, Pool *pool,
                      Error *err) {
    for (int column = 0; column < array->columns; column++) {
        const char *suffix = array->columns == 1   ? ""
                             : array->columns == 3 ? pool_printf(pool, "_%c", "xyz"[column])
                                                   : pool_printf(pool, "_%d", column);
        if (!suffix)
            return out_of_memory(err);
        double *values = add_column(data, name, suffix, pool, err);
        if (!values)
            return false;
        for (int row = 0; row < array->rows; row++)
            values[row] = array_value(array, (size_t)row * array->columns + column);
    }
    return true;
}

bool vertex_data_add_columns(VertexData *data, const Record *record, Pool *pool, Error *err) {
    data->columns = POOL_RAW(pool, VertexColumn, MAX_COLUMNS);
    if (!data->columns)
        return out_of_memory(err);
    if (record_has_map(record) && !add_distortion(data, record, pool, err))
        return false;
    const Array *end = record->arrays + record->array_count;
    for (const Array *array = record->arrays; array < end; array++)
        if (array->domain == DOMAIN_VERTEX && array->data != data->mesh.points &&
            !array_signal_name(array) && strcmp(array->name, UNREFINED_CURVATURE) != 0 &&
            !add_array(data, array, array->name, pool, err))
            return false;
    // Last, so that one which came from a file of ours takes no name from the map.
    for (const Array *array = record->arrays; array < end; array++)
        if (array_signal_name(array) &&
            !add_array(data, array, array_signal_name(array), pool, err))
            return false;
    return true;
}
