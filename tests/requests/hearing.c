#include "tests/requests/hearing.h"

#include "tests/requests/datalink_checks.h"
#include "tests/requests/directed_checks.h"
#include "tests/requests/ledger.h"

#include <string.h>

static void keep_in_clog(struct clog *clog, const struct sent *sent)
{
    struct cat018_message message;

    rig_decode(sent, &message);
    if (message.type == CAT018_DOWNLINK_PACKET)
        memcpy(clog->blocks[clog->block_count++], sent->block, sent->size);
}

void hear_station(struct trial *trial)
{
    for (const struct sent *sent; (sent = rig_take(trial->rig));) {
        unsigned peer = sent->peer - FIRST_PEER_ID;

        if (sent->is_output || !route_equal(&sent->route, &trial->peers[peer].route))
            continue;
        if (peer == GDLP && trial->clog.until_s > 0)
            keep_in_clog(&trial->clog, sent);
        if (!trial->peers[peer].is_connected)
            continue;
        if (sent->protocol == PROTOCOL_DATALINK) {
            struct cat018_message message;

            rig_decode(sent, &message);
            check_datalink_message(trial, peer, &message);
        } else {
            struct cat007_message message;

            rig_decode(sent, &message);
            check_directed_message(trial, peer, &message);
        }
    }
}
