/* Where a sensor that only listens gets its ASTERIX: the keys that `radar` and `surface` share. */
#ifndef DAEMON_SENSORS_FEED_SETTINGS_H
#define DAEMON_SENSORS_FEED_SETTINGS_H

enum feed_tcp_role {
    FEED_TCP_AUTO,   /* "auto": listen, unless the address is another host's or is taken */
    FEED_TCP_LISTEN, /* "listen" */
    FEED_TCP_DIAL,   /* "dial" */
};

/* Exactly one of `input` and `recording` is set. What is left out is NULL. */
struct feed_settings {
    const char *input;           /* sensor.input: a link, such as "udp://127.0.0.1:8600" */
    const char *second_input;    /* sensor.second_input: the same feed again; only with `input` */
    const char *interface;       /* sensor.interface on which to join a multicast group */
    enum feed_tcp_role tcp_role; /* sensor.tcp_role */

    const char *recording; /* sensor.recording: a path */
    double speed;          /* sensor.speed of a replay */
};

#endif
