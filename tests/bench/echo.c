/* Usage: echo PORT. The yardstick for latency: a bare UDP echo, which blocks in recvfrom(). */
#include "tests/bench/loopback.h"

#include <stdio.h>

int main(int argc, char **argv)
{
    if (argc != 2)
        errx(EXIT_FAILURE, "usage: echo PORT");

    const int fd = loopback_socket(SOCK_DGRAM, atoi(argv[1]), 0);
    puts("ready");
    fflush(stdout);
    for (;;) {
        char octets[2048];
        struct sockaddr_in from;
        socklen_t from_size = sizeof from;
        ssize_t size = recvfrom(fd, octets, sizeof octets, 0, (struct sockaddr *)&from, &from_size);

        if (size < 0)
            err(EXIT_FAILURE, "recvfrom");
        sendto(fd, octets, (size_t)size, 0, (struct sockaddr *)&from, from_size);
    }
}
