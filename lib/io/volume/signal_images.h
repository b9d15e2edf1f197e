// Sampling the images that record_attach_signals has noted, once a shape has its surface.
#pragma once

#include "io/volume/volume_file.h"
#include "volume/sample.h"

#include <pthread.h>

enum { MAX_SIGNAL_IMAGES = 16 };

// The frame that was last read for one signal, since many shapes may lie in it.
typedef struct {
    const char *text; // as it was noted; NULL if nothing is open
    VolumeOptions options;
    Input *input;
    VolumeFile file;
    Buffer voxels;
    Pool pool;
} OpenImage;

// Any thread may use it. Start with the lock initialized, and the rest zero but for the settings.
typedef struct {
    pthread_mutex_t lock;
    const VolumeOptions *labels; // how the shapes' own volumes are read
    Depth depth;
    OpenImage open[MAX_SIGNAL_IMAGES];
} SignalImages;

void signal_images_clear(SignalImages *images);

// What meshing will take from a record.
typedef struct {
    int size[3]; // of its volume; zero if it is a mesh
    Grid grid;
    Unit unit;
    bool placed; // its file says how large a voxel is, and the user has not overruled that
} Placement;

Placement record_placement(const Record *record, const SignalImages *images);
bool record_sample_images(Record *record, const Placement *placement, SignalImages *images,
                          Error *err);
