/* The longest waits of docs/tracks.md, under drawn loads that never let up. */
#include "daemon/base/random.h"
#include "protocol/beam/beam.h"
#include "protocol/beam/cost.h"
#include "protocol/tracks/table.h"
#include "tests/protocol/mock_sensor.h"
#include "tests/support/suite.h"

#include <string.h>

#define THETA_DEG 95.0

/* Check records each assertion that passes, which is too slow for so many. */
#define REQUIRE(condition) ((condition) ? (void)0 : ck_abort_msg("%s", #condition))

enum {
    SECTOR = 8,
    LOADS = 64,
    PASSES = 100,
    AIRCRAFT = 3,
    OWNERS = 3,
    MOST_QUEUES = 8,
    MOST_PIECES = 24,
    AMPLE = 4096,
};

struct piece {
    struct work work;
    struct sensor_packet packet;
    unsigned serial, queued_at;    /* the latter counts passes */
    unsigned queue_length;         /* when it came due */
    unsigned as_urgent, as_oldest; /* passes in a row */
};

struct queue {
    enum sensor_job_kind kind;
    unsigned owner, aircraft, size, last_serial[2];
    struct piece pieces[MOST_PIECES];
};

static struct load {
    struct random generator;
    struct queue queues[MOST_QUEUES];
    unsigned queue_count, pass, serial, largest_packet;
    bool has_priority_requests;
    struct work acquisition;
} load;

static struct core *core(void)
{
    return (struct core *)mock.rig->core;
}

static unsigned below(unsigned bound)
{
    return random_below(&load.generator, bound);
}

static void ended(struct work *work, const struct work_outcome *outcome)
{
    (void)work;
    ck_assert_int_eq(outcome->result, WORK_DONE);
}

/* ---- The load ---- */

static void draw_queue(void)
{
    static const enum sensor_job_kind kinds[] = {
        SENSOR_JOB_READ,     SENSOR_JOB_READ,      SENSOR_JOB_UPLINK,     SENSOR_JOB_UPLINK,
        SENSOR_JOB_DOWNLINK, SENSOR_JOB_BROADCAST, SENSOR_JOB_INTERROGATE};
    struct queue *queue = &load.queues[load.queue_count];

    queue->kind = kinds[below(COUNT_OF(kinds))];
    queue->size = 1 + below(MOST_PIECES);
    queue->owner = below(OWNERS);
    queue->aircraft = 1 + below(AIRCRAFT);
    if (queue->kind == SENSOR_JOB_BROADCAST)
        *queue = (struct queue){.kind = SENSOR_JOB_BROADCAST, .size = 1};
    for (const struct queue *other = load.queues; other < queue; other++)
        if (other->kind == queue->kind && other->owner == queue->owner &&
            other->aircraft == queue->aircraft)
            return;
    load.queue_count++;
}

static void add_piece(const struct queue *queue, struct piece *piece)
{
    struct work *work = &piece->work;

    *piece = (struct piece){
        .work = {.job = {.kind = queue->kind, .sector = SECTOR},
                 .track = queue->aircraft ? track_by_address(core(), queue->aircraft) : NULL,
                 .owner = (uint16_t)queue->owner,
                 .rank = RANK_DATALINK,
                 .priority = below(4) > 0,
                 .ended = ended},
        .packet.size = (uint8_t)(2 + below(load.largest_packet - 1)),
        .serial = ++load.serial,
        .queued_at = load.pass,
    };
    if (queue->kind == SENSOR_JOB_UPLINK)
        work->job.uplink = &piece->packet;
    if (queue->kind == SENSOR_JOB_INTERROGATE) {
        work->job.interrogation.modes = SENSOR_MODE_3A;
        work->rank =
            load.has_priority_requests && work->priority ? RANK_DIRECTED_PRIORITY : RANK_DIRECTED;
    }
    ck_assert(beam_queue(core(), work));
}

static void refill(struct queue *queue)
{
    unsigned length = 0;

    for (struct piece *piece = queue->pieces; piece < queue->pieces + queue->size; piece++) {
        if (!work_active(&piece->work) && below(8) > 0)
            add_piece(queue, piece);
        length += work_active(&piece->work);
    }
    for (struct piece *piece = queue->pieces; piece < queue->pieces + queue->size; piece++)
        if (piece->queued_at == load.pass)
            piece->queue_length = length;
}

/* ---- The bounds ---- */

static unsigned rivals_of(const struct queue *queue)
{
    unsigned count = 0;

    for (size_t i = 0; i < load.queue_count; i++)
        count += mock.can.sector_budget < AMPLE || load.queues[i].aircraft == queue->aircraft;
    return count;
}

static unsigned queues_in_sector(void)
{
    bool seen[OWNERS][SENSOR_JOB_INTERROGATE + 1] = {0};
    unsigned count = 0;

    for (const struct queue *queue = load.queues; queue < load.queues + load.queue_count; queue++) {
        count += !seen[queue->owner][queue->kind];
        seen[queue->owner][queue->kind] = true;
    }
    return count;
}

static unsigned turn_of(const struct queue *queue)
{
    if (mock.can.sector_budget == AMPLE)
        return 2 * rivals_of(queue) + 1;
    return (2 * rivals_of(queue) * queues_in_sector() + 1) * (load.has_priority_requests ? 2 : 1);
}

/* The reads that it is sure of in each pass. */
static unsigned share_of(const struct queue *queue)
{
    unsigned even = mock.can.target_budget / rivals_of(queue), dearest = 1;

    for (const struct queue *other = load.queues; other < load.queues + load.queue_count; other++) {
        unsigned cost = other->kind == SENSOR_JOB_UPLINK     ? uplink_segments(load.largest_packet)
                        : other->kind == SENSOR_JOB_DOWNLINK ? 2
                                                             : 1;
        if (other->aircraft == queue->aircraft && cost > dearest)
            dearest = cost;
    }
    if (queue->kind != SENSOR_JOB_READ || mock.can.sector_budget < AMPLE || even < dearest)
        return 0;
    return even - dearest + 1;
}

static bool is_more_urgent(const struct piece *a, const struct piece *b)
{
    return a->work.priority != b->work.priority ? a->work.priority > b->work.priority
                                                : a->serial < b->serial;
}

static void check_wait(const struct queue *queue, struct piece *piece)
{
    unsigned more_urgent = 0, older = 0, passes = load.pass - piece->queued_at + 1;
    unsigned share = share_of(queue);

    for (const struct piece *other = queue->pieces; other < queue->pieces + queue->size; other++) {
        if (!work_active(&other->work))
            continue;
        more_urgent += is_more_urgent(other, piece);
        older += other->queued_at == piece->queued_at ? is_more_urgent(other, piece)
                                                      : other->queued_at < piece->queued_at;
    }
    piece->as_urgent = more_urgent ? 0 : piece->as_urgent + 1;
    piece->as_oldest = older ? 0 : piece->as_oldest + 1;
    if (work_is_with_sensor(&piece->work))
        return;
    REQUIRE(piece->as_urgent < turn_of(queue) && piece->as_oldest < turn_of(queue));
    REQUIRE(passes < piece->queue_length * turn_of(queue));
    REQUIRE(more_urgent >= 3 * share / 4);
    REQUIRE(share < 4 || passes < 1 + (piece->queue_length + share / 4 - 1) / (share / 4));
}

static void check_sequence(const struct sensor_job *job)
{
    for (struct queue *queue = load.queues; queue < load.queues + load.queue_count; queue++)
        for (struct piece *piece = queue->pieces; piece < queue->pieces + queue->size; piece++)
            if (piece->work.job.id == job->id && job->kind == SENSOR_JOB_UPLINK) {
                REQUIRE(piece->serial > queue->last_serial[piece->work.priority]);
                queue->last_serial[piece->work.priority] = piece->serial;
            }
}

/* Only a job that is alone may be larger than a budget. */
static void check_jobs(void)
{
    unsigned in_sector = 0, on_aircraft[1 + AIRCRAFT] = {0};

    REQUIRE(mock.jobs[0].kind == SENSOR_JOB_ACQUIRE);
    for (const struct sensor_job *job = mock.jobs + 1; job < mock.jobs + mock.job_count; job++) {
        unsigned *spent = &on_aircraft[job->target.address], cost = job_cost(job);

        check_sequence(job);
        REQUIRE(in_sector == 0 || in_sector + cost <= mock.can.sector_budget);
        in_sector += cost;
        if (job->kind == SENSOR_JOB_INTERROGATE || job->kind == SENSOR_JOB_BROADCAST)
            continue;
        REQUIRE(*spent == 0 || *spent + cost <= mock.can.target_budget);
        *spent += cost;
    }
}

/* ---- The run ---- */

static void run_pass(void)
{
    for (uint32_t address = 1; address <= AIRCRAFT; address++) {
        struct sensor_report report = mock_target(address, address, 20 * address, THETA_DEG);

        mock_report(&report);
    }
    for (size_t i = 0; i < load.queue_count; i++)
        refill(&load.queues[i]);
    REQUIRE(beam_queue(core(), &load.acquisition));
    mock.job_count = 0;
    mock_turn(SENSOR_SECTORS);

    check_jobs();
    for (struct queue *queue = load.queues; queue < load.queues + load.queue_count; queue++)
        for (struct piece *piece = queue->pieces; piece < queue->pieces + queue->size; piece++)
            if (work_active(&piece->work))
                check_wait(queue, piece);
    for (size_t i = 0; i < mock.job_count; i++)
        mock_outcome(i, SENSOR_DONE);
}

START_TEST(no_work_waits_longer_than_the_manual_says)
{
    struct sensor_capabilities can = mock_interrogator;

    load = (struct load){
        .generator = {(uint64_t)_i},
        .acquisition = {.job = {.kind = SENSOR_JOB_ACQUIRE, .target.position = {50, THETA_DEG}},
                        .rank = RANK_ACQUISITION,
                        .ended = ended},
    };
    can.sector_budget = _i % 2 ? AMPLE : 1U << below(6);
    can.target_budget = 1U << below(6);
    load.largest_packet = below(2) ? 152 : 7;
    load.has_priority_requests = below(2);
    for (unsigned tries = 1 + below(MOST_QUEUES); tries > 0; tries--)
        draw_queue();
    mock_start(can, 43200);
    mock_turn(SECTOR + 1);
    for (load.pass = 1; load.pass <= PASSES; load.pass++)
        run_pass();
    mock_finish();
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("turns");

    tcase_add_loop_test(suite_case(suite, "turns"), no_work_waits_longer_than_the_manual_says, 0,
                        LOADS);
    return suite;
}
