#include "daemon/recording/record_facts.h"

#include "codec/categories/cat007.h"
#include "codec/categories/cat014.h"
#include "codec/categories/cat017.h"
#include "codec/categories/cat018.h"
#include "codec/categories/cat034.h"
#include "codec/categories/cat048.h"

#include <stdio.h>
#include <string.h>

/* The top octet of a subject. */
enum subject_kind {
    SUBJECT_TRACK_NUMBER = 1 << 24,
    SUBJECT_ADDRESS = 2 << 24,
    SUBJECT_CODE = 3 << 24,
    SUBJECT_SECTOR = 4 << 24,
    SUBJECT_NORTH = 5 << 24,
};

static void set_source(struct record_facts *facts, bool present, uint16_t source)
{
    if (present) {
        facts->has.source = true;
        facts->source = source;
    }
}

static void set_time(struct record_facts *facts, bool present, double time_of_day_s)
{
    facts->has.time = present;
    facts->time = time_of_day_from(time_of_day_s);
}

/* The last call that has something decides. */
static void set_subject(struct record_facts *facts, bool present, enum subject_kind kind,
                        uint32_t value)
{
    if (present) {
        facts->has.subject = true;
        facts->subject = kind | value;
    }
}

static void add_addresses(struct record_facts *facts, const uint32_t *addresses, unsigned count)
{
    memcpy(facts->addresses + facts->address_count, addresses, count * sizeof *addresses);
    facts->address_count += count;
}

static void from_cat007(struct record_facts *facts, const struct asterix_record *record)
{
    struct cat007_message message;

    cat007_decode(record, &message);
    set_source(facts, message.has.source, message.source);
    set_time(facts, message.target.has.time, message.target.time_of_day_s);
    add_addresses(facts, &message.target.address, message.target.has.address);
}

static void from_cat014(struct record_facts *facts, const struct asterix_record *record,
                        struct time_of_day clock)
{
    struct cat014_report report;

    cat014_decode(record, &report);
    facts->is_report = true;
    set_source(facts, report.has.source, report.source);
    set_time(facts, report.has.time, cat014_time_near(report.time_of_day_s, clock.s));
    set_subject(facts, report.has.mode_3a, SUBJECT_CODE, report.mode_3a.code);
    set_subject(facts, report.has.track_number, SUBJECT_TRACK_NUMBER, report.track_number);
    set_subject(facts, report.has.address, SUBJECT_ADDRESS, report.address);
    add_addresses(facts, &report.address, report.has.address);
}

static void from_cat017(struct record_facts *facts, const struct asterix_record *record)
{
    struct cat017_message message;

    cat017_decode(record, &message);
    set_source(facts, message.has.source, message.source);
    set_time(facts, message.has.time, message.time_of_day_s);
    add_addresses(facts, &message.address, message.has.address);
    add_addresses(facts, message.addresses, message.address_count);
}

static void from_cat018(struct record_facts *facts, const struct asterix_record *record)
{
    struct cat018_message message;

    cat018_decode(record, &message);
    set_source(facts, message.has.source, message.source);
    set_time(facts, message.has.time, message.time_of_day_s);
    add_addresses(facts, &message.address, message.has.address);
    add_addresses(facts, message.addresses, message.address_count);
}

static void from_cat034(struct record_facts *facts, const struct asterix_record *record)
{
    struct cat034_message message;

    cat034_decode(record, &message);
    set_source(facts, message.has.source, message.source);
    set_time(facts, message.has.time, message.time_of_day_s);
    facts->has.period = message.has.rotation_period;
    facts->period_s = message.rotation_period_s;

    bool north = message.type == CAT034_NORTH_MARKER;
    bool sector = message.type == CAT034_SECTOR_CROSSING && message.has.sector;

    facts->has.azimuth = north || sector;
    facts->azimuth_deg = sector ? message.sector_deg : 0;
    set_subject(facts, north, SUBJECT_NORTH, 0);
    set_subject(facts, sector, SUBJECT_SECTOR, (uint32_t)message.sector_deg);
}

static void from_cat048(struct record_facts *facts, const struct asterix_record *record)
{
    struct cat048_report report;
    const struct target_report *target = &report.target;

    cat048_decode(record, &report);
    facts->is_report = true;
    set_source(facts, report.has.source, report.source);
    set_time(facts, target->has.time, target->time_of_day_s);
    add_addresses(facts, &target->address, target->has.address);
    if (!target->has.position ||
        (target->has.descriptor && target->descriptor.type == DETECTION_NONE))
        return;
    facts->has.azimuth = true;
    facts->azimuth_deg = target->position.theta_deg;
    set_subject(facts, target->has.mode_3a, SUBJECT_CODE, target->mode_3a.code);
    set_subject(facts, target->has.track_number, SUBJECT_TRACK_NUMBER, target->track_number);
    set_subject(facts, target->has.address, SUBJECT_ADDRESS, target->address);
}

void record_facts(struct record_facts *facts, uint8_t category, const struct asterix_record *record,
                  struct time_of_day clock)
{
    facts->category = category;
    facts->has.time = facts->has.azimuth = facts->has.subject = facts->has.period = false;
    facts->is_report = false;
    facts->address_count = 0;

    switch (category) {
    case 7:
        from_cat007(facts, record);
        break;
    case 14:
        from_cat014(facts, record, clock);
        break;
    case 17:
        from_cat017(facts, record);
        break;
    case 18:
        from_cat018(facts, record);
        break;
    case 34:
        from_cat034(facts, record);
        break;
    case 48:
        from_cat048(facts, record);
        break;
    default:
        break;
    }
}

const char *record_source_text(bool sic_only, uint16_t source, char text[NODE_TEXT_SIZE])
{
    if (!sic_only)
        return text_from_node(source, text);
    snprintf(text, NODE_TEXT_SIZE, "%u", source);
    return text;
}
