#include "daemon/links/capture_files.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#define PREFIX "modesd-"

int capture_files_prepare(const char *directory)
{
    char path[PATH_MAX];

    if (snprintf(path, sizeof path, "%s/", directory) >= (int)sizeof path)
        return ENAMETOOLONG;
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (access(path, F_OK) != 0 && mkdir(path, 0750) != 0 && errno != EEXIST)
            return errno;
        *slash = '/';
    }
    return access(path, W_OK | X_OK) == 0 ? 0 : errno;
}

static int is_ours(const struct dirent *entry)
{
    return fnmatch(PREFIX "[0-9]*-[0-9]*T[0-9]*Z.pcap", entry->d_name, 0) == 0;
}

static unsigned long long number_of(const struct dirent *entry)
{
    return strtoull(entry->d_name + strlen(PREFIX), NULL, 10);
}

static int newest_first(const struct dirent **a, const struct dirent **b)
{
    return (number_of(*a) < number_of(*b)) - (number_of(*a) > number_of(*b));
}

/* Returns the highest number in use, or 0. */
static unsigned long long prune(int directory, uint64_t keep_size)
{
    struct dirent **entries = NULL;
    const int count = scandirat(directory, ".", &entries, is_ours, newest_first);
    const unsigned long long highest = count > 0 ? number_of(entries[0]) : 0;
    uint64_t size = 0;

    for (int i = 0; i < count; i++) {
        struct stat status;

        if (fstatat(directory, entries[i]->d_name, &status, AT_SYMLINK_NOFOLLOW) == 0)
            size += status.st_size;
        if (size > keep_size || i + 1 >= CAPTURE_MAX_FILES)
            unlinkat(directory, entries[i]->d_name, 0);
        free(entries[i]);
    }
    free(entries);
    return highest;
}

int capture_files_next(const char *directory, uint64_t keep_size, char path[PATH_MAX])
{
    const time_t now = time(NULL);
    char stamp[32];
    struct tm utc;

    errno = capture_files_prepare(directory);
    if (errno != 0)
        return -1;

    const int folder = open(directory, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder < 0)
        return -1;

    const unsigned long long number = prune(folder, keep_size) + 1;
    close(folder);
    strftime(stamp, sizeof stamp, "%Y%m%dT%H%M%SZ", gmtime_r(&now, &utc));
    if (snprintf(path, PATH_MAX, "%s/" PREFIX "%08llu-%s.pcap", directory, number, stamp) >=
        PATH_MAX) {
        errno = ENAMETOOLONG;
        return -1;
    }
    return open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0640);
}
