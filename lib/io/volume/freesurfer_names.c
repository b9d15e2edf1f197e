// The numbers and names by which FreeSurfer labels a brain.
#include "io/volume/label_names.h"

#include <stdio.h>

// A structure on both sides has the names Left-NAME and Right-NAME. One on the midline has no
// second number.
static const struct {
    const char *name;
    int left, right;
} STRUCTURES[] = {
    {"Cerebral-White-Matter", 2, 41},
    {"Cerebral-Cortex", 3, 42},
    {"Lateral-Ventricle", 4, 43},
    {"Inf-Lat-Vent", 5, 44},
    {"Cerebellum-White-Matter", 7, 46},
    {"Cerebellum-Cortex", 8, 47},
    {"Thalamus", 10, 49},
    {"Thalamus-Proper", 10, 49}, // as older releases call it
    {"Caudate", 11, 50},
    {"Putamen", 12, 51},
    {"Pallidum", 13, 52},
    {"Hippocampus", 17, 53},
    {"Amygdala", 18, 54},
    {"Lesion", 25, 57},
    {"Accumbens-area", 26, 58},
    {"VentralDC", 28, 60},
    {"undetermined", 29, 61},
    {"vessel", 30, 62},
    {"choroid-plexus", 31, 63},
    {"WM-hypointensities", 78, 79},
    {"non-WM-hypointensities", 81, 82},
    {"UnsegmentedWhiteMatter", 5001, 5002},
    {"3rd-Ventricle", 14, 0},
    {"4th-Ventricle", 15, 0},
    {"Brain-Stem", 16, 0},
    {"CSF", 24, 0},
    {"5th-Ventricle", 72, 0},
    {"WM-hypointensities", 77, 0},
    {"non-WM-hypointensities", 80, 0},
    {"Optic-Chiasm", 85, 0},
    {"CC_Posterior", 251, 0},
    {"CC_Mid_Posterior", 252, 0},
    {"CC_Central", 253, 0},
    {"CC_Mid_Anterior", 254, 0},
    {"CC_Anterior", 255, 0},
};

// Of the Desikan-Killiany atlas, counted from 1000 after the first prefix, 2000 after the second,
// and so on.
static const char *const PREFIXES[] = {"ctx-lh-", "ctx-rh-", "wm-lh-", "wm-rh-"};
static const char PARCELS[] =
    "unknown bankssts caudalanteriorcingulate caudalmiddlefrontal corpuscallosum cuneus entorhinal "
    "fusiform inferiorparietal inferiortemporal isthmuscingulate lateraloccipital "
    "lateralorbitofrontal lingual medialorbitofrontal middletemporal parahippocampal paracentral "
    "parsopercularis parsorbitalis parstriangularis pericalcarine postcentral posteriorcingulate "
    "precentral precuneus rostralanteriorcingulate rostralmiddlefrontal superiorfrontal "
    "superiorparietal superiortemporal supramarginal frontalpole temporalpole transversetemporal "
    "insula";

static bool add(LabelNames *names, int label, const char *prefix, Word rest, Pool *pool,
                Error *err) {
    char name[64];
    snprintf(name, sizeof name, "%s%.*s", prefix, (int)rest.length, rest.text);
    return label_names_add(names, label, word_of(name), pool, err);
}

bool label_names_add_freesurfer(LabelNames *names, Pool *pool, Error *err) {
    for (size_t i = 0; i < sizeof STRUCTURES / sizeof *STRUCTURES; i++) {
        Word name = word_of(STRUCTURES[i].name);
        int left = STRUCTURES[i].left, right = STRUCTURES[i].right;
        if (!add(names, left, right ? "Left-" : "", name, pool, err) ||
            !add(names, right, "Right-", name, pool, err))
            return false;
    }
    Scan parcels = scan_start(PARCELS, strlen(PARCELS));
    for (int parcel = 0; !scan_at_line_end(&parcels); parcel++) {
        Word name = scan_word(&parcels);
        for (int k = 0; k < 4; k++)
            if (!add(names, 1000 * (k + 1) + parcel, PREFIXES[k], name, pool, err))
                return false;
    }
    return true;
}
