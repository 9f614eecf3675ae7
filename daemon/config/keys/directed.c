#include "daemon/config/keys/directed.h"

#include "daemon/config/keys/formats.h"
#include "daemon/config/keys/links.h"
#include "protocol/directed/mode_names.h"
#include "protocol/directed/settings.h"

static bool read_mode(const char *text, struct spelling *spelling)
{
    uint32_t mode = directed_mode_from_name(text);

    if (!mode)
        return false;
    snprintf(spelling->text, sizeof spelling->text, "%s", directed_mode_names[__builtin_ctz(mode)]);
    spelling->number = mode;
    return true;
}

static const struct text_format mode_format = {
    "the name of a mode of I007/415, such as \"M3A\" or \"MC\"", read_mode};

/* clang-format off */
static const struct key client_keys[] = {
    {"id", KEY_TEXT,
     "This gives the SAC and SIC by which the client names itself.",
     .required = true, .format = &node_format, FIELD(struct directed_client_settings, id)},
    {.type = KEY_SPLICE, .keys = user_link_keys},
    {0},
};

#define MIP(name, type, text) #name, type, text, FIELD(struct directed_mip, name)
static const struct key mip_keys[] = {
    {MIP(number, KEY_INTEGER,
     "This sets the number by which a client asks for the pattern."),
     .required = true, .min = 0, .max = 255},
    {"modes", KEY_TEXT,
     "This lists the modes in which the sensor interrogates when a client asks for the pattern.",
     .required = true, .list = DIRECTED_MODE_BITS, .distinct = true, .format = &mode_format},
    {MIP(lockout_override, KEY_BOOLEAN,
     "This says whether the pattern's all-calls also ask aircraft that are locked out to answer."),
     .default_text = "false"},
    {MIP(reply_probability, KEY_INTEGER,
     "This makes an aircraft answer only some of the pattern's all-calls: all with 0, one in 2 "
     "with 1, and so on to one in 16 with 4."),
     .default_text = "0", .min = 0, .max = 4},
    {MIP(mode_4_code, KEY_INTEGER,
     "This chooses the Mode 4 code: code A with 0, code B with 1, and the sensor's own choice "
     "with 2."),
     .default_text = "2", .min = 0, .max = 2},
    {MIP(mode_5_format, KEY_INTEGER,
     "This chooses the format of the pattern's Mode 5 interrogations."),
     .default_text = "0", .min = 0, .max = 23},
    {0},
};

#define DIRECTED(name, type, text) #name, type, text, FIELD(struct directed_settings, name)
const struct key directed_keys[] = {
    {.type = KEY_SPLICE, .keys = listener_keys},
    {DIRECTED(max_per_scan, KEY_INTEGER,
     "This limits how many requests the station accepts within one scan period, from all clients "
     "together. Each client has an equal share of it, and at least one request. Requests with the "
     "priority flag have a quarter as much room again."),
     .default_text = "16", .min = 1, .max = 65536},
    {DIRECTED(lead_time_s, KEY_NUMBER,
     "This sets the least time between a request and its interrogation. If the beam passes the "
     "target sooner, the request waits for a later scan."),
     .default_text = "0", .min = 0, .max = 20},
    {DIRECTED(gate_nm, KEY_NUMBER,
     "This sets how far on each side of a requested position the station searches for the target."),
     .default_text = "2", .min = 0.1, .max = 20},
    {"clients", KEY_GROUP,
     "This lists the clients that may ask for interrogations.",
     .list = DIRECTED_MAX_CLIENTS, .distinct = true, .keys = client_keys},
    {"mips", KEY_GROUP,
     "This lists the mode interlace patterns (MIPs), which are sets of modes that a client can "
     "ask for by number.",
     .list = DIRECTED_MAX_MIPS, .distinct = true, .keys = mip_keys},
    {0},
};
/* clang-format on */

static bool read_mips(struct document *document, const struct value *list,
                      struct directed_settings *directed)
{
    struct directed_mip *mip = value_store_list(document, list, sizeof *mip);

    if (!mip)
        return false;
    directed->mips = mip;
    directed->mip_count = value_count(list);
    VALUE_FOREACH(item, list) {
        VALUE_FOREACH(mode, value_get(item, "modes"))
            mip->modes |= (uint32_t)mode->number;
        mip++;
    }
    return true;
}

bool directed_read(struct document *document, const struct value *group,
                   struct station_settings *station)
{
    struct directed_settings *directed = value_store_new(document, group, sizeof *directed);

    station->directed = directed;
    return directed && read_mips(document, value_get(group, "mips"), directed) &&
           VALUE_STORE_LIST(document, group, "clients", directed->clients, directed->client_count);
}
