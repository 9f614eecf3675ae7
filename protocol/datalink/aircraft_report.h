/* Aircraft_report, and the coverage quality factor in it. */
#ifndef PROTOCOL_DATALINK_AIRCRAFT_REPORT_H
#define PROTOCOL_DATALINK_AIRCRAFT_REPORT_H

#include "protocol/datalink/state.h"

/* Each has the status, and the items that the user last selected for this aircraft. */
enum report_occasion {
    REPORT_ENTRY_OR_CHANGE, /* with COM and ECA */
    REPORT_ANSWER,          /* to Aircraft_command */
    REPORT_EXIT,
};

void aircraft_report_send(struct user *user, const struct aircraft *aircraft,
                          enum report_occasion occasion);

/* Says that no aircraft with this address is in the map. */
void aircraft_report_send_absent(struct user *user, uint32_t address);

/* Sends it to each associated user that has been told of the aircraft. `except` may be NULL. */
void aircraft_report_send_to_all(const struct aircraft *aircraft, enum report_occasion occasion,
                                 const struct user *except);

/* Starts to report every aircraft to a user that has just associated. */
void aircraft_report_announce_all(struct user *user);

/* Stops that, when the association has ended. */
void aircraft_report_stop_announcing(struct user *user);

struct track_items aircraft_report_items(const struct track *track);

/* Counts a detection or a miss towards the coverage quality factor. */
void aircraft_report_note_pass(struct aircraft *aircraft, bool detected);

#endif
