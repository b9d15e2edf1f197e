#include "base/unit.h"

#include <string.h>

// The micro and angstrom signs come as UTF-8, as Latin-1, and in the escapes of XML and ImageJ.
const struct UnitRow UNITS[] = {
    {"m", 1e12, "m|meter|meters|metre|metres"},
    {"cm", 1e10, "cm|centimeter|centimeters|centimetre|centimetres"},
    {"mm", 1e9, "mm|millimeter|millimeters|millimetre|millimetres"},
    {"um", 1e6,
     "um|micron|microns|micrometer|micrometers|micrometre|micrometres|\u00B5m|\u03BCm|\xB5m|"
     "&#181;m|&#xB5;m|&#956;m|&#x3BC;m|\\u00B5m|\\u03BCm"},
    {"nm", 1e3, "nm|nanometer|nanometers|nanometre|nanometres"},
    {"angstrom", 1e2,
     "angstrom|angstroms|\u00C5ngstr\u00F6m|A|\u00C5|\u212B|\xC5|&#197;|&#xC5;|&#8491;|&#x212B;|"
     "\\u00C5|\\u212B"},
    {"pm", 1, "pm|picometer|picometers|picometre|picometres"},
    {"inch", 2.54e10, "inch|inches|in"},
    {0},
};

Unit unit_named(const char *name) {
    for (Unit unit = UNITS; name && unit->name; unit++)
        if (strcmp(unit->name, name) == 0)
            return unit;
    return NULL;
}

double unit_factor(Unit from, Unit to) {
    return from && to ? from->picometres / to->picometres : 1;
}
