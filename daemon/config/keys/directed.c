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
    {"id", KEY_TEXT, "The client's name on the wire.", .required = true, .format = &node_format,
     FIELD(struct directed_client_settings, id)},
    {.type = KEY_SPLICE, .keys = user_link_keys},
    {0},
};

#define MIP(name, type, about) #name, type, about, FIELD(struct directed_mip, name)
static const struct key mip_keys[] = {
    {MIP(number, KEY_INTEGER, "What a client asks for."), .required = true, .min = 0, .max = 255},
    {"modes", KEY_TEXT, "What is then sent.", .required = true, .list = DIRECTED_MODE_BITS,
     .distinct = true, .format = &mode_format},
    {MIP(lockout_override, KEY_BOOLEAN, "Whether locked-out aircraft answer the all-call."),
     .preset = "false"},
    {MIP(reply_probability, KEY_INTEGER, "One all-call in 2 to this power is answered."),
     .preset = "0", .min = 0, .max = 4},
    {MIP(mode_4_code, KEY_INTEGER, "0 is code A, 1 code B, and 2 the sensor's choice."),
     .preset = "2", .min = 0, .max = 2},
    {MIP(mode_5_format, KEY_INTEGER, "The Mode 5 format."), .preset = "0", .min = 0, .max = 23},
    {0},
};

#define DIRECTED(name, type, about) #name, type, about, FIELD(struct directed_settings, name)
const struct key directed_keys[] = {
    {.type = KEY_SPLICE, .keys = listener_keys},
    {DIRECTED(max_per_scan, KEY_INTEGER, "Requests accepted within a scan, from all clients."),
     .preset = "16", .min = 1, .max = 65536},
    {DIRECTED(lead_time_s, KEY_NUMBER, "A request lets a beam pass go by that is nearer."),
     .preset = "0", .min = 0, .max = 20},
    {DIRECTED(gate_nm, KEY_NUMBER, "Searched on each side of a requested position."),
     .preset = "2", .min = 0.1, .max = 20},
    {"clients", KEY_GROUP, "Who may direct the station.", .list = DIRECTED_MAX_CLIENTS,
     .distinct = true, .keys = client_keys},
    {"mips", KEY_GROUP, "The mode interlace patterns.", .list = DIRECTED_MAX_MIPS,
     .distinct = true, .keys = mip_keys},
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
