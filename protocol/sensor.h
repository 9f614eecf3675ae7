/*
 * The interface between the station and its sensor. The built-in sensors use it, and so does a
 * vendor's driver: a shared object that defines `modesd_sensor_driver`.
 *
 * A sensor reports detections, misses and antenna progress as events. One that interrogates also
 * takes jobs, which the station hands over just ahead of the beam and within the sensor's budget.
 * One that only listens takes none: the station serves requests from its next reports.
 *
 * The rules:
 *  1. Every function of the driver is called on the daemon's one thread, and must not block.
 *  2. `emit` is called only from `on_timer` and `on_ready`. Anywhere else, and from any other
 *     thread, use `post`. The station may call the driver's functions from inside `emit`.
 *     `set_timer` and `watch` are called only on the daemon's thread.
 *  3. A rotating sensor reports each sector as the beam enters it, after the reports of the
 *     sector before. A sensor that interrogates must rotate.
 *  4. A job is tried once, at the beam's next pass over its aim, and ends with exactly one outcome,
 *     unless it is withdrawn. A target's routine report comes before the replies and outcomes of
 *     the same pass, and a job's replies come before its outcome.
 *  5. Uplinks to one target are sent in the order submitted. Once one has failed, the others of
 *     that pass end as not tried.
 *  6. After `close` has returned, no thread of the driver uses the host.
 *  7. Capabilities agree with each other, and events hold possible values. A rotating sensor
 *     gives at most one routine report for each target and pass.
 *  8. `close` gives back the descriptors that the sensor took, and `open` then works again.
 *
 * Pointers in events and jobs are valid only during the call that passes them.
 */
#ifndef MODESD_SENSOR_H
#define MODESD_SENSOR_H

#include "codec/target_report.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define SENSOR_INTERFACE_VERSION 1

#ifdef __GNUC__
#define SENSOR_ANONYMOUS __extension__ /* C11 has these members, and ISO C++ does not */
#define SENSOR_EXPORTED __attribute__((visibility("default")))
#else
#define SENSOR_ANONYMOUS
#define SENSOR_EXPORTED
#endif

enum {
    SENSOR_SECTORS = 32,     /* equal, numbered from 0, clockwise from north */
    SENSOR_TIMERS = 8,       /* that a driver may have, numbered from 0 */
    SENSOR_PACKET_MAX = 160, /* octets */
};

/* Interrogation modes, numbered as the bits of I007/415. Those of Modes 4 and 5 have no name. */
enum sensor_mode {
    SENSOR_MODE_1 = 1 << 0,
    SENSOR_MODE_2 = 1 << 1,
    SENSOR_MODE_3A = 1 << 2,
    SENSOR_MODE_C = 1 << 5,
    SENSOR_MODE_3A_S = 1 << 7, /* intermode: a Mode S transponder answers as to an all-call */
    SENSOR_MODE_C_S = 1 << 8,
    SENSOR_MODE_3A_ONLY = 1 << 9, /* intermode: a Mode S transponder does not answer */
    SENSOR_MODE_C_ONLY = 1 << 10,
    SENSOR_MODE_S_ALL_CALL = 1 << 16,
    SENSOR_MODE_COMBINED_3A = 1 << 17, /* an all-call, then Mode 3/A */
    SENSOR_MODE_COMBINED_C = 1 << 18,
    SENSOR_MODE_ROLL_CALL_C = 1 << 19, /* UF4 */
    SENSOR_MODE_ROLL_CALL_A = 1 << 20, /* UF5 */
};

/* What a sensor can do. The station refuses, in each protocol's terms, what it cannot. */
struct sensor_capabilities {
    bool interrogates; /* takes jobs; otherwise it only listens */
    bool rotates;
    bool simulated;
    bool packets;    /* uplink and downlink jobs */
    bool broadcasts; /* broadcast jobs */
    uint32_t modes;  /* that a directed request may ask for */
    uint32_t usual_modes;
    double scan_period_s; /* or, without an antenna, the usual time between a target's reports */
    /* Interrogations that are left over after routine surveillance: */
    unsigned sector_budget; /* in one sector */
    unsigned target_budget; /* for one target's data link in one pass */
};

/* A coverage map. It does not change, and any thread may pass it to the host's `covers`. */
struct sensor_map;

/* The code and maps in force. The maps are valid until the next `set_state` has returned. */
struct sensor_state {
    bool si; /* an SI code, not an II code */
    uint8_t code;
    const struct sensor_map *surveillance; /* report only what is in here */
    const struct sensor_map *lockout;      /* lock out only what is in here */
};

/* ---- Jobs ---- */

enum sensor_job_kind {
    SENSOR_JOB_ACQUIRE,     /* roll-call an address at a position; track it if it answers */
    SENSOR_JOB_READ,        /* extract a register (GICB) */
    SENSOR_JOB_UPLINK,      /* deliver a packet by Comm-A or ELM */
    SENSOR_JOB_DOWNLINK,    /* extract the oldest packet that the aircraft has waiting */
    SENSOR_JOB_BROADCAST,   /* send an uplink broadcast throughout `sector` */
    SENSOR_JOB_INTERROGATE, /* a directed interrogation, of one target or of a window */
};

struct sensor_target {
    uint32_t key; /* from the sensor's reports; 0 if it has none */
    bool has_address;
    uint32_t address;
    struct polar_position position; /* predicted for the pass */
};

struct sensor_packet {
    uint8_t size;
    uint8_t octets[SENSOR_PACKET_MAX];
};

struct sensor_interrogation {
    uint32_t modes;
    bool lockout_override;
    uint8_t reply_probability; /* MS PROB: an all-call is answered one time in 2 to this power */
    uint8_t mode_4_code, mode_5_format;
    uint8_t repeats; /* times to send each mode that is not a roll-call */
    /*
     * Without a window, only the job's target is reported. With one, there is a job for each
     * sector that it touches, which covers the part in `sector`; a target with an address then
     * narrows it to that aircraft.
     */
    bool has_window;
    struct polar_window window; /* its edges belong to it */
    /* Read once each, and added to the routine report of this pass too. */
    uint8_t register_count;
    const uint8_t *registers;
};

struct sensor_job {
    uint64_t id; /* never 0, never used again */
    enum sensor_job_kind kind;
    unsigned sector;
    struct sensor_target target;
    SENSOR_ANONYMOUS union {
        struct {
            uint8_t bds;
            bool publish; /* add it to the routine report of this pass too */
        } read;
        const struct sensor_packet *uplink;
        struct {
            uint32_t prefix;
            uint8_t message[MODE_S_REGISTER_SIZE];
            uint8_t power; /* 0 to 15 */
        } broadcast;
        struct sensor_interrogation interrogation;
    };
};

enum sensor_result {
    SENSOR_DONE,
    SENSOR_NO_REPLY,  /* tried, and surely without effect: it is safe to try again */
    SENSOR_NOT_TRIED, /* nothing was sent */
    SENSOR_UNKNOWN,   /* it may have had its effect, so it is not tried again */
};

/* Interrogations sent for a directed job, as I007/450 counts them. */
struct sensor_tally {
    unsigned mode_4, mode_5, all_calls, mark_x, roll_calls;
    uint8_t lockout; /* LO: 0 none, 1 used, 2 overridden */
};

/* A directed job that was sent is done, whether or not anyone answered. */
struct sensor_outcome {
    uint64_t job;
    enum sensor_result result;
    double time_of_day_s;
    SENSOR_ANONYMOUS union {
        uint8_t data[MODE_S_REGISTER_SIZE]; /* of a read */
        struct {
            struct sensor_packet packet;
            bool invalid_lv;
        } downlink;
        struct sensor_tally tally;
    };
};

/* ---- Events ---- */

struct sensor_report {
    /*
     * The report as CAT048 would carry it; TYP 0 is a miss. A detection needs its polar position.
     * The station works out the time, velocity and track items where they are absent, and keeps a
     * given track number if it is free. A downlink broadcast is a register with BDS 00.
     */
    struct target_report target;
    uint32_t key;       /* the sensor's own name for the target while it tracks it; 0 if none */
    bool identity_read; /* the identification was extracted in this pass */
    bool has_ca;
    uint8_t ca;                /* from the all-call reply */
    uint8_t downlinks_waiting; /* packets that the aircraft has announced */
};

/* What a surface system says of a report, as in CAT014, and CAT048 has no place for. */
struct sensor_surface_details {
    struct {
        bool descriptor, firmness, receivers;
    } has;
    uint8_t type;                                          /* TYP of I014/020: 0 to 3 */
    bool differential, on_ground, solved_in_3d, corrupted; /* its DFC, GBS, MLS and CRP */
    uint8_t firmness;                                      /* FRM of I014/100: 0 ends the track */
    uint16_t receivers;                                    /* I014/190 */
};

enum sensor_event_kind {
    SENSOR_EVENT_REPORT,  /* routine: at most one for each target and scan */
    SENSOR_EVENT_REPLY,   /* a target's answer to the directed job `job` */
    SENSOR_EVENT_OUTCOME, /* a job has ended */
    SENSOR_EVENT_SECTOR,  /* the beam has entered a sector */
    SENSOR_EVENT_CLOCK,   /* the sensor's time is not the host's, as in a replay */
    SENSOR_EVENT_FAILED,  /* the sensor is closed, and opened again later; its jobs are void */
    SENSOR_EVENT_HORIZON, /* a replay lets the clock run so far and no further */
    SENSOR_EVENT_PERIOD,  /* a sensor without sectors has measured its scan period */
    SENSOR_EVENT_SURFACE, /* optional: the details of the routine report that is the next event */
};

struct sensor_event {
    enum sensor_event_kind kind;
    SENSOR_ANONYMOUS union {
        SENSOR_ANONYMOUS struct {
            const struct sensor_report *report;
            uint64_t job;
        };
        const struct sensor_outcome *outcome;
        struct {
            unsigned number;
            double time_of_day_s;
            double scan_period_s; /* as now measured; 0 if unchanged */
            bool unheard;         /* only extrapolated: no sign that the sensor is alive */
        } sector;
        struct {
            double time_of_day_s; /* now */
            double speed;         /* the sensor's seconds for each real one */
        } clock;
        const char *failure; /* the cause, in words */
        double horizon_s;    /* the sensor's seconds after its last clock event, or INFINITY */
        double scan_period_s;
        struct sensor_surface_details surface;
    };
};

/* ---- The host ---- */

enum sensor_watch {
    SENSOR_READABLE = 1,
    SENSOR_WRITABLE = 2,
};

/* The priorities of syslog. */
enum sensor_log_level {
    SENSOR_LOG_ERROR = 3,
    SENSOR_LOG_WARNING = 4,
    SENSOR_LOG_INFO = 6,
    SENSOR_LOG_DEBUG = 7,
};

struct sensor_time {
    double monotonic_s;
    double time_of_day_s; /* the host's UTC */
};

/* What the daemon does for a driver. Only `post`, `now`, `covers` and `log` suit any thread. */
struct sensor_host {
    void (*emit)(struct sensor_host *host, const struct sensor_event *event);
    /* Copies the event, to be handled in its turn. False if too many are waiting. */
    bool (*post)(struct sensor_host *host, const struct sensor_event *event);
    struct sensor_time (*now)(struct sensor_host *host);
    /* Calls `on_timer` once, at `monotonic_s`, in place of an earlier setting. INFINITY stops. */
    void (*set_timer)(struct sensor_host *host, unsigned timer, double monotonic_s);
    /* Calls `on_ready` while `fd` is ready for `events`. Pass 0 before closing it. */
    bool (*watch)(struct sensor_host *host, int fd, unsigned events);
    bool (*covers)(const struct sensor_map *map, double latitude_deg, double longitude_deg,
                   double height_m);
    void (*log)(struct sensor_host *host, enum sensor_log_level level, const char *text);
};

/* A value from the config's `options`. Groups and lists are flattened: "port", "beams.0.gain". */
struct sensor_option {
    const char *name;
    const char *value; /* a number in decimal, "true", "false", or the string */
};

/* Valid until `close`. */
struct sensor_setup {
    uint8_t sac, sic;
    double latitude_deg, longitude_deg, height_m;
    const struct sensor_option *options;
    size_t option_count;
    const void *built_in; /* a built-in sensor's settings; NULL for a plug-in */
};

/* ---- The driver ---- */

/* Functions that a sensor has no use for may be NULL, except `open` and `close`. */
struct sensor_driver {
    unsigned interface_version; /* SENSOR_INTERFACE_VERSION; first in every version */
    const char *name;

    /* Returns the sensor and fills in `capabilities`, or returns NULL and fills in `error`. */
    void *(*open)(struct sensor_host *host, const struct sensor_setup *setup,
                  struct sensor_capabilities *capabilities, char *error, size_t error_size);
    void (*close)(void *sensor);
    void (*on_timer)(void *sensor, unsigned timer);
    void (*on_ready)(void *sensor, int fd, unsigned events);

    /* Called after `open`, before any event is handled, and then on each change. */
    void (*set_state)(void *sensor, const struct sensor_state *state);
    /* Returns false if there is no room; the job then has no outcome. */
    bool (*submit)(void *sensor, const struct sensor_job *job);
    /* Returns true if the job will be neither tried nor answered, and false if it is too late. */
    bool (*withdraw)(void *sensor, uint64_t job);
    /* The station has ended this target's track. Until then, keep roll-calling it over misses. */
    void (*release)(void *sensor, uint32_t key);
};

/* The one symbol that a plug-in exports. */
SENSOR_EXPORTED extern const struct sensor_driver modesd_sensor_driver;

#ifdef __cplusplus
}
#endif

#endif
