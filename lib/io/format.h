// The registry of file formats. Each is described in formats/files.md or formats/volumes.md.
#pragma once

#include "io/mesh/file.h"
#include "io/mesh/vertex_data.h"
#include "stream/shs.h"

typedef struct VolumeReader VolumeReader; // of io/volume/reader.h

// The shapes of a file that are still to come, such as those of its later frames. Its input stays
// open until it is closed.
typedef struct {
    void *state; // NULL if there are none
    // Adds the next few to an empty list, and sets *last if no more follow.
    bool (*next)(void *state, RecordList *records, bool *last, Error *err);
    void (*close)(void *state);
} Remainder;

typedef struct {
    const char *name, *path;
} SignalFile;

// Where some bytes came from.
typedef struct {
    const char *path;          // NULL for standard input
    const char *name;          // the path less its format suffix, "stdin", or the user's choice
    bool named;                // the user chose the name, so it goes before any that the file holds
    const char *label;         // the `label` cell of a --from table, or NULL
    const char *command;       // for the error record of one shape among several
    const char *encoding;      // of a table, or NULL
    Remainder *remainder;      // for a decoder that does not add all the shapes at once
    const SignalFile *signals; // that the user gave for it
    int signal_count;
    bool takes_images; // among those
} Origin;

// Where a file goes, and in which of its format's forms.
typedef struct {
    Buffer *out;
    Encoding encoding;
    bool json;
    const Record *first; // for the header: the file's first shape, or NULL
} Output;

typedef enum { FORMAT_RECORDS, FORMAT_MESH, FORMAT_COEFFICIENTS, FORMAT_VOLUME } FormatKind;

enum { MAX_SUFFIXES = 4, VOLUME_HEAD_BYTES = 1024 };

// A row of the registry.
typedef struct {
    FormatKind kind;
    const char *name;                   // for --to and the fuzzer
    const char *title;                  // for messages; NULL for a further form of a format
    const char *suffixes[MAX_SUFFIXES]; // the first is the one that is written
    const char *data_suffix;            // of a file of bare voxels, which only its path reveals
    bool holds_several;                 // shapes in one file
    bool holds_columns;                 // of values at the vertices
    bool holds_signals;                 // their coefficients, as columns
    bool is_table;                      // so it may be written as JSON

    // Sees the whole file, or of a volume its first VOLUME_HEAD_BYTES.
    bool (*recognize)(Scan scan);
    bool (*recognize_folder)(const char *path); // in its place
    // For a format that only the whole file reveals: whether a long head may be its start.
    bool (*may_start)(Scan head);
    // One of these takes a file that was recognized.
    bool (*read_mesh)(Scan *scan, MeshFile *file, Error *err);
    bool (*open_volume)(VolumeReader *reader, Input *input, Error *err);
    bool (*read_shape)(Scan *scan, Record *record, Error *err);
    bool (*read_shapes)(Buffer *bytes, const Origin *origin, RecordList *records, Error *err);
    // Appends, as doubles, a signal's value for each vertex of a mesh that is in another file.
    bool (*read_values)(Scan scan, const SignalFile *signal, Buffer *numbers, Error *err);

    // A file is any header, its shapes by one of the two writers, and any trailer.
    void (*write_header)(const Output *output);
    void (*write_mesh)(const Output *output, const VertexData *data);
    bool (*write_shape)(const Output *output, const Record *record, Error *err);
    const char *trailer;
} Format;

// Every row, in the order in which they are tried, and then NULL.
extern const Format *const FORMATS[];
extern const Format FORMAT_STREAM, FORMAT_TIFF;

// The readers that need a heavy library, whose rows are in volume/heavy_formats.c.
bool tiff_open(VolumeReader *reader, Input *input, Error *err);
bool tiff_folder_open(VolumeReader *reader, Input *input, Error *err);
bool hdf5_open(VolumeReader *reader, Input *input, Error *err);
bool zarr_open(VolumeReader *reader, Input *input, Error *err);

// Whether an MGH file has a value for each vertex, and is no image. It consumes nothing.
bool mgh_holds_values(Input *input);

// Each returns NULL if there is no such format.
// Of a mesh or of coefficients.
const Format *format_recognize(Scan scan);
// Consumes nothing. path is NULL for a pipe.
const Format *format_recognize_volume(Input *input, const char *path);
const Format *format_recognize_folder(const char *path);

// Whether a long file that starts so is worth reading to its end.
bool format_may_start(Scan head);

// The length of path without ".gz" and a known format suffix, in any letter case.
size_t path_stem_length(const char *path);
// Whether that is its format suffix. path may be NULL.
bool path_has_suffix(const char *path, const char *suffix);
bool format_has_suffix(const Format *format, const char *path);
