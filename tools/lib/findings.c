// Findings, as they come and as they would stand if the run ended now.
#include "tools/lib/handles.h"

#include <inttypes.h>
#include <math.h>

#define SAME_VALUE(severity) ((int)SEGSIM_##severity == (int)SEVERITY_##severity)
_Static_assert(SAME_VALUE(NOTE) && SAME_VALUE(WARNING) && SAME_VALUE(ERROR), "severities pass unconverted");

static const segsim_finding *publish(segsim_chip *handle, const finding_t *finding) {
    const breach_t *worst = &finding->worst;
    handle->findings[worst->rule] = (segsim_finding){
        .rule = rule_name(worst->rule),
        .severity = (segsim_severity)worst->severity,
        .count = finding->count,
        .first = finding->first,
        .measured = worst->has_measure ? worst->measured : NAN,
        .limit = worst->has_measure ? worst->limit : NAN,
        .message = finding->message,
        .mend = finding->mend,
    };
    return &handle->findings[worst->rule];
}

static void set_in_on_finding(segsim_chip *handle, bool inside) {
    handle->in_on_finding = inside;
    if (handle->mcu)
        handle->mcu->in_on_finding = inside;
}

void findings_announce(void *handle, const breach_t *breach, const finding_t *finding) {
    (void)breach;
    segsim_chip *chip = handle;
    set_in_on_finding(chip, true);
    chip->on_finding(chip->context, publish(chip, finding));
    set_in_on_finding(chip, false);
}

static size_t judge(segsim_chip *handle, const finding_t *list[RULE_COUNT]) {
    if (!handle_enter(handle))
        return 0;
    chip_restore(handle->judged, handle->chip);
    chip_finish(handle->judged);
    return findings_sorted(&handle->judged->findings, list);
}

static const char *mcu_error_of(const segsim_chip *handle) {
    return handle->mcu ? segsim_mcu_error(handle->mcu) : NULL;
}

bool segsim_ok(segsim_chip *chip) {
    const finding_t *list[RULE_COUNT];
    if (judge(chip, list) > 0 && list[0]->worst.severity == SEVERITY_ERROR)
        return false;
    return !segsim_error(chip) && !mcu_error_of(chip);
}

static void report_refusal(segsim_chip *handle, const char *cause) {
    if (cause)
        text_append(handle->report, sizeof handle->report, "a call was refused: %s\n", cause);
}

static void report_finding(segsim_chip *handle, const finding_t *finding) {
    label_t times = finding->count > 1 ? label(", %" PRIu64 " times", finding->count) : (label_t){""};
    text_append(handle->report, sizeof handle->report, "%s[%s] at %s%s: %s\n",
                severity_name(finding->worst.severity), rule_name(finding->worst.rule),
                time_label(finding->first).text, times.text, finding->message);
    if (finding->mend[0])
        text_append(handle->report, sizeof handle->report, "  %s\n", finding->mend);
}

const char *segsim_report(segsim_chip *chip) {
    if (!chip)
        return "a call was refused: the chip is NULL\n";
    const finding_t *list[RULE_COUNT];
    size_t count = judge(chip, list);
    chip->report[0] = '\0';
    report_refusal(chip, segsim_error(chip));
    report_refusal(chip, mcu_error_of(chip));
    for (size_t i = 0; i < count; i++)
        report_finding(chip, list[i]);
    return chip->report;
}

const segsim_finding *segsim_finding_at(segsim_chip *chip, size_t index) {
    const finding_t *list[RULE_COUNT];
    return index < judge(chip, list) ? publish(chip, list[index]) : NULL;
}

static void refuse_rule(segsim_chip *handle, const char *name) {
    spelling_t spelling = {.typed = name};
    for (rule_t rule = 0; rule < RULE_COUNT; rule++)
        spelling_offer(&spelling, rule_name(rule));
    handle_refuse(handle, "there is no rule '%s'%s", name, spelling_hint(&spelling).text);
}

const segsim_finding *segsim_finding_of(segsim_chip *chip, const char *rule) {
    if (!chip)
        return NULL;
    rule_t wanted = rule ? rule_from_name(rule) : RULE_NONE;
    if (wanted == RULE_NONE)
        refuse_rule(chip, rule ? rule : "");
    const finding_t *list[RULE_COUNT];
    for (size_t i = judge(chip, list); i-- > 0;)
        if (list[i]->worst.rule == wanted)
            return publish(chip, list[i]);
    return NULL;
}
