/* Keeps a trial's ledger of requests, and notes what fails and what is reached. */
#ifndef TESTS_REQUESTS_LEDGER_H
#define TESTS_REQUESTS_LEDGER_H

#include "codec/base.h"
#include "tests/requests/trial.h"

/* ASTERIX gives times in 1/128 s. */
#define WIRE_TIME_S (1.0 / 128)

#define FOR_EACH_ENTRY(each, trial)                \
    for (struct entry * (each) = (trial)->entries; \
         (each) < (trial)->entries + (trial)->entry_count; (each)++)

double trial_now_s(const struct trial *trial);
double trial_sector_s(const struct trial *trial);

/* The time on the sky's clock of a time of day in a message. */
double trial_time_s(const struct trial *trial, double time_of_day_s);

/* NULL for an address that no aircraft has. */
struct aircraft_truth *trial_aircraft(struct trial *trial, uint32_t address);

/* A new entry, or NULL if the ledger is full. */
struct entry *ledger_add(struct trial *trial, enum entry_kind kind, unsigned peer,
                         struct aircraft_truth *aircraft);

/* The entry that a message to `peer` names. Fails the trial and gives NULL if none awaits one. */
struct entry *ledger_addressee(struct trial *trial, enum entry_kind kind, unsigned peer,
                               unsigned number);

bool entry_is_open(const struct entry *entry);

/* A window with roll-calls alone sends nothing where there is no aircraft. */
bool directed_was_on_air(const struct directed_entry *directed);

/* The peer has gone, and its open requests with it. */
void ledger_drop_peer(struct trial *trial, unsigned peer);

/* A packet and a broadcast carry the number of their entry. */
void ledger_write_number(const struct entry *entry, uint8_t *octets);
struct entry *ledger_read_number(struct trial *trial, const uint8_t *octets);

void reach(struct trial *trial, enum event event);

/* Notes a failure unless `holds`. `entry` may be NULL. */
PRINTF_LIKE(5)
void expect(struct trial *trial, enum check check, const struct entry *entry, bool holds,
            const char *format, ...);

#endif
