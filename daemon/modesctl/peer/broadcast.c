#include "daemon/modesctl/peer/broadcast.h"

#include "codec/field.h"
#include "codec/text.h"
#include "daemon/modesctl/peer/datalink_user.h"

#include <ctype.h>

enum {
    SECTORS = 32,
    PREFIX_SIZE = 4,
    PREFIX_BITS = 27,
};

static const struct option options[] = {
    {"duration", required_argument, NULL, 'd'},
    {"sectors", required_argument, NULL, 's'},
    {"priority", required_argument, NULL, 'r'},
    {"power", required_argument, NULL, 'w'},
    {"prefix", required_argument, NULL, 'x'},
    USER_LONG_OPTIONS,
    {0},
};

/* Reads a sector's number and moves past it. Returns 0 if there is none. */
static unsigned read_sector(char **cursor)
{
    unsigned long number = isdigit((unsigned char)**cursor) ? strtoul(*cursor, cursor, 10) : 0;

    return number <= SECTORS ? (unsigned)number : 0;
}

/* Such as "3,9-12,31-2": a range runs clockwise, so it may span north. Returns 0 for a bad list. */
static uint32_t read_sectors(char *cursor)
{
    uint32_t sectors = 0;

    do {
        unsigned first = read_sector(&cursor), last = first;

        if (*cursor == '-') {
            cursor++;
            last = read_sector(&cursor);
        }
        if (!first || !last || (*cursor && *cursor != ','))
            return 0;
        for (unsigned step = 0; step <= (last + SECTORS - first) % SECTORS; step++)
            sectors |= UINT32_C(1) << (first - 1 + step) % SECTORS;
    } while (*cursor++);
    return sectors;
}

static bool take_sectors(const struct invocation *invocation, uint32_t *sectors)
{
    *sectors = read_sectors(optarg);
    if (!*sectors)
        command_misuse(invocation, "--sectors takes a list such as 3,9-12, from 1 to %d, not '%s'",
                       SECTORS, optarg);
    return *sectors != 0;
}

static bool read_exactly(const char *text, uint8_t *octets, size_t wanted)
{
    size_t size;

    return text_to_hex(text, octets, wanted, &size) && size == wanted;
}

static bool take_prefix(const struct invocation *invocation, uint32_t *prefix)
{
    uint8_t octets[PREFIX_SIZE];

    if (read_exactly(optarg, octets, sizeof octets)) {
        *prefix = (uint32_t)word_load(octets, sizeof octets);
        if (*prefix >> PREFIX_BITS == 0)
            return true;
    }
    command_misuse(invocation, "--prefix takes eight hex digits, up to 07ffffff, not '%s'", optarg);
    return false;
}

static bool take_option(const struct invocation *invocation, int option, struct user_plan *plan)
{
    struct cat018_broadcast_properties *properties = &plan->requests[0].broadcast_properties;

    switch (option) {
    case 'd':
        return option_octet(invocation, "--duration", optarg, UINT8_MAX, &properties->duration_s);
    case 's':
        return take_sectors(invocation, &properties->sectors);
    case 'r':
        return option_octet(invocation, "--priority", optarg, 15, &properties->priority);
    case 'w':
        return option_octet(invocation, "--power", optarg, 15, &properties->power);
    case 'x':
        return take_prefix(invocation, &plan->requests[0].broadcast_prefix);
    default:
        return user_take_option(invocation, option, plan);
    }
}

static int run(const struct invocation *invocation)
{
    struct user_plan plan = USER_DEFAULT_PLAN;
    struct cat018_message *request = &plan.requests[plan.request_count++];

    *request = (struct cat018_message){
        .type = CAT018_UPLINK_BROADCAST,
        .has = {.broadcast_number = true,
                .broadcast_properties = true,
                .broadcast_prefix = true,
                .broadcast = true},
        .broadcast_properties = {.priority = 8, .power = 15, .sectors = UINT32_MAX},
    };
    for (int option; (option = command_next_option(invocation, options)) != -1;)
        if (!take_option(invocation, option, &plan))
            return EX_USAGE;
    if (optind != invocation->argc - 1 ||
        !read_exactly(invocation->argv[optind], request->broadcast, sizeof request->broadcast))
        return command_misuse(invocation, "give one message, of 14 hex digits");
    plan.interval_s = request->broadcast_properties.duration_s;
    return user_run(invocation, &plan);
}

const struct command broadcast_command = {
    .name = "broadcast",
    .summary = "send an uplink broadcast, as a data link user of any station",
    .help = "Usage: modesctl broadcast --connect LINK --station SAC/SIC --id SAC/SIC [OPTION...]\n"
            "                          MESSAGE\n"
            "\nBroadcasts a message of 14 hex digits, and waits until the broadcast is over.\n"
            "\nOptions:\n"
            "  --duration SECONDS   0 to 255; modesd takes 0, the default, as one scan\n"
            "  --sectors LIST       such as 3,9-12,31-2, of 32 clockwise from north (default all)\n"
            "  --priority N         0 to 15 (default 8)\n"
            "  --power N            0 to 15 (default 15)\n"
            "  --prefix HEX         the interrogation's first 32 bits, with UF left 0 (default "
            "0)\n" USER_OPTIONS_HELP "\nExample:\n"
            "  modesctl broadcast --connect tcp://127.0.0.1:8618 --station 20/1 --id 20/201 \\\n"
            "      --duration 10 --sectors 1-8 01020304050607\n",
    .run = run,
};
