/* The settings of directed interrogation. */
#ifndef PROTOCOL_DIRECTED_SETTINGS_H
#define PROTOCOL_DIRECTED_SETTINGS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    DIRECTED_MAX_CLIENTS = 256,
    DIRECTED_MAX_MIPS = 256,
};

struct directed_client_settings {
    uint16_t id; /* each client's differs */
};

/* A mode interlace pattern that a client may ask for by its number. */
struct directed_mip {
    uint8_t number; /* each entry's differs */
    uint32_t modes; /* one or more bits of I007/415 */
    bool lockout_override;
    uint8_t reply_probability; /* MS PROB: one all-call in 2^n is answered */
    uint8_t mode_4_code;       /* M4CS */
    uint8_t mode_5_format;
};

struct directed_settings {
    const struct directed_client_settings *clients;
    size_t client_count;
    const struct directed_mip *mips;
    size_t mip_count;

    unsigned max_per_scan; /* accepted from all clients; PRI has some more */
    double lead_time_s;    /* a nearer beam pass is let go by */
    double gate_nm;        /* searched on each side of a requested position */
};

#define DIRECTED_DEFAULT_SETTINGS ((struct directed_settings){.max_per_scan = 16, .gate_nm = 2})

#endif
