modesctl(1)

# NAME

modesctl - watch and steer modesd, read recordings, and act as a station's peer

# SYNOPSIS

*modesctl* [*--socket* _PATH_] [*--json*] _COMMAND_ [_ARGUMENT_...]

# DESCRIPTION

*modesctl* is the command-line tool of *modesd*(8). Its commands talk to the running daemon, read and
write recordings, act as a peer of any station, or run a simulation.

A station or a peer is named by its id, which is its system area code and system identification code
in decimal (_SAC/SIC_), as in 20/1. An aircraft is named by its address of six hex digits. A _LIST_
has commas between its values. _docs/glossary.md_ in the manual explains the other terms.

# OPTIONS

*--socket* and *--json* may stand before or after the command.

*--socket* _PATH_
	Talk to the daemon through this control socket. The default is _/run/modesd/modesd.sock_. Only
	the daemon's user and group may use the socket.

*--json*
	Print JSON for scripts, in place of text for people. Every command but *encode* takes this
	option.

*--help*
	List the commands. With a command, show its options and an example.

*--version*
	Print the version.

# COMMANDS FOR THE RUNNING DAEMON

## status

Shows the station's alarms, sensor, interrogator code and cluster state. In a cluster it also shows a
digest of the config's *states*, which must be the same on every node. The command succeeds whenever
the daemon answers, whether the station is healthy or not.

## tracks

Lists the tracks, oldest first. *modesctl tracks --help* explains their flags.

## peers

Lists each configured node, user and client. It shows the peer's state, its time in that state, its
counts of records and its last error.

## requests

Lists the open requests of users and clients, and the flows of track data with cluster nodes.

## watch

Prints each record that the daemon sends or receives, until it is interrupted. A record is printed
only if it passes every filter.

*--category* _LIST_, *--source* _LIST_, *--address* _LIST_
	Show only records of these categories, from these ids, or about these aircraft.

*--peer* _SAC/SIC_
	Show only records from or to this node, user or client.

*--function* _NAME_
	Show only the records of one protocol (cluster, datalink or directed), of one kind of output
	(surveillance or surface), or of the sensor's feed (sensor).

*--direction* in|out
	Show only what is received, or only what is sent.

*--count* _N_
	Stop after _N_ lines.

## reload

Makes the daemon read its config again. If the file is bad, or a change needs a restart, nothing
changes, and the command fails with the reason.

## state N|auto

Makes a cluster's controller hold state _N_. With *auto*, the controller chooses the state again by
itself.

## log-level [error|warning|notice|info|debug]

Prints the log's level, after setting it if one is given.

# COMMANDS FOR RECORDINGS

## decode [FILE|-]

Prints a line of JSON for each record of a recording. The recording may be raw blocks, Final (IOSS),
hex text, a .gps file, pcap or pcapng. If it is damaged, the command reports that on standard error,
decodes the rest, and exits with status 1.

*--raw*
	Show each item as its octets in hex.

*--category* _N_, *--source* _SAC/SIC_, *--address* _HEX_
	Show only records of this category, from this source, or about this aircraft. Each option may
	be repeated, or given a list with commas.

*--summary*
	In place of the records, show each source's counts, time span, scan period and errors.

## encode [FILE|-]

Turns the lines of *decode*, with or without *--raw*, back into ASTERIX blocks on standard output.

# COMMANDS THAT ACT AS A PEER

These commands talk to any station over the network. *interrogate* acts as a client of directed
interrogation (CAT007), and the others act as a user of the data link (CAT018). They fail if the
request is rejected, is cancelled or does not finish in time. All take the following options, of which
the first three are required:

*--connect* _LINK_
	Reach the station at this address, which is udp://HOST:PORT, tcp://HOST:PORT or
	tls://HOST:PORT.

*--station* _SAC/SIC_
	Address the messages to the station with this id.

*--id* _SAC/SIC_
	Act as the user or client with this id, which the station's config must list.

*--from* _HOST_
	Send from this local address.

*--timeout* _SECONDS_
	Wait this long for an answer. The default is 60 for *interrogate*, and 15 for the others.

*--certificate* _FILE_, *--key* _FILE_, *--ca* _FILE_
	On a tls:// link, show this certificate with this key, and trust this authority. The files are
	in PEM format.

*--common-name* _NAME_
	Expect this name in the station's certificate. The default is the station's id.

*--keep-alive* _SECONDS_
	As a data link user, send Keep_alive messages this far apart. The default is 1.

## gicb ADDRESS REGISTER...

Reads an aircraft's registers by ground-initiated Comm-B (GICB), which is called extracting them. Each
_REGISTER_ is two hex digits, as 40 or 4,0. The registers 10, 17, 20, 30, 40, 50 and 60 are also shown in
engineering units.

*--period* _SECONDS_
	Extract the registers again and again with this period. A period of 0 means every scan.

*--count* _N_, *--until* _HH:MM:SS_
	Stop after _N_ extractions of each register, or at this time in UTC. Without *--period*,
	*--count* extracts once in every scan.

*--priority* _N_
	Give the request this priority, from 0 to 31. The default is 8.

*--strict*
	Ask the station to keep strictly to the period. This sets the flag PC.

*--asynchronous*, *--no-extraction*
	The first option also shows extractions that were made for other reasons, and sets the flag AU.
	The second shows only those, and sets AU and NE.

*--reply-to* datalink|surveillance|both
	Have the registers sent on the data link, in the station's target reports, or in both. This sets
	the field RD, and the default is datalink.

*--wait*
	First wait for the aircraft to enter the station's data link map.

## uplink ADDRESS PACKET...

Sends each packet, which is given in hex, to the aircraft, and waits for its delivery.

*--type* svc|msp|route
	Send packets of a switched virtual circuit (SVC), of the Mode S specific protocol, or of
	routing. The default is svc.

*--priority* _N_
	Give SVC packets this priority, from 0 to 31. The default is 0.

*--downlinks* _N_
	Also wait for _N_ packets from the aircraft. Only a user with the role gdlp receives them.

*--wait*
	First wait for the aircraft to enter the station's data link map.

## broadcast MESSAGE

Broadcasts a message of 14 hex digits to all aircraft, and waits until the broadcast is over.

*--duration* _SECONDS_
	Broadcast for this long, from 0 to 255. The default is 0, which modesd takes as one scan.

*--sectors* _LIST_
	Broadcast only in these of the 32 sectors, which count clockwise from north. An example is
	3,9-12. The default is all sectors.

*--priority* _N_, *--power* _N_
	Set the priority and the power, each from 0 to 15. The defaults are 8 and 15.

*--prefix* _HEX_
	Set the first 32 bits of the interrogation. Leave the five bits of the uplink format (UF) at 0.

## interrogate

Sends one request and prints the exchange. The command succeeds once the request is completed, even
if no aircraft answered. The request is aimed at a position, a window, a track, or an address with
registers. Ranges are in nautical miles (_NM_), and speeds in knots (_KT_).

*--position* _NM,DEG_
	Aim at this slant range and azimuth. For a moving target, *--velocity* _KT,DEG_ gives its speed
	and heading, and *--time* _SECONDS_ gives the UTC time of day at which it was there.

*--window* _NM,NM,DEG,DEG_
	Aim at the area from the first range to the second, and clockwise from the first azimuth to the
	second.

*--track* _NUMBER_
	Aim at the station's track with this number.

*--address* _HEX_, *--bds* _LIST_
	Interrogate only the aircraft with this address, and read these registers from it.

*--modes* _LIST_
	Interrogate in these modes. *modesctl interrogate --help* lists their names, which are those of
	I007/415.

*--lockout-override*, *--reply-probability* _N_
	With *--modes*, the first option makes locked-out aircraft answer all-calls too. The second makes
	an aircraft answer only one all-call in 2^_N_, where _N_ is 0 to 4.

*--mode-4-code* _N_, *--mode-5-format* _N_
	With *--modes*, set the Mode 4 code (0 to 2) and the Mode 5 format (0 to 9, or 16 to 23).

*--mip* _NUMBER_
	In place of *--modes*, use this entry of the station's table of mode interlace patterns (MIP).

*--priority*
	Give the request priority over the data link. This sets the flag PRI.

*--number* _N_
	Give the request this number, from 1 to 32767. By default it is made from the process id.

# COMMANDS THAT NEED NO STATION

## simulate SCENARIO

Runs a whole cluster in simulated time. It reports the handovers, the gaps, the time that the cluster
took to settle, and the load on the links. The same scenario and seed give the same results.
_docs/simulator.md_ in the manual describes scenarios.

A gap is a run of passes in which a working station had no detection of a flight that was in its
map and that it could hear. The output has the longest gap, a histogram in scans, the gaps by cause
and by station, and the 20 worst with station, address, time and cause.

*--seed* _N_, *--duration* _SECONDS_
	Use this seed or this duration in place of the scenario's.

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
	Let the stations share their interrogator code, but exchange no CAT017.

*--pcap* _FILE_, *--surveillance*
	Write all CAT017 to a pcap file as it is sent. The second option adds the stations' CAT048 and
	CAT034.

*--log*, *--progress*
	The first option prints the stations' logs and each missed handover on standard error. The second
	prints the speed and the memory there after each simulated hour, or with *--seeds* a line for each
	seed. On a terminal, a progress bar is shown without either option.

## check-driver DRIVER

Runs a sensor, and reports each rule of the driver interface that it breaks. _DRIVER_ is a shared
object, or *sim* for the simulator. The command fails
if a rule is broken or the check cannot be finished. _docs/drivers.md_ in
the manual lists the rules. Real equipment will transmit, so give it its own site, code and maps with
*--config*.

*--option* _NAME=VALUE_
	Pass this option to the driver. It may be repeated.

*--config* _FILE_
	In place of _DRIVER_, check the sensor of this config, with its site, code and maps.

*--scans* _N_, *--timeout* _SECONDS_
	Run for _N_ scans, and give up on a call that hangs for this long. The defaults are 3 scans and
	5 s.

*--uplinks*
	Try packets and broadcasts even if the sensor is not simulated.

# EXIT STATUS

The status is 0 for success, 1 for failure, 64 for a wrong command line, and 78 for a bad config or
scenario.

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
    --id 20/201 C727CC 40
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
