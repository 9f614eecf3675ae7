#include "daemon/modesctl/peer/gicb.h"

#include "codec/text.h"
#include "daemon/modesctl/peer/datalink_user.h"

#include <math.h>
#include <string.h>
#include <time.h>

static const struct option options[] = {
    {"period", required_argument, NULL, 'p'},
    {"count", required_argument, NULL, 'c'},
    {"until", required_argument, NULL, 'u'},
    {"priority", required_argument, NULL, 'r'},
    {"strict", no_argument, NULL, 's'},
    {"asynchronous", no_argument, NULL, 'a'},
    {"no-extraction", no_argument, NULL, 'n'},
    {"reply-to", required_argument, NULL, 'd'},
    USER_WAIT_OPTION,
    USER_LONG_OPTIONS,
    {0},
};

static bool take_period(const struct invocation *invocation, struct cat018_message *request)
{
    long long period_s;

    request->has.gicb_period =
        option_integer(invocation, "--period", optarg, 0, UINT16_MAX, &period_s);
    request->gicb_period_s = (uint16_t)period_s;
    return request->has.gicb_period;
}

static bool take_end_time(const struct invocation *invocation, struct cat018_message *request)
{
    struct tm parts = {0};
    const char *rest = strptime(optarg, "%T", &parts);

    request->has.time = rest && !*rest && parts.tm_sec < 60;
    request->time_of_day_s = parts.tm_hour * 3600 + parts.tm_min * 60 + parts.tm_sec;
    if (!request->has.time)
        command_misuse(invocation, "--until takes HH:MM:SS in UTC, not '%s'", optarg);
    return request->has.time;
}

static bool take_destination(const struct invocation *invocation,
                             enum cat018_reply_destination *destination)
{
    static const char *const names[] = {[CAT018_REPLY_TO_DATA_LINK] = "datalink",
                                        [CAT018_REPLY_TO_SURVEILLANCE] = "surveillance",
                                        [CAT018_REPLY_TO_BOTH] = "both"};

    for (*destination = 0; *destination < COUNT_OF(names); ++*destination)
        if (strcmp(optarg, names[*destination]) == 0)
            return true;
    command_misuse(invocation, "--reply-to takes datalink, surveillance or both, not '%s'", optarg);
    return false;
}

static bool take_option(const struct invocation *invocation, int option,
                        struct cat018_message *request, struct user_plan *plan)
{
    struct cat018_gicb_properties *properties = &request->gicb_properties;

    switch (option) {
    case 'p':
        return take_period(invocation, request);
    case 'c':
        request->has.gicb_period = true;
        return user_take_count(invocation, "--count", &plan->responses);
    case 'u':
        return take_end_time(invocation, request);
    case 'r':
        return option_octet(invocation, "--priority", optarg, 31, &properties->priority);
    case 's':
        properties->strict_period = true;
        return true;
    case 'a':
        properties->asynchronous_update = true;
        return true;
    case 'n':
        properties->asynchronous_update = properties->no_extraction = true;
        return true;
    case 'd':
        return take_destination(invocation, &properties->destination);
    default:
        return user_take_option(invocation, option, plan);
    }
}

static int run(const struct invocation *invocation)
{
    struct user_plan plan = USER_DEFAULT_PLAN;
    struct cat018_message request = {
        .type = CAT018_GICB_EXTRACTION,
        .has = {.gicb_number = true, .bds = true, .gicb_properties = true},
        .gicb_properties.priority = CAT018_DEFAULT_GICB_PRIORITY,
    };

    for (int option; (option = command_next_option(invocation, options)) != -1;)
        if (!take_option(invocation, option, &request, &plan))
            return EX_USAGE;

    bool is_unanswered = request.has.gicb_period &&
                         request.gicb_properties.destination == CAT018_REPLY_TO_SURVEILLANCE;
    if (is_unanswered && plan.responses > 0)
        return command_misuse(invocation, "--reply-to surveillance leaves nothing to --count");
    plan.interval_s = request.gicb_period_s;
    if (is_unanswered || request.gicb_properties.no_extraction)
        plan.interval_s = INFINITY;

    char **registers = user_take_operands(invocation, "registers", &request, &plan);
    if (!registers)
        return EX_USAGE;
    for (size_t i = 0; i < plan.request_count; i++)
        if (!text_to_bds(registers[i], &plan.requests[i].bds))
            return command_misuse(invocation, "a register is two hex digits, not '%s'",
                                  registers[i]);
    return user_run(invocation, &plan);
}

const struct command gicb_command = {
    .name = "gicb",
    .summary = "read an aircraft's registers, as a data link user of any station",
    .help = "Usage: modesctl gicb --connect LINK --station SAC/SIC --id SAC/SIC [OPTION...]\n"
            "                     ADDRESS REGISTER...\n"
            "\nExtracts each register once, or periodically until interrupted. Registers 10, 17,\n"
            "20, 30, 40, 50 and 60 are shown in engineering units too.\n"
            "\nOptions:\n"
            "  --period SECONDS     extract periodically; 0 is every scan\n"
            "  --count N            stop after N of each; without --period, one every scan\n"
            "  --until HH:MM:SS     the request's end time, in UTC\n"
            "  --priority N         0 to 31 (default 8)\n"
            "  --strict             keep strictly to the period (PC)\n"
            "  --asynchronous       also show extractions made for other reasons (AU)\n"
            "  --no-extraction      show only those (AU and NE), as for ACAS advisories\n"
            "  --reply-to LINE      datalink (default), surveillance or both (RD)\n" USER_WAIT_HELP
                USER_OPTIONS_HELP "\nExample:\n"
            "  modesctl gicb --connect tcp://127.0.0.1:8618 --station 20/1 --id 20/201 \\\n"
            "      3C6586 40 50\n",
    .run = run,
};
