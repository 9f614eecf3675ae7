modesctl(1)

# NAME

modesctl - watch and steer modesd, read recordings, and act as a station's peer

# SYNOPSIS

*modesctl* [*--socket* _PATH_] _COMMAND_ [_ARGUMENT_...]

# OPTIONS

*--socket* _PATH_
	The daemon's control socket; _/run/modesd/modesd.sock_ by default. It is open to the daemon's
	user and group.

*--json*
	JSON for scripts, in place of text for people. Every command but *encode* takes it.

*--help*
	List the commands. After a command, show its options and an example.

*--version*
	Print the version.

# COMMANDS FOR THE RUNNING DAEMON

## status

Shows the station's alarms, sensor, code and cluster state, and a digest of its *states* table
that must be the same on every node. It succeeds whenever the daemon answers, healthy or not.

## tracks

Lists the tracks, oldest first. *modesctl tracks --help* explains their flags.

## peers

Lists each configured node, user and client, with its state, the time in it, its counts of records
and its last error.

## requests

Lists the open requests of users and clients, and the flows of track data with cluster nodes.

## watch

Prints each record that is sent or received, until interrupted. A record must pass every filter.
A _LIST_ has commas between its values.

*--category* _LIST_, *--source* _LIST_, *--address* _LIST_
	Of these categories, from these SAC/SIC, or about these aircraft.

*--peer* _SAC/SIC_
	From or to this node, user or client.

*--function* _NAME_
	Of cluster, datalink, directed, surveillance, surface or sensor.

*--direction* in|out
	One way only.

*--count* _N_
	Stop after _N_ lines.

## reload

Makes the daemon read its config again. If the file is bad, or a change needs a restart, nothing
changes, and the command fails with the reason.

## state N|auto

Holds a controller's cluster in state _N_, or lets the controller choose again.

## log-level [error|warning|notice|info|debug]

Prints the log's level, after setting it if one is given.

# COMMANDS FOR RECORDINGS

## decode [FILE|-]

Prints a JSON line for each record of a recording: raw blocks, Final (IOSS), .gps, hex text, pcap
or pcapng. Damage is reported on standard error; the rest is still decoded, and the status is 1.

*--raw*
	Each item as its octets in hex.

*--category* _N_, *--source* _SAC/SIC_, *--address* _HEX_
	Only these records. Each may be repeated, or given a list with commas.

*--summary*
	In place of the records, each source's counts, time span, scan period and errors.

## encode [FILE|-]

Turns the lines of *decode*, with or without *--raw*, back into ASTERIX blocks on standard output.

# COMMANDS THAT ACT AS A PEER

These talk to any station over the network: *interrogate* as a directing client (CAT007), the
others as a data link user (CAT018). They fail if the request is rejected, cancelled or not
finished in time. All take these options, of which the first three are required:

*--connect* _LINK_
	The station's udp://, tcp:// or tls://HOST:PORT.

*--station* _SAC/SIC_
	Its id.

*--id* _SAC/SIC_
	Our id, as its config lists it.

*--from* _HOST_
	The local address to send from.

*--timeout* _SECONDS_
	How long to wait for an answer.

*--certificate* _FILE_, *--key* _FILE_, *--ca* _FILE_
	For tls://, in PEM: our certificate, its key, and the authority.

*--common-name* _NAME_
	The name in the station's certificate, if that is not its id.

*--keep-alive* _SECONDS_
	For a data link user: the time between its Keep_alive messages; default 1.

## gicb ADDRESS REGISTER...

Extracts an aircraft's registers, and shows the usual ones in engineering units too.

*--period* _SECONDS_
	Extract again and again; 0 is every scan.

*--count* _N_, *--until* _HH:MM:SS_
	Stop after _N_ of each register, or at this time in UTC.

*--priority* _N_
	0 to 31; default 8.

*--strict*
	Keep strictly to the period (PC).

*--asynchronous*, *--no-extraction*
	Also show extractions made for other reasons (AU), or only those (AU and NE).

*--reply-to* datalink|surveillance|both
	The line that carries the answers (RD); default datalink.

*--wait*
	First wait for the aircraft to enter the map.

## uplink ADDRESS PACKET...

Sends each packet, given in hex, and waits for its delivery.

*--type* svc|msp|route
	Default svc.

*--priority* _N_
	0 to 31, for SVC packets; default 0.

*--downlinks* _N_
	As a gdlp user, also wait for _N_ packets from the aircraft.

*--wait*
	First wait for the aircraft to enter the map.

## broadcast MESSAGE

Broadcasts 14 hex digits, and waits until that is over.

*--duration* _SECONDS_
	0 to 255. modesd takes 0, the default, as one scan.

*--sectors* _LIST_
	Such as 3,9-12, of 32 clockwise from north; default all.

*--priority* _N_, *--power* _N_
	0 to 15; default 8 and 15.

*--prefix* _HEX_
	The interrogation's first 32 bits, with UF left 0.

## interrogate

Sends one request and prints the exchange. It succeeds once the request is completed, even if no
aircraft answered. The aim is a position, a window, a track, or an address with registers.

*--position* _NM,DEG_
	Slant range and azimuth. *--velocity* _KT,DEG_ adds speed and heading, and *--time* _SECONDS_
	the UTC time of day at which it held.

*--window* _NM,NM,DEG,DEG_
	From and to, clockwise.

*--track* _NUMBER_
	One of the station's track numbers.

*--address* _HEX_, *--bds* _LIST_
	Only this aircraft, and the registers to read from it.

*--modes* _LIST_
	By their names in I007/415, which *modesctl interrogate --help* lists.

*--lockout-override*, *--reply-probability* _N_
	With *--modes*: locked-out aircraft answer all-calls too; one all-call in 2^_N_ is answered.

*--mode-4-code* _N_, *--mode-5-format* _N_
	With *--modes*: the Mode 4 code, 0 to 2, and the Mode 5 format, 0 to 9 or 16 to 23.

*--mip* _NUMBER_
	An entry of the station's MIP table, in place of *--modes*.

*--priority*
	Set PRI.

*--number* _N_
	The request number, 1 to 32767.

# COMMANDS THAT NEED NO STATION

## simulate SCENARIO

Runs a whole cluster in simulated time, and reports handovers, gaps, time to settle and link load.
The same scenario and seed give the same results.

A gap is a run of passes in which a working station had no detection of a flight that was in its
map and that it could hear. The output has the longest gap, a histogram in scans, the gaps by cause
and by station, and the 20 worst with station, address, time and cause.

*--seed* _N_, *--duration* _SECONDS_
	In place of the scenario's.

*--seeds* _FIRST_-_LAST_
	Run each of these seeds, or a single one, and sum them up. Up to 100,000 seeds run on all the
	cores that the process may use, which *taskset*(1) can limit. Counts and simulated time are
	added up, and the longest gap, the time to settle and the link load are the greatest of any
	seed. The output does not depend on the number of cores.

	The output ends with the command that repeats the worst seed. That is the seed with the most
	missed handovers, and among equals the one with the longest gap. With *--json*, the sum has a
	single run's field names, and also *seeds* (their number), *runs* (an entry for each),
	*worst_seed* and *repeat_worst*. This option cannot be given with *--seed*, *--pcap* or *--log*.

*--report* _FILE_
	Also write one HTML page, which needs no network and no other file. It shows the main figures,
	the stations' maps, the gap histogram, where the worst gaps happened, and a timeline of each
	node's mode and state. With *--seeds*, the timeline is that of the worst seed.

*--no-coordination*
	The stations share their code, but exchange no CAT017.

*--pcap* _FILE_, *--surveillance*
	Write all CAT017 as it is sent, and with the second option CAT048 and CAT034 too.

*--log*, *--progress*
	On standard error: the stations' logs and each missed handover, or speed and memory after each
	simulated hour. With *--seeds*, the second option prints a line for each seed. A terminal shows
	a progress bar without being asked.

## check-driver DRIVER

Drives a sensor, and reports each rule of the driver interface that it breaks. _DRIVER_ is a shared
object, or *sim*. It fails if a rule is broken or the check cannot be finished. _docs/drivers.md_ in
the manual lists the rules. Real equipment will transmit: give it its own site, code and maps with
*--config*.

*--option* _NAME=VALUE_
	One of the driver's options. It may be repeated.

*--config* _FILE_
	In place of _DRIVER_: the sensor of this config, at its site.

*--scans* _N_, *--timeout* _SECONDS_
	How long to drive it, 3 scans by default, and when to give up on a call that hangs, 5 s.

*--uplinks*
	Try packets and broadcasts even if the sensor is not simulated.

# EXIT STATUS

0 for success, 1 for failure, 64 for bad usage, and 78 for a bad config or scenario.

# EXAMPLES

Find out why a user is not talking:

```
modesctl peers
modesctl watch --peer 20/200
```

Cut one radar's reports out of a capture:

```
modesctl decode --source 20/4 --category 48 day.pcap |
    modesctl encode > one.ast
```

Read an aircraft's selected altitude:

```
modesctl gicb --connect tcp://127.0.0.1:8618 --station 20/1 \\
    --id 20/201 3C6586 40
```

Run a shipped scenario:

```
modesctl simulate /usr/share/modesd/scenarios/six-stations.conf
```

Search 200 seeds for a fault, and write a page about them:

```
modesctl simulate plan.conf --seeds 1-200 --report plan.html
```

# SEE ALSO

*modesd*(8), *modesd.conf*(5), and the manual in _/usr/share/doc/modesd_
