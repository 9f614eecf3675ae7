/* The few things about a record, of any category, by which a feed is sorted, timed and filtered. */
#ifndef DAEMON_RECORDING_RECORD_FACTS_H
#define DAEMON_RECORDING_RECORD_FACTS_H

#include "codec/asterix.h"
#include "codec/target_report.h"
#include "codec/text.h"
#include "protocol/base/clock.h"

struct record_facts {
    uint8_t category;
    struct {
        bool source, time, azimuth, subject, period;
    } has;
    uint16_t source; /* SAC << 8 | SIC; in CAT014 the SIC alone */
    /* CAT014 does not give the whole time: it is the reading nearest to `clock`. */
    struct time_of_day time;
    bool is_report;     /* of a target, from a radar or a surface system */
    double azimuth_deg; /* where the antenna pointed at that time */
    uint32_t subject;   /* names the target or sector, which comes again once a scan; never 0 */
    double period_s;    /* as the radar states it */
    unsigned address_count;
    uint32_t addresses[ASTERIX_MAX_REPEATS + 1];
};

/*
 * Start each block with `has.source` false: a record without a source is taken to be from that of
 * the record before it, as some radars name it only once in a block.
 */
void record_facts(struct record_facts *facts, uint8_t category, const struct asterix_record *record,
                  struct time_of_day clock);

/* "20/4", or for CAT014 "4". */
const char *record_source_text(bool sic_only, uint16_t source, char text[NODE_TEXT_SIZE]);

#endif
