modesd.conf(5)

# NAME

modesd.conf - the config of a modesd station or cluster controller

# DESCRIPTION

*modesd*(8) reads one file in libconfig syntax. A station needs the sections *station* and
*sensor*. Each protocol and each output has a section of its own, and is off if that is absent.
The terms are explained in _docs/glossary.md_ of the manual. This is a whole config:

```
station = { id = "20/1"; latitude = 50.0; longitude = 8.0;
            range_nm = 200; ii_code = 5; };
sensor = { type = "sim"; traffic = { count = 300; }; };
datalink = {
  listen = "tcp://127.0.0.1:8618";
  users = ( { id = "20/200"; host = "127.0.0.1"; role = "gdlp"; } );
};
```

*modesd --config FILE --check* prints the config as it is understood, with all defaults filled
in and all paths absolute. That text is itself a valid config, and two configs that mean the same
print the same. The check reads included files and maps, and loads a plug-in. It opens no port,
sensor or certificate.

An unknown key, a wrong type or a value out of range is an error, with exit status 78. The
message has the form _FILE_:_LINE_: _KEY_: _cause_, and counts the entries of a list from 0. A warning
has the same form, but does not stop the daemon.

A reload adopts the whole file or none of it. It is refused, with the names of the keys, if the
station's id or site or anything in *sensor* has changed.

# VALUES

*Numbers*
	A number may be written with or without a decimal point. A key's name ends with its unit, such
	as s for seconds, nm for nautical miles or kt for knots. Latitudes and longitudes are degrees
	north and east in WGS-84.

*Ids*
	A station, controller, user or client is named by its system area code and system
	identification code (SAC/SIC). Both are in decimal, as in "20/1".

*Links*
	A link is written "udp://HOST:PORT", "tcp://HOST:PORT" or "tls://HOST:PORT". HOST is an IPv4
	address, an IPv6 address in brackets, or "localhost", and no name server is asked. If HOST is
	a multicast address, the station joins that group or sends to it. A "tls://" link needs the
	section *tls*.

*Paths*
	A relative path counts from the folder of the file in which it stands.

*Lists*
	A list stands in ( ) or [ ]. An empty list is the same as none. No id, number or output may
	stand twice in its list, and their order means nothing.

A comment starts with # or //, or stands between /\* and \*/. The line *@include "FILE"* stands
for that file's text, so the stations of a cluster can share one table of states.

The file may be UTF-8, UTF-16, UTF-32 or Latin-1, with or without a byte-order mark, and with any
line ends. It may include up to 100 files, and together with them may hold up to 8 MiB.

# MAPS

A station has three coverage maps. It reports the aircraft in its surveillance map, locks out those
in its lockout map, and offers those in its data link map to users.

*range_nm* makes all three a circle around the antenna. *maps* gives any of them a shape of its own:
a circle, ranges by sector, or polygons, each between a floor and a ceiling.

```
station = {
  id = "20/1"; latitude = 50.0; longitude = 8.0; ii_code = 5;
  range_nm = 200;
  maps = {
    lockout = { file = "maps/lockout.geojson"; };
    datalink = {
      range_nm = 120; floor_ft = 2000;
      sectors = ( { from_deg = 330; to_deg = 30; range_nm = 60; } );
    };
  };
};
sensor = { type = "sim"; };
```

Ranges are over the ground, and heights are pressure altitudes. A point on a map's border,
floor or ceiling counts as inside. Of another node's maps, only the surveillance map is used.

If the lockout map reaches beyond the surveillance map, a warning names a place where it does. The
search for such a place follows the outlines of both maps, and can overlook a thin sliver.

## GeoJSON

A map file is GeoJSON in longitude and latitude, as QGIS (with EPSG:4326) and geojson.io write
it. The map is the union of all its polygons and multi-polygons, less their holes. Points and
lines are passed over. A ring may have either winding, and may cross the date line.

A feature's properties may give a floor and a ceiling, each with its unit: *floor_ft*,
*floor_fl* or *floor_m*, and *ceiling_ft*, *ceiling_fl* or *ceiling_m*. The config's *floor_ft*
and *ceiling_ft* apply to every feature as well.

A file holds at most 32 MiB, 2,000 rings and 200,000 points. A config takes at most 256 maps from
files. A reload reads them again.

# CLUSTER STATES

Each entry of *cluster.states* names a set of stations, and the code and maps that this station
uses while that state is in force. All nodes need the same numbers and members. To help you compare
them, *modesctl status* shows a digest of the numbers, the members and the codes that the states
give. The maps may differ, since they are each station's own.

```
station = { id = "20/1"; latitude = 50.0; longitude = 8.0;
            range_nm = 200; ii_code = 5; };
sensor = { type = "sim"; };
cluster = {
  listen = "udp://127.0.0.1:8617";
  nodes = ( { id = "20/2"; address = "udp://127.0.0.1:8627";
              latitude = 50.0; longitude = 11.0; range_nm = 200; } );
  states = ( { number = 1; members = [ "20/1", "20/2" ]; ii_code = 7;
               maps = { lockout = { range_nm = 120; }; }; } );
};
```

A list of states is refused if it has:

- a number twice, or a member twice in one state;
- a member that is neither this station nor one of *cluster.nodes*, or is a controller;
- both an interrogator identifier (II code) and a surveillance identifier (SI code) in one state;
- two states with the same members, in a cluster without a controller. With a controller such
  states are allowed: the stations choose the lowest number, and the controller can command the
  others.

A config with *cluster* and without *sensor* makes the daemon a cluster controller:

```
station = { id = "20/99"; };
cluster = {
  listen = "udp://127.0.0.1:8699";
  nodes = ( { id = "20/1"; address = "udp://127.0.0.1:8617"; },
            { id = "20/2"; address = "udp://127.0.0.1:8627"; } );
  states = ( { number = 1; members = [ "20/1", "20/2" ]; } );
};
```

# KEYS

A name that ends with [] is a list. The words in parentheses after a key of *sensor* are the types
of sensor that have that key.

; The lines from here to the next comment are written by test_reference.c.

## station

This section names the station, and gives its site and the code and maps that it uses when
it stands alone (state 0). A station needs range_nm, unless maps gives all three maps. A
cluster controller needs only its id. The section is required.

*station.id*
	This sets the system area code (SAC) and system identification code (SIC) by which the
	station names itself in its messages. The value has the form "SAC/SIC", each from 0 to 255.
	The key is required. A change needs a restart.

*station.latitude*
	This gives the latitude of the antenna, in degrees north. Only a cluster controller may
	leave it out. The value is a number from -90 to 90. A change needs a restart.

*station.longitude*
	This gives the longitude of the antenna, in degrees east. Only a cluster controller may
	leave it out. The value is a number from -180 to 180. A change needs a restart.

*station.height_m*
	This gives the height of the antenna, from which slant ranges are measured. The value is a
	number from -500 to 10000. The default is 0. A change needs a restart.

*station.range_nm*
	This makes each coverage map a circle of this radius around the antenna, except for those
	that maps gives. The value is a number from 0.1 to 512.

*station.maps*
	This gives any of the three coverage maps a shape of its own.

*station.maps.surveillance*
	This gives the map within which the station tracks aircraft, and within which its neighbours
	hand aircraft over to it.

*station.maps.surveillance.range_nm*
	This sets how far over the ground the map reaches outside its sectors. With 0, it holds only
	its sectors. Without this key, the range_nm beside maps applies, or else that of the station
	or node. The value is a number from 0 to 512.

*station.maps.surveillance.sectors[]*
	This lists the directions in which the map has a range of its own. The sectors must not
	overlap. The value is a list of up to 360 groups.

*station.maps.surveillance.sectors[].from_deg*
	This gives the azimuth at which the sector starts, clockwise from north. The value is a
	number from 0 to 360. The key is required.

*station.maps.surveillance.sectors[].to_deg*
	This gives the azimuth at which the sector ends, going clockwise. A sector may span north.
	The value is a number from 0 to 360. The key is required.

*station.maps.surveillance.sectors[].range_nm*
	This sets how far over the ground the map reaches within the sector. The value is a number
	from 0 to 512. The key is required.

*station.maps.surveillance.file*
	This names a GeoJSON file whose polygons make up the map, in place of range_nm and sectors.
	The value is a path.

*station.maps.surveillance.floor_ft*
	This sets the lowest pressure altitude that the map holds. Without this key, the map has no
	floor of its own. The value is a number from -2000 to 200000.

*station.maps.surveillance.ceiling_ft*
	This sets the highest pressure altitude that the map holds. Without this key, the map has no
	ceiling of its own. The value is a number from -2000 to 200000.

*station.maps.lockout*
	This gives the map within which the station locks aircraft out, so that they stop answering
	all-calls with its code. The group has the keys of *station.maps.surveillance*.

*station.maps.datalink*
	This gives the map within which the station offers the data link to its users. The group has
	the keys of *station.maps.surveillance*.

*station.ii_code*
	This sets the interrogator identifier (II) code with which the station makes all-calls and
	locks aircraft out. A station needs either this key or si_code, and a state may replace that
	code. The value is a whole number from 0 to 15.

*station.si_code*
	This sets a surveillance identifier (SI) code, which the station uses in place of an II
	code. The value is a whole number from 1 to 63.

*station.max_tracks*
	This limits how many tracks the station keeps. It reports any further aircraft as plots
	without a track. The value is a whole number from 1 to 65536. The default is 16384.

*station.max_misses*
	This sets how many missed scans in a row end a track, unless a neighbour's data keeps it
	alive. The value is a whole number from 1 to 20. The default is 3.

## sensor

This section chooses and sets up the sensor that sees the aircraft. With a cluster section
and no sensor section, the daemon is a cluster controller. A change needs a restart.

*sensor.type*
	This chooses the sensor: the simulator, a radar's CAT048 and CAT034, a surface system's
	CAT014, or a vendor's driver. The value is "sim", "radar", "surface" or "plugin". The key is
	required.

*sensor.scan_period_s* (sim)
	This sets the time that the simulated antenna takes for one turn. The value is a number from
	0.25 to 20. The default is 4.

*sensor.beam_width_deg* (sim)
	This sets the width of the beam. A roll-call reaches only an aircraft that is within half
	this width of its aim. The value is a number from 0.1 to 10. The default is 2.4.

*sensor.reply_loss* (sim)
	This sets the chance that any one reply is lost. The value is a number from 0 to 1. The
	default is 0.

*sensor.fade_share* (sim)
	This sets the share of the time for which each flight is in a fade, in which it and the
	sensor cannot hear each other. The value is a number from 0 to 0.5. The default is 0.

*sensor.fade_scans* (sim)
	This sets for how many scans a fade lasts. The value is a whole number from 1 to 100. The
	default is 4.

*sensor.range_noise_nm* (sim)
	This sets the standard deviation of the error in a measured range. The value is a number
	from 0 to 1. The default is 0.

*sensor.azimuth_noise_deg* (sim)
	This sets the standard deviation of the error in a measured azimuth. The value is a number
	from 0 to 2. The default is 0.

*sensor.seed* (sim)
	This seeds the random numbers that decide lost replies, fades, noise and which all-calls are
	answered. The value is a whole number from 0 to 2147483647. The default is 0.

*sensor.sector_budget* (sim)
	This limits how many interrogations the sensor makes in one sector, which is 1/32 of a turn,
	besides those of routine surveillance. The value is a whole number from 1 to 65536. The
	default is 4096.

*sensor.target_budget* (sim)
	This limits how many interrogations the sensor makes for one aircraft's data link in one
	pass of the beam. The value is a whole number from 1 to 1024. The default is 64.

*sensor.failures[]* (sim)
	This lists the intervals in which the sensor reports a failure and cannot be opened again.
	The value is a list of up to 256 groups.

*sensor.failures[].from_s*
	This sets when the interval begins, counted from the start of the simulation. The value is a
	number from 0 to 1000000000. The key is required.

*sensor.failures[].to_s*
	This sets when the interval ends, which must be later than from_s. The value is a number
	from 0 to 1000000000. The key is required.

*sensor.stalls[]* (sim)
	This lists the intervals in which the sensor sends nothing at all, without reporting a
	failure. The value is a list of up to 256 groups. Each group has the keys of
	*sensor.failures[]*.

*sensor.traffic* (sim)
	This fills the sky with flights that are generated, or taken from a recording.

*sensor.traffic.count*
	This sets how many flights are generated. All are within range at the start, and each that
	leaves is replaced. The value is a whole number from 0 to 65536. The default is 0.

*sensor.traffic.seed*
	This seeds the generator of flights. The same seed gives the same flights. The value is a
	whole number from 0 to 2147483647. The default is 0.

*sensor.traffic.mode_ac_share*
	This sets the share of the generated flights that have only Mode A/C, and no Mode S. The
	value is a number from 0 to 1. The default is 0.

*sensor.traffic.echo*
	This says whether each generated or recorded flight sends each uplinked packet back down.
	The value is true or false. The default is false.

*sensor.traffic.recording*
	This names a CAT048 recording whose aircraft are flown, with their real paths, levels,
	codes, call signs and registers. Time 0 is the recording's start. The value is a path.

*sensor.traffic.source*
	This chooses the radar whose aircraft are flown, where the recording holds several. The
	value has the form "SAC/SIC", each from 0 to 255.

*sensor.traffic.latitude*
	This gives the latitude of the recorded radar, in degrees north. It is required with a
	recording, unless that radar's CAT034 gives its site. The value is a number from -90 to 90.

*sensor.traffic.longitude*
	This gives the longitude of the recorded radar, in degrees east. It is required with
	latitude. The value is a number from -180 to 180.

*sensor.traffic.height_m*
	This gives the height of the recorded radar. With a latitude but without this key, the
	height is 0. The value is a number from -500 to 10000.

*sensor.aircraft[]* (sim)
	This lists scripted flights, which fly beside those of traffic. The value is a list of up to
	65536 groups.

*sensor.aircraft[].address*
	This gives the aircraft's 24-bit Mode S address. It is required unless mode_s is false. Two
	aircraft may share an address. The value is six hex digits in quotes.

*sensor.aircraft[].callsign*
	This gives the call sign with which the aircraft identifies itself. The value is up to 8
	letters, digits and spaces.

*sensor.aircraft[].mode_a*
	This gives the aircraft's Mode 3/A code. The value is four octal digits in quotes. The
	default is "0000".

*sensor.aircraft[].mode_1*
	This gives the aircraft's Mode 1 code. Without this key, the aircraft does not answer Mode
	1. The value is two digits in quotes, 0 to 7 and 0 to 3.

*sensor.aircraft[].mode_2*
	This gives the aircraft's Mode 2 code. Without this key, the aircraft does not answer Mode
	2. The value is four octal digits in quotes.

*sensor.aircraft[].latitude*
	This gives the aircraft's latitude at start_s, in degrees north. The value is a number from
	\-90 to 90. The key is required.

*sensor.aircraft[].longitude*
	This gives the aircraft's longitude at start_s, in degrees east. The value is a number from
	\-180 to 180. The key is required.

*sensor.aircraft[].flight_level*
	This gives the aircraft's flight level at start_s, in hundreds of feet. The value is a
	number from -12 to 1267. The default is 0.

*sensor.aircraft[].speed_kt*
	This gives the aircraft's speed over the ground. The value is a number from 0 to 4000. The
	default is 0.

*sensor.aircraft[].heading_deg*
	This gives the aircraft's true track at start_s, clockwise from north. The value is a number
	from 0 to 360. The default is 0.

*sensor.aircraft[].turns[]*
	This lists the turns that the aircraft makes, in order of time. Between them it flies
	straight on. The value is a list of up to 256 groups.

*sensor.aircraft[].turns[].from_s*
	This sets when the turn begins. The value is a number from 0 to 1000000000. The key is
	required.

*sensor.aircraft[].turns[].to_s*
	This sets when the turn ends, which must be later than from_s. The value is a number from 0
	to 1000000000. The key is required.

*sensor.aircraft[].turns[].rate_deg_s*
	This sets the rate of turn, which is to the right if it is positive. The standard rate is 3
	degrees a second. The value is a number from -15 to 15. The key is required.

*sensor.aircraft[].climb_ft_min*
	This gives the aircraft's rate of climb, which is negative for a descent. The value is a
	number from -20000 to 20000. The default is 0.

*sensor.aircraft[].cleared_level*
	This sets the flight level at which the aircraft levels off. Without this key, it climbs to
	FL 600 or descends to FL 0. The value is a number from -12 to 1267.

*sensor.aircraft[].on_ground*
	This says whether the transponder reports that the aircraft is on the ground. The value is
	true or false. The default is false.

*sensor.aircraft[].start_s*
	This sets when the aircraft appears. Like its other times, it counts from the start of the
	simulation. The value is a number from 0 to 1000000000. The default is 0.

*sensor.aircraft[].end_s*
	This sets when the aircraft disappears. Without this key, it flies on for ever. The value is
	a number from 0 to 1000000000.

*sensor.aircraft[].mode_s*
	This says whether the transponder has Mode S. One without it has no address and no data
	link. The value is true or false. The default is true.

*sensor.aircraft[].transponder_level*
	This sets what the transponder's data link can do. Level 2 adds registers and packets of up
	to 28 octets, level 3 longer uplinks, and level 4 longer downlinks. The value is a whole
	number from 1 to 5. The default is 4.

*sensor.aircraft[].echo*
	This says whether the aircraft sends each uplinked packet back down. The value is true or
	false. The default is false.

*sensor.aircraft[].locked_out*
	This says whether the aircraft is always locked out, so that it ignores all-calls and a
	roll-call must find it. The value is true or false. The default is false.

*sensor.aircraft[].registers[]*
	This lists the registers that have fixed contents, in place of those that the simulator
	works out from the flight. The value is a list of up to 256 groups.

*sensor.aircraft[].registers[].bds*
	This gives the number of the register, such as "40" for BDS 4,0. The value is two hex digits
	in quotes. The key is required.

*sensor.aircraft[].registers[].value*
	This gives the 56 bits that the register holds. The value is 14 hex digits in quotes. The
	key is required.

*sensor.aircraft[].silent[]*
	This lists the intervals in which the aircraft does not reply at all. The value is a list of
	up to 256 groups. Each group has the keys of *sensor.failures[]*.

*sensor.aircraft[].downlinks[]*
	This lists the packets that the aircraft sends to the ground. The value is a list of up to
	256 groups.

*sensor.aircraft[].downlinks[].at_s*
	This sets when the aircraft announces the packet. The value is a number from 0 to
	1000000000. The key is required.

*sensor.aircraft[].downlinks[].data*
	This gives the contents of the packet. A packet of over 28 octets needs a transponder_level
	of 4 or 5. The value is 1 to 160 octets in hex. The key is required.

*sensor.aircraft[].downlinks[].invalid_lv*
	This says whether the packet comes with an invalid length (LV) field, which tests how a user
	copes with one. The value is true or false. The default is false.

*sensor.aircraft[].broadcasts[]*
	This lists the Comm-B broadcasts that the aircraft sends. The value is a list of up to 256
	groups.

*sensor.aircraft[].broadcasts[].at_s*
	This sets when the aircraft announces the broadcast. The value is a number from 0 to
	1000000000. The key is required.

*sensor.aircraft[].broadcasts[].message*
	This gives the 56 bits of the broadcast, which are its MB field. The value is 14 hex digits
	in quotes. The key is required.

*sensor.aircraft[].callsign_changes[]*
	This lists the changes of the aircraft's call sign. The aircraft announces each by a
	broadcast. The value is a list of up to 256 groups.

*sensor.aircraft[].callsign_changes[].at_s*
	This sets when the call sign changes. The value is a number from 0 to 1000000000. The key is
	required.

*sensor.aircraft[].callsign_changes[].callsign*
	This gives the new call sign. The value is up to 8 letters, digits and spaces. The key is
	required.

*sensor.aircraft[].advisories[]*
	This lists the resolution advisories that the aircraft's collision avoidance system (ACAS)
	reports. The flight does not follow them. The value is a list of up to 256 groups.

*sensor.aircraft[].advisories[].from_s*
	This sets when the advisory begins. The value is a number from 0 to 1000000000. The key is
	required.

*sensor.aircraft[].advisories[].to_s*
	This sets when the advisory ends, which must be later than from_s. The value is a number
	from 0 to 1000000000. The key is required.

*sensor.aircraft[].advisories[].descend*
	This says whether the advisory is to descend. Otherwise it is to climb. The value is true or
	false. The default is false.

*sensor.aircraft[].advisories[].threat*
	This gives the Mode S address of the intruder. Without this key, the advisory identifies
	none. The value is six hex digits in quotes.

*sensor.input* (radar, surface)
	This gives the address at which a live feed arrives. The sensor needs either this key or
	recording. The value has the form udp://HOST:PORT or tcp://HOST:PORT.

*sensor.second_input* (radar, surface)
	This gives a second address at which the same live feed arrives, so that one path may fail.
	A record that comes twice counts once. The value has the form udp://HOST:PORT or
	tcp://HOST:PORT.

*sensor.interface* (radar, surface)
	This chooses the network interface on which the sensor joins a multicast group. Without this
	key, the routing table chooses. The value is a network interface's name or address.

*sensor.tcp_role* (radar, surface)
	This chooses whether the sensor listens on a TCP input or dials it. With "auto" it listens,
	but dials if the address is another host's or is taken. The value is "auto", "listen" or
	"dial". The default is "auto".

*sensor.recording* (radar, surface)
	This names a recording that the sensor replays in place of a live input. The value is a
	path.

*sensor.speed* (radar, surface)
	This sets how many times faster than real time the recording is replayed. The value is a
	number from 0.01 to 1000. The default is 1.

*sensor.source* (radar)
	This chooses the radar to follow, where the feed holds several. Without this key, the sensor
	follows the first in a live feed, and refuses a recording that starts with several. The
	value has the form "SAC/SIC", each from 0 to 255.

*sensor.scan_period_s* (radar)
	This gives the time that the radar's antenna takes for one turn. Without this key, the
	sensor works it out from the feed. The value is a number from 0.25 to 20.

*sensor.sic* (surface)
	This chooses the surface system to follow by its SIC, where the feed holds several. The
	value is a whole number from 0 to 255.

*sensor.update_period_s* (surface)
	This gives the time between two reports of one target. Without this key, the sensor works it
	out from the feed. The value is a number from 0.25 to 20.

*sensor.path* (plugin)
	This names the shared object that holds the driver. The value is a path. The key is
	required.

*sensor.options* (plugin)
	This holds the driver's own settings, in groups and lists of any shape. The driver gets each
	value as text, under a name such as "beams.0.gain". The value is a group in { }.

## cluster

This section turns on coordination with other stations over CAT017, so that they can share
an interrogator code and hand aircraft over.

*cluster.listen*
	This sets the address on which the station listens for the peers of this section. It is
	required unless the station dials all of them over TCP or TLS. The value has the form
	udp://HOST:PORT, tcp://HOST:PORT or tls://HOST:PORT.

*cluster.interface*
	This chooses the network interface on which the station joins a multicast group and sends to
	it. Without this key, the routing table chooses. The value is a network interface's name or
	address.

*cluster.nim_period_s*
	This sets the time between the network information messages (NIMs) that the node sends to
	each other node. The keys that end in periods count in this unit. The value is a number from
	0.1 to 3600. The default is 1.

*cluster.silence_periods*
	This sets how long the node waits for a NIM from another node before it takes that node off
	its list of connected nodes. Raise it on a link that loses many messages. The value is a
	number from 1.5 to 100. The default is 3.5.

*cluster.startup_periods*
	This sets for how long after its start the node lists only itself in its NIMs. The value is
	a number from 0 to 100. The default is 2.

*cluster.agreement_periods*
	This sets how long the station waits for the nodes' lists to agree again before it stands
	alone. The value is a number from 1 to 100. The default is 3.5.

*cluster.move_repeat_periods*
	This sets how long a controller waits before it repeats a command to move to a state, once
	the station has acknowledged that command. The value is a whole number from 1 to 1000. The
	default is 10.

*cluster.change_over_tries*
	This sets how many times the station asks a member whether it still has an aircraft, if no
	answer comes. The value is a whole number from 1 to 100. The default is 3.

*cluster.change_over_scans*
	This sets the most scans that pass between two change-over checks that a member still has an
	aircraft in its map. Where the station must check by a track data request instead, the
	checks may be four times as far apart. The value is a whole number from 1 to 10000. The
	default is 4.

*cluster.acquisition_scans*
	This sets for how many scans the station offers a track to a neighbour before it counts the
	offer as expired. The value is a whole number from 1 to 1000. The default is 10.

*cluster.acquisition_repeats*
	This sets how many times the station sends the first record of an offer again, in case it is
	lost. The value is a whole number from 0 to 1000. The default is 3.

*cluster.support_scans*
	This sets for how many scans a neighbour's measurement keeps a track alive that the station
	itself is missing. The value is a whole number from 1 to 100. The default is 3.

*cluster.support_s*
	This sets the least time for which a neighbour's measurement keeps a track alive. It applies
	where it is longer than support_scans. The value is a number from 0 to 600. The default is
	12.

*cluster.stop_tries*
	This sets how many times the station sends a track data stop that is not acknowledged. The
	tries are one NIM period apart. The value is a whole number from 1 to 100. The default is 3.

*cluster.max_roll_calls*
	This limits how many searches the station keeps open for aircraft that its neighbours have
	announced. Once they have this many roll-calls queued, each further search gets only one.
	The value is a whole number from 1 to 1048576. The default is 16384.

*cluster.max_stops*
	This limits how many track data stops may wait for their acknowledgement. A further stop is
	sent only once. The value is a whole number from 1 to 1048576. The default is 16384.

*cluster.nodes[]*
	This lists the other stations and the controllers of the cluster. Each station needs a
	surveillance map, from range_nm or maps, unless this node is a controller. The value is a
	list of up to 63 groups.

*cluster.nodes[].id*
	This gives the SAC and SIC by which the node names itself. The value has the form "SAC/SIC",
	each from 0 to 255. The key is required.

*cluster.nodes[].address*
	This gives the address on which the node listens. Over TCP and TLS, the node with the lower
	id dials the other. The value has the form udp://HOST:PORT, tcp://HOST:PORT or
	tls://HOST:PORT. The key is required.

*cluster.nodes[].host*
	This gives the host from which the node's messages must come. Without this key, they must
	come from the host of its address, or from anywhere if that is a multicast group. The value
	is an IPv4 or IPv6 address.

*cluster.nodes[].common_name*
	This gives the common name (CN) that the peer's TLS certificate must have. Without this key,
	the name must be the peer's id. The value is text.

*cluster.nodes[].controller*
	This says whether the node is a cluster controller, which needs no site or map. The value is
	true or false. The default is false.

*cluster.nodes[].change_over*
	This says whether the node supports the change-over messages, types 30 to 33. Set it to
	false for a station that lacks them. The value is true or false. The default is true.

*cluster.nodes[].latitude*
	This gives the latitude of the node's antenna, in degrees north. It is required if the
	node's map is given by ranges. The value is a number from -90 to 90.

*cluster.nodes[].longitude*
	This gives the longitude of the node's antenna, in degrees east. It is required if the
	node's map is given by ranges. The value is a number from -180 to 180.

*cluster.nodes[].height_m*
	This gives the height of the node's antenna. It has no effect, since maps go by ground
	range. The value is a number from -500 to 10000.

*cluster.nodes[].range_nm*
	This makes each coverage map a circle of this radius around the antenna, except for those
	that maps gives. The value is a number from 0.1 to 512.

*cluster.nodes[].maps*
	This gives any of the three coverage maps a shape of its own. The group has the keys of
	*station.maps*.

*cluster.states[]*
	This lists the states in which stations work together. In each, the station keeps its own
	code and maps, except for those that the state gives. The value is a list of up to 255
	groups.

*cluster.states[].number*
	This sets the number by which the nodes name the state in their messages. State 0 is the one
	that the station section gives. The value is a whole number from 1 to 255. The key is
	required.

*cluster.states[].members[]*
	This lists the stations that work together in the state. A controller cannot be a member.
	The value is a list of up to 64 entries. Each has the form "SAC/SIC", each from 0 to 255.
	The key is required.

*cluster.states[].ii_code*
	This sets the interrogator identifier (II) code with which the station makes all-calls and
	locks aircraft out. A station needs either this key or si_code, and a state may replace that
	code. The value is a whole number from 0 to 15.

*cluster.states[].si_code*
	This sets a surveillance identifier (SI) code, which the station uses in place of an II
	code. The value is a whole number from 1 to 63.

*cluster.states[].range_nm*
	This makes each coverage map a circle of this radius around the antenna, except for those
	that maps gives. The value is a number from 0.1 to 512.

*cluster.states[].maps*
	This gives any of the three coverage maps a shape of its own. The group has the keys of
	*station.maps*.

*cluster.states[].nodes[]*
	This lists the other members whose surveillance map in this state differs from the one in
	cluster.nodes. The value is a list of up to 63 groups.

*cluster.states[].nodes[].id*
	This names the other member whose surveillance map this entry gives. The value has the form
	"SAC/SIC", each from 0 to 255. The key is required.

*cluster.states[].nodes[].range_nm*
	This makes each coverage map a circle of this radius around the antenna, except for those
	that maps gives. The value is a number from 0.1 to 512.

*cluster.states[].nodes[].maps*
	This gives any of the three coverage maps a shape of its own. The group has the keys of
	*station.maps*.

## datalink

This section turns on the data link over CAT018, by which users read aircraft's registers
and exchange packets with them.

*datalink.listen*
	This sets the address on which the station listens for the peers of this section. It is
	required unless the station dials all of them over TCP or TLS. The value has the form
	udp://HOST:PORT, tcp://HOST:PORT or tls://HOST:PORT.

*datalink.interface*
	This chooses the network interface on which the station joins a multicast group and sends to
	it. Without this key, the routing table chooses. The value is a network interface's name or
	address.

*datalink.keep_alive_s*
	This sets how long the station may send nothing to an associated user before it sends a
	Keep_alive message. The value is a number from 0.1 to 3600. The default is 5.

*datalink.t3_s*
	This sets how long the station waits for any message from a user before it aborts the
	association. Keep it well above the time between the user's own Keep_alive messages. The
	value is a number from 0.1 to 86400. The default is 15.

*datalink.delivery_s*
	This sets how long the station tries to deliver an uplink packet before it reports a failure
	to the user. The value is a number from 0.1 to 86400. The default is 60.

*datalink.keep_downlinks_s*
	This sets how long the station keeps a downlink packet that it could not send to a GDLP, in
	case that GDLP associates again. The value is a number from 0.1 to 86400. The default is 60.

*datalink.max_gicbs*
	This limits how many requests to read a register (ground-initiated Comm-B, or GICB) one user
	may have open. The value is a whole number from 1 to 1000000. The default is 65536.

*datalink.max_gicbs_per_aircraft*
	This limits how many GICB requests one user may have open for one aircraft. The value is a
	whole number from 1 to 4096. The default is 256.

*datalink.max_uplinks*
	This limits how many uplink packets of one user may wait for delivery. The value is a whole
	number from 1 to 1000000. The default is 16384.

*datalink.max_uplinks_per_aircraft*
	This limits how many uplink packets of one user may wait for one aircraft. The value is a
	whole number from 2 to 4096. The default is 64.

*datalink.max_broadcasts*
	This limits how many uplink broadcasts one user may have open. The value is a whole number
	from 1 to 1024. The default is 64.

*datalink.max_held_downlinks*
	This limits how many downlink packets the station holds for a user that has stopped their
	flow with Data_XOFF, or keeps for its next association. Beyond that, it aborts the
	association, and further packets are lost. The value is a whole number from 1 to 1000000.
	The default is 4096.

*datalink.users[]*
	This lists the users that may open an association with the station. The value is a list of
	up to 256 groups.

*datalink.users[].id*
	This gives the SAC and SIC by which the user names itself. The value has the form "SAC/SIC",
	each from 0 to 255. The key is required.

*datalink.users[].host*
	This gives the host from which the peer's messages must come. It is required unless address
	is given. The value is an IPv4 or IPv6 address.

*datalink.users[].address*
	This gives the address at which the station dials the peer. Without this key, the peer comes
	to the station. The value has the form udp://HOST:PORT, tcp://HOST:PORT or tls://HOST:PORT.

*datalink.users[].common_name*
	This gives the common name (CN) that the peer's TLS certificate must have. Without this key,
	the name must be the peer's id. The value is text.

*datalink.users[].role*
	This says whether the user is a ground data link processor (GDLP) or a local user. Only a
	GDLP may change the flows, and is sent downlink packets. The value is "gdlp" or "local". The
	default is "local".

## directed

This section turns on directed interrogation over CAT007, by which clients ask the station
to interrogate a target or a part of the sky.

*directed.listen*
	This sets the address on which the station listens for the peers of this section. It is
	required unless the station dials all of them over TCP or TLS. The value has the form
	udp://HOST:PORT, tcp://HOST:PORT or tls://HOST:PORT.

*directed.interface*
	This chooses the network interface on which the station joins a multicast group and sends to
	it. Without this key, the routing table chooses. The value is a network interface's name or
	address.

*directed.max_per_scan*
	This limits how many requests the station accepts within one scan period, from all clients
	together. Each client has an equal share of it, and at least one request. Requests with the
	priority flag have a quarter as much room again. The value is a whole number from 1 to
	65536. The default is 16.

*directed.lead_time_s*
	This sets the least time between a request and its interrogation. If the beam passes the
	target sooner, the request waits for a later scan. The value is a number from 0 to 20. The
	default is 0.

*directed.gate_nm*
	This sets how far on each side of a requested position the station searches for the target.
	The value is a number from 0.1 to 20. The default is 2.

*directed.clients[]*
	This lists the clients that may ask for interrogations. The value is a list of up to 256
	groups.

*directed.clients[].id*
	This gives the SAC and SIC by which the client names itself. The value has the form
	"SAC/SIC", each from 0 to 255. The key is required.

*directed.clients[].host*
	This gives the host from which the peer's messages must come. It is required unless address
	is given. The value is an IPv4 or IPv6 address.

*directed.clients[].address*
	This gives the address at which the station dials the peer. Without this key, the peer comes
	to the station. The value has the form udp://HOST:PORT, tcp://HOST:PORT or tls://HOST:PORT.

*directed.clients[].common_name*
	This gives the common name (CN) that the peer's TLS certificate must have. Without this key,
	the name must be the peer's id. The value is text.

*directed.mips[]*
	This lists the mode interlace patterns (MIPs), which are sets of modes that a client can ask
	for by number. The value is a list of up to 256 groups.

*directed.mips[].number*
	This sets the number by which a client asks for the pattern. The value is a whole number
	from 0 to 255. The key is required.

*directed.mips[].modes[]*
	This lists the modes in which the sensor interrogates when a client asks for the pattern.
	The value is a list of up to 30 entries. Each is the name of a mode of I007/415, such as
	"M3A" or "MC". The key is required.

*directed.mips[].lockout_override*
	This says whether the pattern's all-calls also ask aircraft that are locked out to answer.
	The value is true or false. The default is false.

*directed.mips[].reply_probability*
	This makes an aircraft answer only some of the pattern's all-calls: all with 0, one in 2
	with 1, and so on to one in 16 with 4. The value is a whole number from 0 to 4. The default
	is 0.

*directed.mips[].mode_4_code*
	This chooses the Mode 4 code: code A with 0, code B with 1, and the sensor's own choice with
	2. The value is a whole number from 0 to 2. The default is 2.

*directed.mips[].mode_5_format*
	This chooses the format of the pattern's Mode 5 interrogations. The value is a whole number
	from 0 to 23. The default is 0.

## surveillance

This section sends the station's target reports as CAT048, and its north and sector messages
as CAT034.

*surveillance.outputs[]*
	This lists the addresses to which the station sends the reports. The station dials those
	that use TCP or TLS. The value is a list of up to 16 entries. Each has the form
	udp://HOST:PORT, tcp://HOST:PORT or tls://HOST:PORT.

*surveillance.interface*
	This chooses the network interface from which the station sends to a multicast group.
	Without this key, the routing table chooses. The value is a network interface's name or
	address.

## surface

This section sends reports of the targets around a tower as CAT014, and gives the tower's
position.

*surface.tower*
	This gives the origin of the positions in CAT014, both sent and received. With a "surface"
	sensor, a change needs a restart. The key is required.

*surface.tower.latitude*
	This gives the latitude of the tower, in degrees north. The value is a number from -90 to
	90. The key is required.

*surface.tower.longitude*
	This gives the longitude of the tower, in degrees east. The value is a number from -180 to
	180. The key is required.

*surface.tower.height_m*
	This gives the height of the tower. The value is a number from -500 to 10000. The default is
	0.

*surface.outputs[]*
	This lists the addresses to which the station sends the reports. The station dials those
	that use TCP or TLS. The value is a list of up to 16 entries. Each has the form
	udp://HOST:PORT, tcp://HOST:PORT or tls://HOST:PORT.

*surface.interface*
	This chooses the network interface from which the station sends to a multicast group.
	Without this key, the routing table chooses. The value is a network interface's name or
	address.

## links

This section sets the limits that all network links share.

*links.max_connections*
	This limits how many accepted connections may be open on all network ports together,
	including HTTP. The value is a whole number from 4 to 65536. The default is 512.

*links.max_queue_kb*
	This limits how many KiB may wait to be sent on one link. Beyond that, the station closes a
	connection, or drops a datagram. The value is a whole number from 16 to 1048576. The default
	is 2048.

*links.multicast_hops*
	This sets the hop limit (TTL) of datagrams that go to a multicast group. Raise it if they
	must cross a router. The value is a whole number from 0 to 255. The default is 1.

## tls

This section names the PEM files for tls:// links, on which both ends must show a
certificate.

*tls.certificate*
	This names the file that holds the station's certificate, followed by any intermediate ones.
	The value is a path. The key is required.

*tls.key*
	This names the file that holds the certificate's private key, which must have no passphrase.
	The value is a path. The key is required.

*tls.ca*
	This names the file of the certificate authorities that the station trusts. It trusts no
	others. The value is a path. The key is required.

## control

This section opens the control socket, through which modesctl queries and commands the
daemon.

*control.socket*
	This sets the path of the Unix socket to which modesctl connects. Only the socket's owner
	and group may use it. The value is a path. The key is required.

## http

This section serves the metrics, the health check and the status page over HTTP. It has no
authentication, so keep it on a trusted network.

*http.listen*
	This sets the address on which the daemon serves /metrics, /healthz and the status page. The
	value has the form HOST:PORT. The key is required.

## record

This section records the ASTERIX that the station sends and receives in pcap files.

*record.directory*
	This names the directory into which the daemon writes the pcap files. The value is a path.
	The key is required.

*record.file_mb*
	This sets the size in MiB at which the daemon starts a new file. If half of total_mb is
	less, that applies instead. The value is a number from 0.01 to 2048. The default is 64.

*record.total_mb*
	This limits the size of all the files together, in MiB. The daemon deletes the oldest file
	to make room. The value is a number from 0.02 to 1048576. The default is 1024.

## log

This section sets how much the daemon logs.

*log.level*
	This chooses the least urgent kind of line that the daemon logs. The value is "error",
	"warning", "notice", "info" or "debug". The default is "info".

; End of the written lines.

# FILES

_/etc/modesd/modesd.conf_

# SEE ALSO

*modesd*(8), *modesctl*(1)
