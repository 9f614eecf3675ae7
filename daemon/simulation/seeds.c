#include "daemon/simulation/seeds.h"

#include "codec/base.h"

#include <errno.h>
#include <poll.h>
#include <sched.h>
#include <signal.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    MAX_WORKERS = 512, /* each takes a descriptor, of which a process commonly has 1,024 */
    PROGRESS_PERIOD_MS = 100,
};

struct worker {
    pid_t process; /* 0 while it is idle */
    uint32_t seed;
    FILE *results; /* a pipe, which stays empty until the run is over */
};

struct pool {
    struct seed_range range;
    const struct seed_callbacks *callbacks;
    char *error;
    uint32_t started, finished, taken;
    json_t **waiting;           /* for each seed: results that came before their turn */
    _Atomic float *shares_done; /* for each worker, in shared memory */
    size_t worker_count;
    struct worker workers[MAX_WORKERS];
};

PRINTF_LIKE(2) static bool fail(struct pool *pool, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(pool->error, SEEDS_ERROR_SIZE, format, arguments);
    va_end(arguments);
    return false;
}

static size_t usable_cores(void)
{
    cpu_set_t allowed;
    long count = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                     ? CPU_COUNT(&allowed)
                     : sysconf(_SC_NPROCESSORS_ONLN);

    return count < 1 ? 1 : count > MAX_WORKERS ? MAX_WORKERS : (size_t)count;
}

/* It ends without exit handlers, which would flush the parent's streams a second time. */
static _Noreturn void work(const struct pool *pool, size_t index, pid_t parent, int output)
{
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != parent)
        _exit(EXIT_FAILURE);
    json_t *results = pool->callbacks->run(pool->callbacks->context, pool->workers[index].seed,
                                           &pool->shares_done[index]);
    FILE *stream = fdopen(output, "w");
    bool is_sent =
        results && stream && json_dumpf(results, stream, JSON_COMPACT) == 0 && fflush(stream) == 0;

    _exit(is_sent ? EXIT_SUCCESS : EXIT_FAILURE);
}

static bool start_worker(struct pool *pool, size_t index)
{
    struct worker *worker = &pool->workers[index];
    pid_t parent = getpid();
    int ends[2];

    if (pipe(ends) != 0)
        return fail(pool, "cannot make a pipe: %s", strerror(errno));
    worker->seed = pool->range.first + pool->started++;
    worker->results = fdopen(ends[0], "r");
    pid_t child = worker->results ? fork() : -1;

    if (child == 0)
        work(pool, index, parent, ends[1]);
    if (child > 0) {
        worker->process = child;
    } else {
        fail(pool, "cannot start a process: %s", strerror(errno));
        if (worker->results)
            fclose(worker->results);
        else
            close(ends[0]);
    }
    close(ends[1]);
    return child > 0;
}

/* Ends the process if it still runs, and returns its status. */
static int stop_worker(struct worker *worker)
{
    int status = 0;

    kill(worker->process, SIGKILL);
    waitpid(worker->process, &status, 0);
    fclose(worker->results);
    worker->process = 0;
    return status;
}

static bool collect(struct pool *pool, size_t index)
{
    struct worker *worker = &pool->workers[index];
    json_t *results = json_loadf(worker->results, 0, NULL);
    /* A process that has closed its pipe by dying keeps the status that it died with. */
    bool has_ended = feof(worker->results);
    int status = stop_worker(worker);

    if (!results && has_ended && WIFSIGNALED(status))
        return fail(pool, "the run of seed %u ended with a signal: %s", worker->seed,
                    strsignal(WTERMSIG(status)));
    if (!results)
        return fail(pool, "the run of seed %u gave no results; it may have run out of memory",
                    worker->seed);
    pool->waiting[worker->seed - pool->range.first] = results;
    pool->shares_done[index] = 0;
    pool->finished++;
    return true;
}

static bool start_idle_workers(struct pool *pool)
{
    for (size_t i = 0; i < pool->worker_count && pool->started < pool->range.count; i++)
        if (!pool->workers[i].process && !start_worker(pool, i))
            return false;
    return true;
}

static bool await_workers(struct pool *pool)
{
    struct pollfd pipes[MAX_WORKERS];

    for (size_t i = 0; i < pool->worker_count; i++) {
        const struct worker *worker = &pool->workers[i];

        pipes[i] = (struct pollfd){worker->process ? fileno(worker->results) : -1, POLLIN, 0};
    }
    if (poll(pipes, pool->worker_count, PROGRESS_PERIOD_MS) < 0 && errno != EINTR)
        return fail(pool, "cannot wait for the runs: %s", strerror(errno));
    for (size_t i = 0; i < pool->worker_count; i++)
        if (pipes[i].revents && !collect(pool, i))
            return false;
    return true;
}

static bool pass_on_in_order(struct pool *pool)
{
    for (; pool->taken < pool->started && pool->waiting[pool->taken]; pool->taken++) {
        if (!pool->callbacks->take(pool->callbacks->context, pool->waiting[pool->taken]))
            return fail(pool, "out of memory");
        json_decref(pool->waiting[pool->taken]);
    }
    return true;
}

static void report_progress(const struct pool *pool)
{
    double done = pool->finished;

    for (size_t i = 0; i < pool->worker_count; i++)
        done += pool->shares_done[i];
    pool->callbacks->progress(pool->callbacks->context, pool->finished, done / pool->range.count);
}

static bool run_pool(struct pool *pool)
{
    bool is_well = true;

    /* If our parent left it ignored, the status of a run would be lost. */
    signal(SIGCHLD, SIG_DFL);
    while (is_well && pool->taken < pool->range.count) {
        report_progress(pool);
        is_well = start_idle_workers(pool) && await_workers(pool) && pass_on_in_order(pool);
    }
    for (size_t i = 0; i < pool->worker_count; i++)
        if (pool->workers[i].process)
            stop_worker(&pool->workers[i]);
    for (uint32_t i = pool->taken; i < pool->started; i++)
        json_decref(pool->waiting[i]);
    return is_well;
}

bool seeds_run(struct seed_range range, const struct seed_callbacks *callbacks,
               char error[SEEDS_ERROR_SIZE])
{
    struct pool pool = {range, callbacks, error, .worker_count = usable_cores()};
    size_t shared_size = pool.worker_count * sizeof *pool.shares_done;
    void *shared =
        mmap(NULL, shared_size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);

    if (shared == MAP_FAILED)
        return fail(&pool, "out of memory");
    pool.shares_done = shared;
    pool.waiting = calloc(range.count, sizeof(json_t *));
    bool is_well = pool.waiting ? run_pool(&pool) : fail(&pool, "out of memory");

    free(pool.waiting);
    munmap(shared, shared_size);
    return is_well;
}
