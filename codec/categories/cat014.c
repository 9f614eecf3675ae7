/* The table of CAT014: the items of its UAP. The catalogue has six more, which have no FRN. */
#include "codec/categories/cat014.h"

#include "codec/categories/table_macros.h"

#include <math.h>

#define MESSAGE struct cat014_report

double cat014_time_near(double decoded_s, double clock_s)
{
    const double day_s = 86400, period_s = (1 << 24) / 1000.0;
    double nearest = decoded_s;

    for (int periods = 1; periods * period_s < day_s; periods++) {
        double time = decoded_s + periods * period_s;

        if (time < day_s &&
            fabs(remainder(time - clock_s, day_s)) < fabs(remainder(nearest - clock_s, day_s)))
            nearest = time;
    }
    return nearest;
}

/* clang-format off */

#define POSITION(x, y) SIGNED("X", 32, 17, WHOLE, x), SIGNED("Y", 16, 1, WHOLE, y)
#define ALTITUDE(member) FIELD(FIELD_SIGN_MAGNITUDE, "ALTITUDE", 13, 1, member, LSB(25, 0))
#define RECEIVER(name, bit) PART_FLAG(name, bit, receivers)

static const struct asterix_item i010 = {FIXED("010", 1, has.source, INTEGER("SIC", 8, 1, source)),
    .always_sent = true};

static const struct asterix_item i020 = {EXTENDED("020", has.descriptor,
    EXTENT(INTEGER("TYP", 8, 7, descriptor.type),
           FLAG("DFC", 6, descriptor.differential),
           FLAG("TST", 5, descriptor.test),
           FLAG("GBS", 4, descriptor.on_ground),
           FLAG("MLS", 3, descriptor.solved_in_3d),
           FLAG("CRP", 2, descriptor.corrupted)))};

static const struct asterix_item i045 = {FIXED("045", 4, has.position,
    POSITION(position.x_ft, position.y_ft))};

static const struct asterix_item i046 = {FIXED("046", 4, has.tracked_position,
    POSITION(tracked_position.x_ft, tracked_position.y_ft))};

static const struct asterix_item i070 = {FIXED("070", 2, has.mode_3a,
    REPLY_CODE("MODE3A", mode_3a))};

static const struct asterix_item i090 = {FIXED("090", 2, has.altitude,
    FLAG("R", 16, altitude.gnss),
    ALTITUDE(altitude.feet))};

static const struct asterix_item i092 = {FIXED("092", 2, has.tracked_altitude,
    ALTITUDE(tracked_altitude_ft))};

static const struct asterix_item i100 = {FIXED("100", 1, has.tracker,
    INTEGER("FRM", 8, 7, tracker.firmness),
    FLAG("MAN", 6, tracker.manoeuvring),
    FLAG("DOU", 5, tracker.doubtful),
    FLAG("CST", 4, tracker.coasted))};

static const struct asterix_item i140 = {FIXED("140", 3, has.time,
    FIELD(FIELD_MILLISECONDS, "TOD", 24, 1, time_of_day_s, WHOLE))};

static const struct asterix_item i161 = {FIXED("161", 2, has.track_number,
    INTEGER("TRN", 12, 1, track_number))};

static const struct asterix_item i190 = {FIXED("190", 2, has.receivers,
    RECEIVER("R16", 16), RECEIVER("R15", 15), RECEIVER("R14", 14), RECEIVER("R13", 13),
    RECEIVER("R12", 12), RECEIVER("R11", 11), RECEIVER("R10", 10), RECEIVER("R09", 9),
    RECEIVER("R08", 8), RECEIVER("R07", 7), RECEIVER("R06", 6), RECEIVER("R05", 5),
    RECEIVER("R04", 4), RECEIVER("R03", 3), RECEIVER("R02", 2), RECEIVER("R01", 1))};

static const struct asterix_item i220 = {FIXED("220", 3, has.address, ADDRESS(address))};

static const struct asterix_item i240 = {FIXED("240", 6, has.callsign, CALLSIGN(callsign))};

static const struct asterix_uap uap = UAP(
    &i010, &i140, &i020, &i045, &i070, &i090, &i190,
    &i220, &i240, &i100, &i046, &i161, &i092);

const struct asterix_category cat014 = {
    .number = 14,
    .uap = &uap,
    .mandatory = ITEMS(&i010), /* the others are sent "if available" */
    .message_size = sizeof(MESSAGE),
};

TYPED_FUNCTIONS(cat014, report)
