/*
 * A station, as the program around it sees it.
 *
 * It is handed blocks, sensor events and the time. It hands out blocks and log events through its
 * host, and jobs through the sensor's driver. It does no I/O and reads no clock, so the same code
 * runs in the daemon and, many at once, in simulated time.
 *
 * Each call that takes `now` first runs the timers that are due. After any such call, ask for the
 * deadline again.
 */
#ifndef PROTOCOL_STATION_STATION_H
#define PROTOCOL_STATION_STATION_H

#include "protocol/base/clock.h"
#include "protocol/base/host.h"
#include "protocol/base/metrics.h"
#include "protocol/core/event_handlers.h"
#include "protocol/core/settings.h"
#include "protocol/sensor.h"

struct station;

/* Keeps both pointers. The sensor counts as down until it is attached. NULL without memory. */
struct station *station_create(const struct station_settings *settings,
                               const struct station_host *host, struct instant now);

/* Adopts settings with the same id and site. The previous ones may be freed afterwards. */
void station_reconfigure(struct station *station, struct instant now,
                         const struct station_settings *settings);

/* Tells all peers that the station is leaving. Only station_destroy() may follow. */
void station_stop(struct station *station, struct instant now);

/* Sends nothing. Close the sensor afterwards, not before. */
void station_destroy(struct station *station);

/* When station_advance() must next be called. */
struct monotonic station_deadline(const struct station *station);
void station_advance(struct station *station, struct instant now);

/* A datagram, or whole blocks of a stream, from anyone. */
void station_receive(struct station *station, struct instant now, enum protocol protocol,
                     const struct route *route, const uint8_t *octets, size_t size);

/* A peer that the host dials is connected. For a UDP address, call this once, at the start. */
void station_link_up(struct station *station, struct instant now, enum protocol protocol,
                     uint16_t peer, const struct route *route);

/* A reload is about to change the peer's host or address, or the socket that serves it. */
void station_link_moving(struct station *station, struct instant now, enum protocol protocol,
                         uint16_t peer);

/* A connection has closed: once for each peer that was dialled or admitted on it. */
void station_link_down(struct station *station, struct instant now, enum protocol protocol,
                       uint16_t peer, const struct route *route, const char *cause);

/* A data link connection has ended without writing all of this block. It follows link_down. */
void station_block_unsent(struct station *station, struct instant now, const uint8_t *block,
                          size_t size);

/* A failure to dial or to send, which becomes the peer's last error. */
void station_link_fault(struct station *station, struct instant now, enum protocol protocol,
                        uint16_t peer, const char *cause);

/* The sensor has been opened. Returns NULL, or what is wrong with its capabilities. */
const char *station_attach_sensor(struct station *station, struct instant now,
                                  const struct sensor_driver *driver, void *handle,
                                  const struct sensor_capabilities *capabilities);

/* The sensor has failed or could not be opened. Its driver is not called again. */
void station_detach_sensor(struct station *station, struct instant now, const char *cause);

/* SENSOR_EVENT_FAILED detaches the sensor; the caller closes it once its callback has returned. */
void station_sensor_event(struct station *station, struct instant now,
                          const struct sensor_event *event);

/* The `covers` of every sensor host. */
bool station_map_covers(const struct sensor_map *map, double latitude_deg, double longitude_deg,
                        double height_m);

/* ---- Monitoring. Advance the station first, for its clocks to be current. ---- */

const struct core *station_core(const struct station *station);

/* The protocol's own object, such as a `struct cluster`; NULL while it is off. */
void *station_protocol(const struct station *station, enum protocol protocol);

void station_visit_requests(const struct station *station, request_visitor *visit, void *context);
void station_report_metrics(const struct station *station, struct metric_sink *sink);

/* Calls `visit` for each thing that is wrong, with the component's name and the trouble. */
void station_visit_alarms(const struct station *station,
                          void (*visit)(void *context, const char *component, const char *trouble),
                          void *context);

#endif
