#include "daemon/config/keys/cluster.h"

#include "daemon/config/keys/formats.h"
#include "daemon/config/keys/links.h"
#include "daemon/config/keys/maps.h"
#include "daemon/config/keys/station.h"

#define LIMIT .default_text = "16384", .min = 1, .max = 1048576

/* clang-format off */
#define NODE(member) FIELD(struct cluster_node_settings, member)
static const struct key node_keys[] = {
    {"id", KEY_TEXT,
     "This gives the SAC and SIC by which the node names itself.",
     .required = true, .format = &node_format, NODE(id)},
    {.type = KEY_SPLICE, .keys = node_link_keys},
    {"controller", KEY_BOOLEAN,
     "This says whether the node is a cluster controller, which needs no site or map.",
     .default_text = "false", NODE(controller)},
    {"change_over", KEY_BOOLEAN,
     "This says whether the node supports the change-over messages, types 30 to 33. Set it to "
     "false for a station that lacks them.",
     .default_text = "true", NODE(change_over)},
    {"latitude", KEY_NUMBER,
     "This gives the latitude of the node's antenna, in degrees north. It is required if the "
     "node's map is given by ranges.",
     LATITUDE_RANGE},
    {"longitude", KEY_NUMBER,
     "This gives the longitude of the node's antenna, in degrees east. It is required if the "
     "node's map is given by ranges.",
     LONGITUDE_RANGE},
    {"height_m", KEY_NUMBER,
     "This gives the height of the node's antenna. It has no effect, since maps go by ground "
     "range.",
     HEIGHT_RANGE},
    {.type = KEY_SPLICE, .keys = coverage_keys},
    {0},
};

static const struct key state_node_keys[] = {
    {"id", KEY_TEXT,
     "This names the other member whose surveillance map this entry gives.",
     .required = true, .format = &node_format},
    {.type = KEY_SPLICE, .keys = coverage_keys},
    {0},
};

static const struct key state_keys[] = {
    {"number", KEY_INTEGER,
     "This sets the number by which the nodes name the state in their messages. State 0 is the "
     "one that the station section gives.",
     .required = true, .min = 1, .max = CLUSTER_MAX_STATES,
     FIELD(struct cluster_state_settings, number)},
    {"members", KEY_TEXT,
     "This lists the stations that work together in the state. A controller cannot be a member.",
     .required = true, .list = CLUSTER_MAX_NODES, .distinct = true, .format = &node_format},
    {.type = KEY_SPLICE, .keys = code_keys},
    {.type = KEY_SPLICE, .keys = coverage_keys},
    {"nodes", KEY_GROUP,
     "This lists the other members whose surveillance map in this state differs from the one in "
     "cluster.nodes.",
     .list = CLUSTER_MAX_NODES - 1, .distinct = true, .keys = state_node_keys},
    {0},
};

#define RULE(name, type, text) #name, type, text, FIELD(struct cluster_settings, name)
const struct key cluster_rule_keys[] = {
    {RULE(nim_period_s, KEY_NUMBER,
     "This sets the time between the network information messages (NIMs) that the node sends to "
     "each other node. The keys that end in periods count in this unit."),
     .default_text = "1", .min = 0.1, .max = 3600},
    {RULE(silence_periods, KEY_NUMBER,
     "This sets how long the node waits for a NIM from another node before it takes that node off "
     "its list of connected nodes. Raise it on a link that loses many messages."),
     .default_text = "3.5", .min = 1.5, .max = 100},
    {RULE(startup_periods, KEY_NUMBER,
     "This sets for how long after its start the node lists only itself in its NIMs."),
     .default_text = "2", .min = 0, .max = 100},
    {RULE(agreement_periods, KEY_NUMBER,
     "This sets how long the station waits for the nodes' lists to agree again before it stands "
     "alone."),
     .default_text = "3.5", .min = 1, .max = 100},
    {RULE(move_repeat_periods, KEY_INTEGER,
     "This sets how long a controller waits before it repeats a command to move to a state, once "
     "the station has acknowledged that command."),
     .default_text = "10", .min = 1, .max = 1000},
    {RULE(change_over_tries, KEY_INTEGER,
     "This sets how many times the station asks a member whether it still has an aircraft, if no "
     "answer comes."),
     .default_text = "3", .min = 1, .max = 100},
    {RULE(change_over_scans, KEY_INTEGER,
     "This sets the most scans that pass between two change-over checks that a member still has "
     "an aircraft in its map. Where the station must check by a track data request instead, the "
     "checks may be four times as far apart."),
     .default_text = "4", .min = 1, .max = 10000},
    {RULE(acquisition_scans, KEY_INTEGER,
     "This sets for how many scans the station offers a track to a neighbour before it counts the "
     "offer as expired."),
     .default_text = "10", .min = 1, .max = 1000},
    {RULE(acquisition_repeats, KEY_INTEGER,
     "This sets how many times the station sends the first record of an offer again, in case it "
     "is lost."),
     .default_text = "3", .min = 0, .max = 1000},
    {RULE(support_scans, KEY_INTEGER,
     "This sets for how many scans a neighbour's measurement keeps a track alive that the station "
     "itself is missing."),
     .default_text = "3", .min = 1, .max = 100},
    {RULE(support_s, KEY_NUMBER,
     "This sets the least time for which a neighbour's measurement keeps a track alive. It "
     "applies where it is longer than support_scans."),
     .default_text = "12", .min = 0, .max = 600},
    {RULE(stop_tries, KEY_INTEGER,
     "This sets how many times the station sends a track data stop that is not acknowledged. The "
     "tries are one NIM period apart."),
     .default_text = "3", .min = 1, .max = 100},
    {RULE(max_roll_calls, KEY_INTEGER,
     "This limits how many searches the station keeps open for aircraft that its neighbours have "
     "announced. Once they have this many roll-calls queued, each further search gets only one."),
     LIMIT},
    {RULE(max_stops, KEY_INTEGER,
     "This limits how many track data stops may wait for their acknowledgement. A further stop is "
     "sent only once."),
     LIMIT},
    {0},
};

const struct key cluster_keys[] = {
    {.type = KEY_SPLICE, .keys = listener_keys},
    {.type = KEY_SPLICE, .keys = cluster_rule_keys},
    {"nodes", KEY_GROUP,
     "This lists the other stations and the controllers of the cluster. Each station needs a "
     "surveillance map, from range_nm or maps, unless this node is a controller.",
     .list = CLUSTER_MAX_NODES - 1, .distinct = true, .keys = node_keys},
    {"states", KEY_GROUP,
     "This lists the states in which stations work together. In each, the station keeps its own "
     "code and maps, except for those that the state gives.",
     .list = CLUSTER_MAX_STATES, .distinct = true, .keys = state_keys},
    {0},
};
/* clang-format on */

struct cluster_reader {
    struct document *document;
    const struct value *station_group, *node_list;
    const struct station_settings *station;
    struct cluster_settings *cluster;
    bool has_controller;
};

const struct value *find_node_id(const struct value *list, double id)
{
    VALUE_FOREACH(item, list)
        if ((item->text ? item : item->first)->number == id)
            return item;
    return NULL;
}

static bool read_node(struct cluster_reader *reader, const struct value *group,
                      struct cluster_node_settings *node)
{
    if (node->id == reader->station->id)
        return value_fail(reader->document, value_get(group, "id"),
                          "is this station's own id; list only the other nodes");
    reader->has_controller |= node->controller;
    if (node->controller)
        return true;
    if (!maps_read_surveillance(reader->document, group, group, &node->surveillance))
        return false;
    /* Without its map, nothing would ever be handed to it. A controller hands nothing over. */
    return node->surveillance || reader->station->controller ||
           value_require(reader->document, group, "range_nm");
}

static bool read_nodes(struct cluster_reader *reader)
{
    struct cluster_node_settings *node =
        value_store_list(reader->document, reader->node_list, sizeof *node);

    if (!node)
        return false;
    reader->cluster->nodes = node;
    reader->cluster->node_count = value_count(reader->node_list);
    VALUE_FOREACH(group, reader->node_list)
        if (!read_node(reader, group, node++))
            return false;
    return true;
}

/* `own_maps` is the state's entry for this member, or NULL. */
static bool read_member(struct cluster_reader *reader, const struct value *id,
                        const struct value *own_maps, struct cluster_member_settings *member)
{
    const struct value *node = find_node_id(reader->node_list, id->number);

    member->id = (uint16_t)id->number;
    if (!node && member->id != reader->station->id)
        return value_fail(reader->document, id, "%s is neither this station nor in cluster.nodes",
                          id->text);
    if (node ? value_number(node, "controller") != 0 : reader->station->controller)
        return value_fail(reader->document, id, "%s is a controller%s, and members are stations",
                          id->text, node ? "" : " (it has no sensor)");
    if (own_maps && !node)
        return value_fail(reader->document, own_maps->first,
                          "is this station, whose maps stand in the state itself");
    return !own_maps ||
           maps_read_surveillance(reader->document, node, own_maps, &member->surveillance);
}

static bool read_members(struct cluster_reader *reader, const struct value *group,
                         struct cluster_state_settings *state)
{
    const struct value *ids = value_get(group, "members"), *nodes = value_get(group, "nodes");
    struct cluster_member_settings *member =
        document_alloc(reader->document, ids->count, sizeof *member);

    if (!member)
        return false;
    state->members = member;
    state->member_count = ids->count;
    VALUE_FOREACH(node, nodes)
        if (!find_node_id(ids, node->first->number))
            return value_fail(reader->document, node->first, "%s is not a member of this state",
                              node->first->text);
    VALUE_FOREACH(id, ids)
        if (!read_member(reader, id, find_node_id(nodes, id->number), member++))
            return false;
    return true;
}

bool state_members_differ(struct document *document, const struct value *group)
{
    const struct value *members = value_get(group, "members");

    for (const struct value *lower = group->parent->first; lower != group; lower = lower->next)
        if (values_equal(value_get(lower, "members"), members))
            return value_fail(document, members,
                              "duplicate: state %s on line %u has the same members, and there is "
                              "no controller to choose between them",
                              value_text(lower, "number"), lower->place.line);
    return true;
}

static bool read_state(struct cluster_reader *reader, const struct value *group,
                       struct cluster_state_settings *state)
{
    state->code = reader->station->code;
    state->gives_code = value_get(group, "ii_code") || value_get(group, "si_code");
    if (!read_members(reader, group, state) ||
        !(reader->has_controller || state_members_differ(reader->document, group)) ||
        !code_read(reader->document, group, &state->code))
        return false;
    if (reader->station->controller || !maps_given(group))
        return true;
    state->maps = reader->station->maps;
    return maps_replace(reader->document, reader->station_group, group, &state->maps);
}

static bool read_states(struct cluster_reader *reader, const struct value *list)
{
    struct cluster_state_settings *state = value_store_list(reader->document, list, sizeof *state);

    if (!state)
        return false;
    reader->cluster->states = state;
    reader->cluster->state_count = value_count(list);
    VALUE_FOREACH(group, list)
        if (!read_state(reader, group, state++))
            return false;
    return true;
}

bool cluster_read(struct document *document, const struct value *root,
                  struct station_settings *station)
{
    const struct value *group = value_get(root, "cluster");

    if (!group)
        return true;
    struct cluster_reader reader = {
        .document = document,
        .station_group = value_get(root, "station"),
        .node_list = value_get(group, "nodes"),
        .station = station,
        .cluster = document_alloc(document, 1, sizeof *reader.cluster),
        .has_controller = station->controller,
    };

    if (!reader.cluster)
        return false;
    station->cluster = reader.cluster;
    value_store_keys(group, cluster_rule_keys, reader.cluster);
    return read_nodes(&reader) && read_states(&reader, value_get(group, "states"));
}
