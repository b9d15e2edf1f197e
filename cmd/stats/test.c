// The permutation test of groups or pairs, and its map.
#include "cmd/stats/verb.h"
#include "cohort/study.h"
#include "cohort/subjects.h"
#include "io/table/writer.h"
#include "stats/contrast.h"
#include "stream/geometry.h"

enum { DEFAULT_PERMUTATIONS = 9999, DEFAULT_LEVEL = 4 };

static const char *covariates, *pairs, *map_path;
static bool mirror;
static int permutations, level;
static Study study;
static Shuffling shuffling;

static const Option options[] = {
    {"covariates", .argument = "A,B", .text = &covariates,
     .help = "test: adjust for these columns"},
    {"pairs", .argument = "TABLE", .text = &pairs,
     .help = "test: compare the shapes named in columns a and b, in place of groups"},
    {"mirror", .flag = &mirror, .help = "test: take the mirror image of each b"},
    {"permutations", .argument = "N", .integer = &permutations, .min = 1, .max = 100000000,
     .help = "test: how many to draw [9999]"},
    {"map", .argument = "FILE", .text = &map_path, .names_output = true,
     .help = "test: write the mean shape, with the difference and its p at each vertex"},
    {"level", .argument = "K", .integer = &level, .min = 1, .max = 7,
     .help = "test: icosphere subdivisions of the map [4]"},
    {0},
};

static void check_usage(const Analysis *analysis) {
    if (mirror && !pairs)
        cli_usage_error(analysis->cli, "--mirror needs --pairs");
    if (pairs && analysis->groups)
        cli_usage_error(analysis->cli, "give --pairs or --groups, not both");
    if (level && !map_path)
        cli_usage_error(analysis->cli, "--level needs --map");
}

static bool design(Analysis *analysis, Error *err) {
    Roster *roster = &analysis->roster;
    return (!pairs || subjects_join_pairs(roster, pairs, mirror, err)) &&
           study_init(&study, roster, pairs != NULL, covariates, err);
}

static bool save_map(Outcome *peak, Roster *roster, const Cli *cli, Error *err) {
    SCOPED(record_list_clear) RecordList list = {0};
    Record *record = add_record(&list, roster, "difference", err);
    ContrastMap map;
    if (!record || !contrast_map(&map, &roster->cohort, &study.design,
                                 level ? level : DEFAULT_LEVEL, shuffling, &record->pool, err))
        return false;
    *peak = map.peak;
    record_unset(record, "map");
    record_set(record, "contrast", study.contrast);
    record_set_mesh(record, &map.mesh);
    const char *names[] = {"displacement", "statistic", "p"};
    double *values[] = {map.displacement, map.statistic, map.p};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        record_put_array(record, (Array){names[i], DOMAIN_VERTEX, TYPE_F64, map.mesh.vertex_count,
                                         1, values[i]});
    return save_records(&list, cli, map_path, err);
}

static void add_outcome(Table *table, const char *test, Outcome outcome) {
    table_text(table, test);
    table_number(table, outcome.f);
    table_number(table, outcome.p);
    table_integer(table, shuffling.permutations);
    table_integer(table, study.design.count);
    table_number(table, outcome.explained);
    table_text(table, study.contrast);
}

static bool check_mirroring(const Roster *roster, Cli *cli, Error *err) {
    bool suggested;
    if (!contrast_suggests_mirror(&suggested, &roster->cohort, err))
        return false;
    if (suggested)
        cli_report(cli, STATUS_OK,
                   "warning: the shapes of a pair are far more alike %s --mirror, so this tests "
                   "little but their handedness",
                   roster->members[1].mirrored ? "without" : "with");
    return true;
}

static bool write_test(Analysis *analysis, Error *err) {
    Roster *roster = &analysis->roster;
    Cli *cli = analysis->cli;
    shuffling = (Shuffling){permutations ? permutations : DEFAULT_PERMUTATIONS, analysis->seed};
    Outcome whole, peak = {0};
    cohort_drop_offsets(&roster->cohort);
    if ((study.design.paired && !check_mirroring(roster, cli, err)) ||
        !contrast_test(&whole, &roster->cohort, &study.design, shuffling, err) ||
        (map_path && !save_map(&peak, roster, cli, err)))
        return false;
    SCOPED_BUFFER(out);
    const char *columns[] = {"test",     "statistic", "p",        "permutations",
                             "subjects", "explained", "contrast", NULL};
    Table table = {out, cli->json, .columns = columns};
    table_header(&table);
    add_outcome(&table, study.design.paired ? "paired" : "groups", whole);
    if (map_path)
        add_outcome(&table, "map", peak);
    cli_write(cli, out);
    return true;
}

const Verb VERB_TEST = {
    "test", options, true, check_usage, design, write_test, .refuses_copies = true};
