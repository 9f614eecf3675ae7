#include "daemon/modesctl/peer/interrogate_options.h"

#include "codec/text.h"
#include "protocol/base/clock.h"
#include "protocol/directed/mode_names.h"
#include "protocol/geo/geodesy.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define MAX_RHO_NM 256.0
#define MAX_SPEED_KT 14399.0

enum {
    DEFAULT_TIMEOUT_S = 60, /* a full circle just missed, at the slowest scan */
    MAX_REQUEST_NUMBER = 32767,
    MAX_TRACK_NUMBER = 4095,
    WORD_SIZE = 32,
};

enum {
    OPTION_POSITION = 256,
    OPTION_VELOCITY,
    OPTION_TIME,
    OPTION_WINDOW,
    OPTION_TRACK,
    OPTION_ADDRESS,
    OPTION_BDS,
    OPTION_MODES,
    OPTION_OVERRIDE,
    OPTION_PROBABILITY,
    OPTION_MODE_4_CODE,
    OPTION_MODE_5_FORMAT,
    OPTION_MIP,
    OPTION_PRIORITY,
    OPTION_NUMBER,
    OPTION_JSON,
};

static const struct option long_options[] = {
    {"position", required_argument, NULL, OPTION_POSITION},
    {"velocity", required_argument, NULL, OPTION_VELOCITY},
    {"time", required_argument, NULL, OPTION_TIME},
    {"window", required_argument, NULL, OPTION_WINDOW},
    {"track", required_argument, NULL, OPTION_TRACK},
    {"address", required_argument, NULL, OPTION_ADDRESS},
    {"bds", required_argument, NULL, OPTION_BDS},
    {"modes", required_argument, NULL, OPTION_MODES},
    {"lockout-override", no_argument, NULL, OPTION_OVERRIDE},
    {"reply-probability", required_argument, NULL, OPTION_PROBABILITY},
    {"mode-4-code", required_argument, NULL, OPTION_MODE_4_CODE},
    {"mode-5-format", required_argument, NULL, OPTION_MODE_5_FORMAT},
    {"mip", required_argument, NULL, OPTION_MIP},
    {"priority", no_argument, NULL, OPTION_PRIORITY},
    {"number", required_argument, NULL, OPTION_NUMBER},
    {"json", no_argument, NULL, OPTION_JSON},
    CLIENT_LONG_OPTIONS,
    {0},
};

/* Copies the next word of a list with commas, and moves on; to NULL after the last. */
static void take_word(const char **list, char word[WORD_SIZE])
{
    size_t length = strcspn(*list, ",");

    snprintf(word, WORD_SIZE, "%.*s", length < WORD_SIZE ? (int)length : 0, *list);
    *list = (*list)[length] ? *list + length + 1 : NULL;
}

/* Reads exactly `count` numbers, each from 0 to its limit. */
static bool read_numbers(const struct invocation *invocation, const char *option, size_t count,
                         const double *limits, double *values)
{
    const char *list = optarg;
    char word[WORD_SIZE];
    size_t taken = 0;

    for (; list && taken < count; taken++) {
        take_word(&list, word);
        if (!option_number(invocation, option, word, 0, limits[taken], &values[taken]))
            return false;
    }
    if (list || taken < count)
        command_misuse(invocation, "%s takes %zu numbers, with commas between", option, count);
    return !list && taken == count;
}

/* I007/042 is given in the radar plane, since the height is not known. */
static bool read_position(const struct invocation *invocation, struct target_report *target)
{
    double values[2];

    if (!read_numbers(invocation, "--position", 2, (double[]){MAX_RHO_NM, 360}, values))
        return false;
    target->has.position = target->has.cartesian = true;
    target->position = (struct polar_position){values[0], values[1]};
    target->cartesian = (struct cartesian_position){values[0] * sin(to_radians(values[1])),
                                                    values[0] * cos(to_radians(values[1]))};
    return true;
}

static bool read_velocity(const struct invocation *invocation, struct target_report *target)
{
    double values[2];

    if (!read_numbers(invocation, "--velocity", 2, (double[]){MAX_SPEED_KT, 360}, values))
        return false;
    target->has.velocity = true;
    target->velocity = (struct polar_velocity){values[0] / KNOTS_PER_NM_S, values[1]};
    return true;
}

/* On the wire 360 degrees are 0, so a window that ends there stops one step short. */
static bool read_window(const struct invocation *invocation, struct cat007_message *request)
{
    static const double limits[] = {MAX_RHO_NM, MAX_RHO_NM, 360, 360};
    double values[COUNT_OF(limits)];

    if (!read_numbers(invocation, "--window", COUNT_OF(limits), limits, values))
        return false;
    request->has.window = true;
    request->window = (struct polar_window){values[0], values[1], values[2],
                                            fmin(values[3], 360 - 360.0 / 65536)};
    return true;
}

static bool read_track(const struct invocation *invocation, struct target_report *target)
{
    long long number = 0;

    target->has.track_number =
        option_integer(invocation, "--track", optarg, 0, MAX_TRACK_NUMBER, &number);
    target->track_number = (uint16_t)number;
    return target->has.track_number;
}

static bool read_number(const struct invocation *invocation, struct cat007_message *request)
{
    long long number = 0;
    bool valid = option_integer(invocation, "--number", optarg, 1, MAX_REQUEST_NUMBER, &number);

    request->request.number = (uint16_t)number;
    return valid;
}

static bool read_address(const struct invocation *invocation, struct target_report *target)
{
    target->has.address = text_to_address(optarg, &target->address);
    if (!target->has.address)
        command_misuse(invocation, "--address takes six hex digits, not '%s'", optarg);
    return target->has.address;
}

/* One register may also be written "4,0". */
static bool read_registers(const struct invocation *invocation, struct cat007_message *request)
{
    char word[WORD_SIZE];
    uint8_t bds;

    for (const char *list = optarg; list;) {
        if (text_to_bds(list, &bds)) {
            list = NULL;
        } else {
            take_word(&list, word);
            if (!text_to_bds(word, &bds)) {
                command_misuse(invocation, "--bds takes two hex digits, not '%s'", word);
                return false;
            }
        }
        if (request->bds_count == ASTERIX_MAX_REPEATS) {
            command_misuse(invocation, "--bds takes up to %d", ASTERIX_MAX_REPEATS);
            return false;
        }
        request->bds_codes[request->bds_count++] = bds;
    }
    request->has.bds_codes = true;
    return true;
}

static bool read_modes(const struct invocation *invocation, struct cat007_modes *modes)
{
    char word[WORD_SIZE];

    for (const char *list = optarg; list;) {
        take_word(&list, word);
        uint32_t mode = directed_mode_from_name(word);
        if (!mode) {
            command_misuse(invocation, "--modes knows no mode '%s'", word);
            return false;
        }
        modes->pattern |= mode;
    }
    return true;
}

/* The options that make up subfield 1 of I007/415. */
static bool read_pattern_option(const struct invocation *invocation, int option,
                                struct cat007_modes *modes)
{
    modes->has.pattern = true;
    switch (option) {
    case OPTION_MODES:
        return read_modes(invocation, modes);
    case OPTION_PROBABILITY:
        return option_octet(invocation, "--reply-probability", optarg, 4,
                            &modes->reply_probability);
    case OPTION_MODE_4_CODE:
        return option_octet(invocation, "--mode-4-code", optarg, 2, &modes->mode_4_code);
    case OPTION_MODE_5_FORMAT:
        return option_octet(invocation, "--mode-5-format", optarg, 23, &modes->mode_5_format);
    default:
        modes->lockout_override = true;
        return true;
    }
}

static bool read_option(const struct invocation *invocation, int option,
                        struct interrogate_options *options)
{
    struct cat007_message *request = &options->request;
    struct target_report *target = &request->target;

    switch (option) {
    case OPTION_POSITION:
        return read_position(invocation, target);
    case OPTION_VELOCITY:
        return read_velocity(invocation, target);
    case OPTION_TIME:
        target->has.time = true;
        return option_number(invocation, "--time", optarg, 0, SECONDS_PER_DAY,
                             &target->time_of_day_s);
    case OPTION_WINDOW:
        return read_window(invocation, request);
    case OPTION_TRACK:
        return read_track(invocation, target);
    case OPTION_ADDRESS:
        return read_address(invocation, target);
    case OPTION_BDS:
        return read_registers(invocation, request);
    case OPTION_MODES:
    case OPTION_OVERRIDE:
    case OPTION_PROBABILITY:
    case OPTION_MODE_4_CODE:
    case OPTION_MODE_5_FORMAT:
        return read_pattern_option(invocation, option, &request->modes);
    case OPTION_MIP:
        request->modes.has.mip_number = true;
        return option_octet(invocation, "--mip", optarg, UINT8_MAX, &request->modes.mip_number);
    case OPTION_PRIORITY:
        request->request.priority = true;
        return true;
    case OPTION_NUMBER:
        return read_number(invocation, request);
    case OPTION_JSON:
        options->json = true;
        return true;
    default:
        return client_take_option(invocation, option, &options->client);
    }
}

/* NULL, or what is wrong with the options taken together. */
static const char *conflict_in(const struct cat007_message *request)
{
    const struct target_report *target = &request->target;
    int aims = target->has.position + request->has.window + target->has.track_number;

    if (aims > 1)
        return "give only one of --position, --window and --track";
    if (request->has.bds_codes && !target->has.address)
        return "--bds needs --address";
    if (aims == 0 && !request->has.bds_codes)
        return "give --position, --window, --track, or --address with --bds";
    if (target->has.velocity && !target->has.position)
        return "--velocity needs --position";
    if (request->modes.has.pattern && request->modes.has.mip_number)
        return "--mip takes the place of --modes and its options";
    if (request->modes.has.pattern && !request->modes.pattern)
        return "an option of the modes needs --modes";
    return NULL;
}

static enum cat007_type type_of(const struct cat007_message *request)
{
    if (request->target.has.position)
        return CAT007_POSITION_REQUEST;
    if (request->has.window)
        return CAT007_WINDOW_REQUEST;
    return request->target.has.track_number ? CAT007_TRACK_REQUEST : CAT007_BDS_REQUEST;
}

bool interrogate_read_options(const struct invocation *invocation,
                              struct interrogate_options *options)
{
    struct cat007_message *request = &options->request;
    int option;

    /* The process id keeps commands that run at once from sharing a number. */
    *options = (struct interrogate_options){
        .client.timeout_s = DEFAULT_TIMEOUT_S,
        .request = {.has.request = true,
                    .request.number = (uint16_t)(1 + getpid() % MAX_REQUEST_NUMBER)},
    };
    while ((option = command_next_option(invocation, long_options)) != -1)
        if (!read_option(invocation, option, options))
            return false;
    if (optind < invocation->argc) {
        command_misuse(invocation, "unexpected argument '%s'", invocation->argv[optind]);
        return false;
    }

    const char *conflict = conflict_in(request);
    if (conflict) {
        command_misuse(invocation, "%s", conflict);
        return false;
    }

    request->source = options->client.id;
    request->destination = options->client.station;
    request->type = type_of(request);
    request->has.modes = request->modes.has.pattern || request->modes.has.mip_number;
    return client_check_options(invocation, &options->client);
}
