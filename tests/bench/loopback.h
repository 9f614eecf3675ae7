/* What the benchmarks' programs share. Any failure ends the program. */
#ifndef TESTS_BENCH_LOOPBACK_H
#define TESTS_BENCH_LOOPBACK_H

#include <arpa/inet.h>
#include <err.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <time.h>

#define NODE(sic) (20 << 8 | (sic))

enum {
    STATION_ID = NODE(1),
    RECEIVE_BUFFER = 16 * 1024 * 1024,
};

static inline double seconds_on(clockid_t clock)
{
    struct timespec now;

    if (clock_gettime(clock, &now) != 0)
        err(EXIT_FAILURE, "clock_gettime");
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static inline struct sockaddr_in loopback_port(int port)
{
    return (struct sockaddr_in){AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}, {0}};
}

/* Bound to `own_port` and connected to `other_port`, each unless it is 0. */
static inline int loopback_socket(int type, int own_port, int other_port)
{
    const struct sockaddr_in own = loopback_port(own_port), other = loopback_port(other_port);
    const int fd = socket(AF_INET, type, 0), size = RECEIVE_BUFFER;

    if (fd < 0)
        err(EXIT_FAILURE, "socket");
    /* Only root may go beyond net.core.rmem_max. */
    if (type == SOCK_DGRAM && setsockopt(fd, SOL_SOCKET, SO_RCVBUFFORCE, &size, sizeof size) != 0)
        setsockopt(fd, SOL_SOCKET, SO_RCVBUF, &size, sizeof size);
    if (own_port && bind(fd, (const struct sockaddr *)&own, sizeof own) != 0)
        err(EXIT_FAILURE, "cannot bind port %d", own_port);
    if (other_port && connect(fd, (const struct sockaddr *)&other, sizeof other) != 0)
        err(EXIT_FAILURE, "cannot connect to port %d", other_port);
    return fd;
}

#endif
