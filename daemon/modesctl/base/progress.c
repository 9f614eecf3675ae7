#include "daemon/modesctl/base/progress.h"

#include "daemon/base/now.h"

#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

#define DELAY_S 0.5
#define INTERVAL_S 0.2
#define FULL_BAR "########################"
#define BAR_WIDTH ((int)sizeof FULL_BAR - 1)

struct progress progress_start(bool is_line_free)
{
    return (struct progress){
        .wanted = is_line_free && isatty(STDERR_FILENO),
        .next_s = monotonic_now().s + DELAY_S,
    };
}

void progress_show(struct progress *progress, double share, const char *format, ...)
{
    va_list arguments;
    char text[64];

    if (!progress->wanted || monotonic_now().s < progress->next_s)
        return;
    progress->next_s = monotonic_now().s + INTERVAL_S;
    progress->shown = true;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (share >= 0 && share <= 1)
        fprintf(stderr, "\r[%-*.*s] %3d%%  %s\033[K", BAR_WIDTH, (int)(share * BAR_WIDTH), FULL_BAR,
                (int)(share * 100), text);
    else
        fprintf(stderr, "\r%s\033[K", text);
}

void progress_clear(struct progress *progress)
{
    if (progress->shown)
        fputs("\r\033[K", stderr);
    progress->shown = false;
}
