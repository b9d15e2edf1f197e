#include "cmd/cat/tables.h"

#include "io/table/writer.h"

#include <string.h>

void write_formats_table(const Output *output) {
    static const char *const columns[] = {"format", "holds", "suffix", NULL};
    static const char *const kinds[] = {[FORMAT_RECORDS] = "records",
                                        [FORMAT_MESH] = "mesh",
                                        [FORMAT_COEFFICIENTS] = "coefficients",
                                        [FORMAT_VOLUME] = "volume"};
    Table table = {output->out, output->json, .columns = columns};
    table_header(&table);
    for (const Format *const *row = FORMATS; *row; row++)
        for (int i = 0; i < MAX_SUFFIXES && (*row)->suffixes[i]; i++) {
            if ((*row)->data_suffix && strcmp((*row)->suffixes[i], (*row)->data_suffix) == 0)
                continue;
            table_text(&table, (*row)->name);
            table_text(&table, kinds[(*row)->kind]);
            table_text(&table, (*row)->suffixes[i]);
        }
}
