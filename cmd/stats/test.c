// The tests of groups, of pairs, and of the terms of a formula.
#include "cmd/stats/test_rows.h"
#include "cohort/dependence.h"
#include "cohort/hypotheses.h"
#include "cohort/join.h"
#include "cohort/study.h"
#include "stats/assumptions.h"
#include "stream/fields.h"

enum { DEFAULT_PERMUTATIONS = 9999 };
#define USUAL_LEVEL 0.05

static const char *formula_text, *subject, *term, *covariates, *pairs, *map_path;
static bool mirror;
static int permutations;

static const Option options[] = {
    {"formula", .argument = "TERMS", .text = &formula_text, .since = 1,
     .help = "test: each term of a model such as 'age + sex + group*time'"},
    {"subject", .argument = "COLUMN", .text = &subject, .since = 1,
     .help = "test: shapes that share this value are scans of one subject"},
    {"term", .argument = "T", .text = &term, .since = 1,
     .help = "test: the term, or the pair of its levels, that the map shows [the last term]"},
    {"covariates", .argument = "A,B", .text = &covariates,
     .help = "test: adjust for these columns"},
    {"pairs", .argument = "TABLE", .text = &pairs,
     .help = "test: compare the shapes named in columns a and b, in place of groups"},
    {"mirror", .flag = &mirror, .help = "test: take the mirror image of each b"},
    {"permutations", .argument = "N", .integer = &permutations, .min = 1, .max = 100000000,
     .help = "test: how many to draw [9999]"},
    {"map", .argument = "FILE", .text = &map_path, .names_output = true,
     .help = "test: write the mean shape, with the difference and its p at each vertex"},
    OPTION_LEVEL,
    OPTION_MEASURE,
    {0},
};

static Formula formula;
static Testing testing;
// Of the part.
static Study study;
static Regression regression;
static Hypotheses hypotheses;

static void check_usage(Analysis *analysis) {
    Cli *cli = analysis->cli;
    if (mirror && !pairs)
        cli_usage_error(cli, "--mirror needs --pairs");
    if (pairs && analysis->groups)
        cli_usage_error(cli, "give --pairs or --groups, not both");
    if (!map_path && (shared_options.level || shared_options.measure >= 0))
        cli_usage_error(cli, "--%s needs --map", shared_options.level ? "level" : "measure");
    if (!formula_text && (subject || term))
        cli_usage_error(cli, "--%s needs --formula, such as --formula group",
                        subject ? "subject" : "term");
    if (formula_text && covariates)
        cli_usage_error(cli, "give the covariates as terms of --formula");
    if (formula_text && pairs)
        cli_usage_error(cli,
                        "--formula takes no --pairs; mark the shapes of a pair with --subject");
    Error err;
    if (formula_text && !formula_parse(&formula, formula_text, &analysis->pool, &err))
        cli_usage_error(cli, "%s", err.message);
    analysis->needs_groups = !formula_text;
    testing.shuffling = (Shuffling){permutations ? permutations : DEFAULT_PERMUTATIONS,
                                    analysis->seed, cli->threads};
}

// A pair belongs to the part of its first shape.
static bool keep_pairs_together(Analysis *analysis, Error *err) {
    const Roster *whole = &analysis->whole;
    for (int i = 0; analysis->by && i < whole->count; i += 2) {
        const char *value = record_column(whole->members[i].record, analysis->by);
        record_set_column(whole->members[i + 1].record, analysis->by, value ? value : "");
        if (!record_ok(whole->members[i + 1].record, err))
            return false;
    }
    return true;
}

static bool begin(Analysis *analysis, Error *err) {
    Roster *whole = &analysis->whole;
    for (int i = 0; i < formula.implied.count; i++) {
        const char *name = formula_term_name(&formula, formula.implied.items[i], &whole->pool);
        if (!name)
            return out_of_memory(err);
        tell_note(&whole->listener, "note: `%s` is added to the formula, as a part of another term",
                  name);
    }
    if (map_path && !term && formula.terms.count > 1)
        tell_note(&whole->listener, "note: the map is of the last term; --term chooses another");
    return !pairs ||
           (roster_join_pairs(whole, pairs, mirror, err) && keep_pairs_together(analysis, err));
}

static bool design_formula(Roster *roster, Error *err) {
    if (!regression_init(&regression, roster, &formula, subject, err) ||
        !hypotheses_init(&hypotheses, &regression, roster, term, err))
        return false;
    return !map_path || hypotheses.chosen->testable ||
           FAIL(err, "too few subjects for a map of `%s`", hypotheses.chosen->name);
}

static bool design_part(Analysis *analysis, Error *err) {
    Roster *roster = analysis->roster;
    bool designed = formula_text ? design_formula(roster, err)
                                 : study_init(&study, roster, pairs != NULL, covariates, err);
    return designed && (subject || dependence_warn(roster, pairs ? 2 : 1, err));
}

static bool check_mirroring(const Analysis *analysis, Error *err) {
    const Roster *roster = analysis->roster;
    bool suggested;
    if (!pairs_suggest_mirror(&suggested, &roster->cohort, err))
        return false;
    if (suggested)
        tell_note(&roster->listener,
                  "warning: the shapes of a pair are far more alike %s --mirror, so this tests "
                  "little but their handedness",
                  roster->members[1].mirrored ? "without" : "with");
    return true;
}

static bool check_balance(const Analysis *analysis, Error *err) {
    const Factor *groups = &study.groups;
    Imbalance imbalance;
    if (!find_imbalance(&imbalance, part_responses(analysis), &study.design, groups, err))
        return false;
    if (imbalance.found)
        tell_note(&analysis->roster->listener,
                  "warning: the groups are unequal in both size and spread: \"%s\" (%d) varies "
                  "%.2g times as much as \"%s\" (%d), so p is too %s; use --formula group, with "
                  "any covariates as further terms",
                  groups->labels[imbalance.smaller], groups->sizes[imbalance.smaller],
                  imbalance.ratio, groups->labels[imbalance.larger],
                  groups->sizes[imbalance.larger], imbalance.ratio > 1 ? "small" : "large");
    return true;
}

static bool test_study(Analysis *analysis, Error *err) {
    const Design *design = &study.design;
    double least = study_least_p(&study);
    if (least > USUAL_LEVEL)
        tell_note(&analysis->roster->listener,
                  "warning: too few subjects for a p below %.2g, whatever their difference", least);
    bool checked = pairs ? check_mirroring(analysis, err) : check_balance(analysis, err);
    return checked &&
           add_test_row(&testing, analysis, design, pairs ? "paired" : "groups", study.contrast,
                        err) &&
           (!map_path || add_map(&testing, analysis, design, NULL, study.contrast, err));
}

static bool test_hypothesis(Analysis *analysis, const Hypothesis *hypothesis, Error *err) {
    SCOPED_POOL(scratch);
    Design design;
    const char *name = hypothesis->name;
    if (!regression_design(&design, &regression, hypothesis->effect, name, scratch, err))
        return false;
    if (!hypothesis->testable)
        return add_untested_row(&testing, analysis, &design, name, hypothesis->contrast, err);
    return add_test_row(&testing, analysis, &design, name, hypothesis->contrast, err);
}

static bool map_hypothesis(Analysis *analysis, const Hypothesis *hypothesis, Error *err) {
    SCOPED_POOL(scratch);
    Design design;
    const char *name = hypothesis->name;
    return regression_design(&design, &regression, hypothesis->effect, name, scratch, err) &&
           add_map(&testing, analysis, &design, name, hypothesis->contrast, err);
}

static bool test_regression(Analysis *analysis, Error *err) {
    if (!hypotheses_check_spread(&hypotheses, &regression, part_responses(analysis),
                                 &analysis->roster->listener, err))
        return false;
    for (int i = 0, pair_count = 0; i < hypotheses.count; i++) {
        if (!test_hypothesis(analysis, &hypotheses.items[i], err))
            return false;
        pair_count = effect_is_pair(hypotheses.items[i].effect) ? pair_count + 1 : 0;
        if (i + 1 == hypotheses.count || !effect_is_pair(hypotheses.items[i + 1].effect))
            adjust_last_rows(&testing, pair_count);
    }
    return !map_path || map_hypothesis(analysis, hypotheses.chosen, err);
}

static bool test_part(Analysis *analysis, Error *err) {
    analysis->pools_structures = true; // dependence_warn knows when that is a mistake
    if (!align_part(analysis, err))
        return false;
    return formula_text ? test_regression(analysis, err) : test_study(analysis, err);
}

static bool write_tests(Analysis *analysis, Error *err) {
    return (!map_path || save_records(&analysis->made, analysis->cli, map_path, err)) &&
           write_test_rows(&testing, analysis, formula_text != NULL, err);
}

const Verb VERB_TEST = {"test",
                        options,
                        .writes_table = true,
                        .refuses_copies = true,
                        .takes_signal = true,
                        .check_usage = check_usage,
                        .begin = begin,
                        .prepare = design_part,
                        .run = test_part,
                        .write = write_tests};
