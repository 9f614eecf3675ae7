#include "daemon/modesctl/decode_progress.h"

#include "daemon/now.h"

#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#define DELAY_S 0.5
#define INTERVAL_S 0.2
#define MIB (1024.0 * 1024.0)

struct progress progress_start(int input, bool streams_to_stdout)
{
    struct stat file;

    return (struct progress){
        .wanted = isatty(STDERR_FILENO) && !(streams_to_stdout && isatty(STDOUT_FILENO)),
        .total = fstat(input, &file) == 0 && S_ISREG(file.st_mode) ? (uint64_t)file.st_size : 0,
        .next_s = monotonic_now().s + DELAY_S,
    };
}

void progress_update(struct progress *progress, uint64_t position)
{
    if (!progress->wanted || position == progress->position)
        return;
    progress->position = position;
    double now_s = monotonic_now().s;

    if (now_s < progress->next_s)
        return;
    progress->next_s = now_s + INTERVAL_S;
    progress->shown = true;
    if (progress->total >= position)
        fprintf(stderr, "\r%.1f of %.1f MiB, %.0f%%", (double)position / MIB,
                (double)progress->total / MIB, 100.0 * (double)position / (double)progress->total);
    else
        fprintf(stderr, "\r%.1f MiB", (double)position / MIB);
}

void progress_clear(struct progress *progress)
{
    if (progress->shown)
        fputs("\r\033[K", stderr);
    progress->shown = false;
}
