/* The keys of what a station serves: data link, directed interrogation and its two outputs. */
#include "daemon/config/formats.h"
#include "daemon/config/keys.h"
#include "daemon/config/keys_links.h"
#include "protocol/datalink/settings.h"
#include "protocol/directed/settings.h"

static const char *const role_names[] = {
    [DATALINK_ROLE_GDLP] = "gdlp", [DATALINK_ROLE_LOCAL] = "local", NULL};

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
static const struct key user_keys[] = {
    {"id", KEY_TEXT, "The user's name on the wire.", .required = true, .format = &node_format,
     FIELD(struct datalink_user_settings, id)},
    {.type = KEY_SPLICE, .keys = user_link_keys},
    {"role", KEY_CHOICE, "A \"gdlp\" may change the flows, and is sent downlink packets.",
     .preset = "local", .choices = role_names, FIELD(struct datalink_user_settings, role)},
    {0},
};

#define DATALINK(name, type, about) #name, type, about, FIELD(struct datalink_settings, name)
const struct key datalink_keys[] = {
    {.type = KEY_SPLICE, .keys = listener_keys},
    {DATALINK(keep_alive_s, KEY_NUMBER, "Without sending, until a Keep_alive."),
     .preset = "5", .min = 0.1, .max = 3600},
    {DATALINK(t3_s, KEY_NUMBER, "Without receiving, until the association is aborted."),
     .preset = "15", .min = 0.1, .max = 86400},
    {DATALINK(delivery_s, KEY_NUMBER, "For an uplink packet to be delivered."),
     .preset = "60", .min = 0.1, .max = 86400},
    {DATALINK(max_gicbs, KEY_INTEGER, "One user's open GICB requests."),
     .preset = "65536", .min = 1, .max = 1000000},
    {DATALINK(max_gicbs_per_aircraft, KEY_INTEGER, "The same, for one aircraft."),
     .preset = "256", .min = 1, .max = 4096},
    {DATALINK(max_uplinks, KEY_INTEGER, "One user's waiting packets."),
     .preset = "16384", .min = 1, .max = 1000000},
    {DATALINK(max_uplinks_per_aircraft, KEY_INTEGER, "The same, for one aircraft."),
     .preset = "64", .min = 2, .max = 4096},
    {DATALINK(max_broadcasts, KEY_INTEGER, "One user's open broadcasts."),
     .preset = "64", .min = 1, .max = 1024},
    {DATALINK(max_held_downlinks, KEY_INTEGER, "Packets held behind one user's Data_XOFF."),
     .preset = "4096", .min = 1, .max = 1000000},
    {"users", KEY_GROUP, "Who may associate.", .list = DATALINK_MAX_USERS, .distinct = true,
     .keys = user_keys},
    {0},
};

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

const struct key surveillance_keys[] = {
    {.type = KEY_SPLICE, .keys = output_keys},
    {0},
};

static const struct key tower_keys[] = {
    {"latitude", KEY_NUMBER, "In degrees north.", .required = true, LATITUDE_RANGE,
     FIELD(struct position, latitude_deg)},
    {"longitude", KEY_NUMBER, "In degrees east.", .required = true, LONGITUDE_RANGE,
     FIELD(struct position, longitude_deg)},
    {"height_m", KEY_NUMBER, "In metres.", .preset = "0", HEIGHT_RANGE,
     FIELD(struct position, height_m)},
    {0},
};

const struct key surface_keys[] = {
    {"tower", KEY_GROUP, "The origin of CAT014 positions, sent and received. With a \"surface\" "
     "sensor a change needs a restart.", .required = true, .keys = tower_keys,
     FIELDS_IN(struct surface_settings, tower)},
    {.type = KEY_SPLICE, .keys = output_keys},
    {0},
};
/* clang-format on */

static bool read_datalink(struct document *document, const struct value *group,
                          struct station_settings *station)
{
    struct datalink_settings *datalink = value_store_new(document, group, sizeof *datalink);

    station->datalink = datalink;
    return datalink &&
           VALUE_STORE_LIST(document, group, "users", datalink->users, datalink->user_count);
}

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

static bool read_directed(struct document *document, const struct value *group,
                          struct station_settings *station)
{
    struct directed_settings *directed = value_store_new(document, group, sizeof *directed);

    station->directed = directed;
    return directed && read_mips(document, value_get(group, "mips"), directed) &&
           VALUE_STORE_LIST(document, group, "clients", directed->clients, directed->client_count);
}

static bool read_surface(struct document *document, const struct value *group,
                         struct station_settings *station)
{
    struct surface_settings *surface = value_store_new(document, group, sizeof *surface);

    if (!surface)
        return false;
    surface->publish = value_get(group, "outputs");
    station->surface = surface;
    return true;
}

static bool read_surveillance(struct document *document, const struct value *group,
                              struct station_settings *station)
{
    (void)document;
    station->surveillance = value_get(group, "outputs");
    return true;
}

bool services_read(struct document *document, const struct value *root, struct config *config)
{
    static const struct {
        const char *section;
        bool (*read)(struct document *, const struct value *, struct station_settings *);
    } services[] = {
        {"datalink", read_datalink},
        {"directed", read_directed},
        {"surveillance", read_surveillance},
        {"surface", read_surface},
    };

    for (size_t i = 0; i < COUNT_OF(services); i++) {
        const struct value *group = value_get(root, services[i].section);

        if (group && config->station.controller)
            return value_fail(document, group,
                              "needs a sensor section; without one this is a cluster controller");
        if (group && !services[i].read(document, group, &config->station))
            return false;
    }
    return true;
}
