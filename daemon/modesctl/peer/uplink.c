#include "daemon/modesctl/peer/uplink.h"

#include "codec/text.h"
#include "daemon/modesctl/peer/datalink_user.h"

#include <strings.h>

static const struct option options[] = {
    {"type", required_argument, NULL, 't'},
    {"priority", required_argument, NULL, 'r'},
    {"downlinks", required_argument, NULL, 'd'},
    USER_WAIT_OPTION,
    USER_LONG_OPTIONS,
    {0},
};

static const struct {
    const char *name;
    uint8_t usual_priority; /* as the standard recommends */
} types[] = {
    [CAT018_PACKET_SVC] = {"svc", 0},
    [CAT018_PACKET_MSP] = {"msp", 31},
    [CAT018_PACKET_ROUTE] = {"route", 15},
};

static bool take_type(const struct invocation *invocation, enum cat018_packet_type *type)
{
    for (*type = 0; *type < COUNT_OF(types); ++*type)
        if (strcasecmp(optarg, types[*type].name) == 0)
            return true;
    command_misuse(invocation, "--type takes svc, msp or route, not '%s'", optarg);
    return false;
}

static bool take_options(const struct invocation *invocation,
                         struct cat018_packet_properties *properties, struct user_plan *plan)
{
    bool has_priority = false, is_valid = true;
    int option;

    while (is_valid && (option = command_next_option(invocation, options)) != -1) {
        if (option == 't')
            is_valid = take_type(invocation, &properties->type);
        else if (option == 'r')
            is_valid = option_octet(invocation, "--priority", optarg, 31, &properties->priority);
        else if (option == 'd')
            is_valid = user_take_count(invocation, "--downlinks", &plan->downlinks);
        else
            is_valid = user_take_option(invocation, option, plan);
        has_priority |= option == 'r';
    }
    if (is_valid && !has_priority)
        properties->priority = types[properties->type].usual_priority;
    return is_valid;
}

static bool read_packet(const char *text, struct cat018_packet *packet)
{
    size_t size = 0;
    bool is_hex = text_to_hex(text, packet->octets, CAT018_MAX_PACKET, &size);

    packet->size = (uint8_t)size;
    return is_hex && size >= CAT018_MIN_PACKET;
}

static int run(const struct invocation *invocation)
{
    struct user_plan plan = USER_DEFAULT_PLAN;
    struct cat018_message request = {
        .type = CAT018_UPLINK_PACKET,
        .has = {.packet_number = true, .packet_properties = true, .packet = true},
    };

    if (!take_options(invocation, &request.packet_properties, &plan))
        return EX_USAGE;

    char **packets = user_take_operands(invocation, "packets", &request, &plan);
    if (!packets)
        return EX_USAGE;
    for (size_t i = 0; i < plan.request_count; i++)
        if (!read_packet(packets[i], &plan.requests[i].packet))
            return command_misuse(invocation, "packet %zu is not %d to %d octets in hex", i + 1,
                                  CAT018_MIN_PACKET, CAT018_MAX_PACKET);
    return user_run(invocation, &plan);
}

const struct command uplink_command = {
    .name = "uplink",
    .summary = "send packets to an aircraft, as a data link user of any station",
    .help = "Usage: modesctl uplink --connect LINK --station SAC/SIC --id SAC/SIC [OPTION...]\n"
            "                       ADDRESS PACKET...\n"
            "\nSends each packet, given in hex, and waits until it has been delivered.\n"
            "\nOptions:\n"
            "  --type TYPE          svc (default), msp or route\n"
            "  --priority N         0 to 31; it orders only SVC packets (default 0)\n"
            "  --downlinks N        also wait for N packets from the aircraft, as a gdlp "
            "user\n" USER_WAIT_HELP USER_OPTIONS_HELP "\nExample:\n"
            "  modesctl uplink --connect tcp://127.0.0.1:8618 --station 20/1 --id 20/200 \\\n"
            "      --type msp 3C6586 0102abcd\n",
    .run = run,
};
