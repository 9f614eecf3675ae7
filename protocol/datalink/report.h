/* Aircraft_report, and the coverage quality factor in it. */
#ifndef PROTOCOL_DATALINK_REPORT_H
#define PROTOCOL_DATALINK_REPORT_H

#include "protocol/datalink/datalink.h"

enum {
    CQF_METHOD = 1 /* the only one, in I018/013 */
};

/* Each has the status, and the items that the user last selected for this aircraft. */
enum report_occasion {
    REPORT_NEWS,   /* an entry or a change: with COM and ECA */
    REPORT_ANSWER, /* to Aircraft_command */
    REPORT_EXIT,
};

void report_send(struct user *user, const struct aircraft *aircraft, enum report_occasion occasion);

/* Says that no aircraft with this address is in the map. */
void report_send_absent(struct user *user, uint32_t address);

void cqf_note_pass(struct aircraft *aircraft, bool detected);

#endif
