modesd.conf(5)

# NAME

modesd.conf - the config of a modesd station or cluster controller

# DESCRIPTION

*modesd*(8) reads one file in libconfig syntax. A station needs the sections *station* and
*sensor*. A function whose section is absent is off. This is a whole config:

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
in and all paths absolute. That text is a valid config, and the same for equal configs. The
check reads includes and maps, and loads a plug-in. It opens no port, sensor or certificate.

An unknown key, a wrong type or a value out of range is an error, with exit status 78. It reads
_FILE_:_LINE_: _KEY_: _cause_, and counts the entries of a list from 0. A warning has the same form
and does not stop the daemon.

A reload adopts the whole file or none of it. It is refused, with the names of the keys, if the
station's id or site or anything in *sensor* has changed.

# VALUES

*Numbers*
	With or without a decimal point. A key's name ends with its unit. Latitudes and longitudes
	are degrees north and east in WGS-84.

*Nodes*
	A station, controller, user or client is named "SAC/SIC", in decimal.

*Links*
	"udp://HOST:PORT", "tcp://HOST:PORT" or "tls://HOST:PORT". HOST is an IPv4 address, an IPv6
	address in brackets, or "localhost"; no name server is asked. A multicast HOST joins or sends
	to that group. "tls://" needs the section *tls*.

*Paths*
	Relative to the file in which they stand.

*Lists*
	In ( ) or [ ]. An empty list is the same as none. No id, number or output may stand twice
	in its list, and their order means nothing.

A comment starts with # or //, or stands between /\* and \*/. The line *@include "FILE"* stands
for that file's text, so the stations of a cluster can share one table of states.

The file may be UTF-8, UTF-16, UTF-32 or Latin-1, with or without a byte-order mark, and with any
line ends. With its includes, of which there may be 100, it holds at most 8 MiB.

# MAPS

A station has three coverage maps: surveillance, lockout and data link. *range_nm* makes all
three a circle around the antenna. *maps* gives any of them by itself: as a circle, as ranges by
sector, or as polygons, each between a floor and a ceiling.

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

Ranges are over the ground, and heights are pressure altitudes. A map holds its border, floor
and ceiling. Of another node's maps only the surveillance map is used.

A lockout map that reaches beyond the surveillance map gets a warning that names such a place.
The search follows the outlines of both, and can overlook a sliver.

## GeoJSON

A map file is GeoJSON in longitude and latitude, as QGIS (with EPSG:4326) and geojson.io write
it. The map is the union of all its polygons and multi-polygons, less their holes. Points and
lines are passed over. A ring may have either winding, and may cross the date line.

A feature's properties may give a floor and a ceiling, each with its unit: *floor_ft*,
*floor_fl* or *floor_m*, and *ceiling_ft*, *ceiling_fl* or *ceiling_m*. The config's *floor_ft*
and *ceiling_ft* cut every feature.

A file holds at most 32 MiB, 2,000 rings and 200,000 points. A config takes at most 256 maps from
files. A reload reads them again.

# CLUSTER STATES

Each entry of *cluster.states* names a set of stations, and the code and maps that this station
uses while that state is in force. All nodes need the same numbers and members; *modesctl status*
shows a digest of these, and of the codes that the states give, to compare. Maps are each
station's own.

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

A table is refused if it has:

- a number twice, or a member twice in one state;
- a member that is neither this station nor one of *cluster.nodes*, or is a controller;
- both an II and an SI code in one state;
- two states with the same members, in a cluster without a controller. With one, stations
  choose the lowest number, and the controller can command the others.

A config with *cluster* and without *sensor* is a controller's:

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
that have it.

; The lines from here to the next comment are written by test_reference.c.

## station

Who and where the station is, with the code and maps of state 0. A controller needs only its
id.

*station.id*
	The station's name on the wire. "SAC/SIC", each from 0 to 255; required. A change needs a
	restart.

*station.latitude*
	Of the antenna. Required, except of a controller. A number from -90 to 90. A change needs a
	restart.

*station.longitude*
	Of the antenna, and required likewise. A number from -180 to 180. A change needs a restart.

*station.height_m*
	Of the antenna. A number from -500 to 10000; default 0. A change needs a restart.

*station.range_nm*
	The radius of each map that is not given by itself. A number from 0.1 to 512.

*station.maps*
	The three coverage maps, each by itself.

*station.maps.surveillance*
	Where aircraft are tracked and handed over.

*station.maps.surveillance.range_nm*
	The ground range outside any sector; 0 is nothing. Without it, the range_nm beside maps
	applies. A number from 0 to 512.

*station.maps.surveillance.sectors[]*
	Directions with a range of their own. They must not overlap. Up to 360 groups.

*station.maps.surveillance.sectors[].from_deg*
	The azimuth at which the sector starts. A number from 0 to 360; required.

*station.maps.surveillance.sectors[].to_deg*
	Where it ends, clockwise; it may span north. A number from 0 to 360; required.

*station.maps.surveillance.sectors[].range_nm*
	The ground range within it. A number from 0 to 512; required.

*station.maps.surveillance.file*
	GeoJSON polygons, in place of ranges. A path.

*station.maps.surveillance.floor_ft*
	The map holds nothing below this pressure altitude. A number from -2000 to 200000.

*station.maps.surveillance.ceiling_ft*
	The map holds nothing above this one. A number from -2000 to 200000.

*station.maps.lockout*
	Where aircraft are locked out. It has the keys of *station.maps.surveillance*.

*station.maps.datalink*
	Where data link is offered. It has the keys of *station.maps.surveillance*.

*station.ii_code*
	The interrogator identifier. A station needs this or si_code. A whole number from 0 to 15.

*station.si_code*
	The surveillance identifier, in place of ii_code. A whole number from 1 to 63.

*station.max_tracks*
	Further aircraft are not tracked. A whole number from 1 to 65536; default 16384.

*station.max_misses*
	So many misses in a row end a track. A whole number from 1 to 20; default 3.

## sensor

What sees the aircraft. Without it, and with a cluster section, the daemon is a cluster
controller. A change needs a restart.

*sensor.type*
	The simulator, a radar's CAT048 and CAT034, a surface system's CAT014, or a driver. "sim",
	"radar", "surface" or "plugin"; required.

*sensor.scan_period_s* (sim)
	One turn of the antenna. A number from 0.25 to 20; default 4.

*sensor.beam_width_deg* (sim)
	The width of the beam. A roll-call reaches only an aircraft that is within half of it from
	its aim. A number from 0.1 to 10; default 2.4.

*sensor.reply_loss* (sim)
	The chance that any one reply is lost. A number from 0 to 1; default 0.

*sensor.fade_share* (sim)
	The share of the time for which each flight is in a fade, in which it and the sensor cannot
	hear each other. A number from 0 to 0.5; default 0.

*sensor.fade_scans* (sim)
	For how many scans a fade lasts. A whole number from 1 to 100; default 4.

*sensor.range_noise_nm* (sim)
	The standard deviation of a range. A number from 0 to 1; default 0.

*sensor.azimuth_noise_deg* (sim)
	The standard deviation of an azimuth. A number from 0 to 2; default 0.

*sensor.seed* (sim)
	Decides loss, noise and reply probability. A whole number from 0 to 2147483647; default 0.

*sensor.sector_budget* (sim)
	Interrogations in 1/32 of a turn, besides surveillance. A whole number from 1 to 65536;
	default 4096.

*sensor.target_budget* (sim)
	Interrogations for one aircraft's data link in one pass. A whole number from 1 to 1024;
	default 64.

*sensor.failures[]* (sim)
	Times at which the sensor reports a failure. Up to 256 groups.

*sensor.failures[].from_s*
	When it starts. A number from 0 to 1000000000; required.

*sensor.failures[].to_s*
	When it ends. A number from 0 to 1000000000; required.

*sensor.stalls[]* (sim)
	Times at which it says nothing at all. Up to 256 groups. It has the keys of
	*sensor.failures[]*.

*sensor.traffic* (sim)
	These flights are generated, or taken from a recording.

*sensor.traffic.count*
	So many flights are generated. All are within range at the start, and each that leaves is
	replaced. A whole number from 0 to 65536; default 0.

*sensor.traffic.seed*
	The same seed generates the same flights. A whole number from 0 to 2147483647; default 0.

*sensor.traffic.mode_ac_share*
	This share of the generated flights has no Mode S. A number from 0 to 1; default 0.

*sensor.traffic.echo*
	True makes each generated or recorded flight send each uplinked packet back down. True or
	false; default false.

*sensor.traffic.recording*
	The aircraft in this CAT048 recording are flown, with their real paths, levels, codes, call
	signs and registers. Time 0 is the recording's start. A path.

*sensor.traffic.source*
	This chooses the radar, where the recording holds several. "SAC/SIC", each from 0 to 255.

*sensor.traffic.latitude*
	The recorded radar stands at this latitude, in degrees north. It is required with a
	recording, unless that radar's CAT034 gives its site. A number from -90 to 90.

*sensor.traffic.longitude*
	The recorded radar stands at this longitude, in degrees east. A number from -180 to 180.

*sensor.traffic.height_m*
	The recorded radar stands at this height. With a latitude but without this key, the height
	is 0. A number from -500 to 10000.

*sensor.aircraft[]* (sim)
	Scripted flights. Up to 65536 groups.

*sensor.aircraft[].address*
	Required with Mode S. Two aircraft may share one. Six hex digits in quotes.

*sensor.aircraft[].callsign*
	The aircraft's identification. Up to 8 letters, digits and spaces.

*sensor.aircraft[].mode_a*
	The Mode 3/A code. Four octal digits in quotes; default "0000".

*sensor.aircraft[].mode_1*
	Without it, Mode 1 is not answered. Two digits in quotes, 0 to 7 and 0 to 3.

*sensor.aircraft[].mode_2*
	Without it, Mode 2 is not answered. Four octal digits in quotes.

*sensor.aircraft[].latitude*
	Where it is at start_s, in degrees north. A number from -90 to 90; required.

*sensor.aircraft[].longitude*
	The same, in degrees east. A number from -180 to 180; required.

*sensor.aircraft[].flight_level*
	Its level at start_s. A number from -12 to 1267; default 0.

*sensor.aircraft[].speed_kt*
	Its ground speed. A number from 0 to 4000; default 0.

*sensor.aircraft[].heading_deg*
	Its true track at start_s. A number from 0 to 360; default 0.

*sensor.aircraft[].turns[]*
	The flight makes these turns, which are listed in order of time. Between them it flies
	straight on. Up to 256 groups.

*sensor.aircraft[].turns[].from_s*
	The turn starts at this time. A number from 0 to 1000000000; required.

*sensor.aircraft[].turns[].to_s*
	The turn ends at this time. A number from 0 to 1000000000; required.

*sensor.aircraft[].turns[].rate_deg_s*
	The track changes at this rate, to the right if it is positive. The standard rate is 3. A
	number from -15 to 15; required.

*sensor.aircraft[].climb_ft_min*
	Its rate of climb. A number from -20000 to 20000; default 0.

*sensor.aircraft[].cleared_level*
	Where it levels off. Without it, at FL 600 or FL 0. A number from -12 to 1267.

*sensor.aircraft[].on_ground*
	Whether it reports being on the ground. True or false; default false.

*sensor.aircraft[].start_s*
	When it appears. All times count from the start. A number from 0 to 1000000000; default 0.

*sensor.aircraft[].end_s*
	When it is gone. Without it, never. A number from 0 to 1000000000.

*sensor.aircraft[].mode_s*
	False for a transponder without Mode S. True or false; default true.

*sensor.aircraft[].transponder_level*
	Decides which data link services it has. A whole number from 1 to 5; default 4.

*sensor.aircraft[].echo*
	True sends each uplinked packet back down. True or false; default false.

*sensor.aircraft[].locked_out*
	True answers no all-call, only a roll-call. True or false; default false.

*sensor.aircraft[].registers[]*
	Registers with fixed contents. Up to 256 groups.

*sensor.aircraft[].registers[].bds*
	The register's number. Two hex digits in quotes; required.

*sensor.aircraft[].registers[].value*
	Its contents. 14 hex digits in quotes; required.

*sensor.aircraft[].silent[]*
	Times without any reply. Up to 256 groups. It has the keys of *sensor.failures[]*.

*sensor.aircraft[].downlinks[]*
	Packets that it sends. Up to 256 groups.

*sensor.aircraft[].downlinks[].at_s*
	When the aircraft announces it. A number from 0 to 1000000000; required.

*sensor.aircraft[].downlinks[].data*
	The packet. Over 28 octets need a level 4 transponder. 1 to 160 octets in hex; required.

*sensor.aircraft[].downlinks[].invalid_lv*
	Whether it comes with an invalid LV field. True or false; default false.

*sensor.aircraft[].broadcasts[]*
	Comm-B broadcasts that it sends. Up to 256 groups.

*sensor.aircraft[].broadcasts[].at_s*
	When the aircraft announces it. A number from 0 to 1000000000; required.

*sensor.aircraft[].broadcasts[].message*
	The MB field. 14 hex digits in quotes; required.

*sensor.aircraft[].callsign_changes[]*
	Changes of call sign, each announced by a broadcast. Up to 256 groups.

*sensor.aircraft[].callsign_changes[].at_s*
	When it changes. A number from 0 to 1000000000; required.

*sensor.aircraft[].callsign_changes[].callsign*
	The new call sign. Up to 8 letters, digits and spaces; required.

*sensor.aircraft[].advisories[]*
	ACAS resolution advisories, which the flight does not follow. Up to 256 groups.

*sensor.aircraft[].advisories[].from_s*
	When it starts. A number from 0 to 1000000000; required.

*sensor.aircraft[].advisories[].to_s*
	When it ends. A number from 0 to 1000000000; required.

*sensor.aircraft[].advisories[].descend*
	Whether it says to descend, and not to climb. True or false; default false.

*sensor.aircraft[].advisories[].threat*
	The intruder's address, if it is known. Six hex digits in quotes.

*sensor.input* (radar, surface)
	Where a live feed arrives. Udp://HOST:PORT or tcp://HOST:PORT.

*sensor.second_input* (radar, surface)
	The same feed by another way. What comes twice counts once. Udp://HOST:PORT or
	tcp://HOST:PORT.

*sensor.interface* (radar, surface)
	Where to join a multicast group. A network interface's name or address.

*sensor.tcp_role* (radar, surface)
	On a TCP input, "auto" listens unless the address is another host's or is taken, and then
	dials. "auto", "listen" or "dial"; default "auto".

*sensor.recording* (radar, surface)
	A file to replay, in place of input. A path.

*sensor.speed* (radar, surface)
	How many times as fast a recording is replayed. A number from 0.01 to 1000; default 1.

*sensor.source* (radar)
	Which radar, where the feed holds several. "SAC/SIC", each from 0 to 255.

*sensor.scan_period_s* (radar)
	One turn of the antenna. Without it, it is measured. A number from 0.25 to 20.

*sensor.sic* (surface)
	Which system, where the feed holds several. A whole number from 0 to 255.

*sensor.update_period_s* (surface)
	Between a target's reports. Without it, it is measured. A number from 0.25 to 20.

*sensor.path* (plugin)
	The driver's shared object. A path; required.

*sensor.options* (plugin)
	Handed to the driver as text, with names such as "beams.0.gain". A group in { }.

## cluster

Coordination with other stations, over CAT017.

*cluster.listen*
	Where peers reach the station. Required unless it dials all of them over TCP or TLS.
	Udp://HOST:PORT, tcp://HOST:PORT or tls://HOST:PORT.

*cluster.interface*
	Where to join and send to a multicast group. A network interface's name or address.

*cluster.nim_period_s*
	Between network information messages: one period. A number from 0.1 to 3600; default 1.

*cluster.silence_periods*
	Without a NIM, until a node leaves the list. A number from 1.5 to 100; default 3.5.

*cluster.startup_periods*
	After a start, in which the node lists only itself. A number from 0 to 100; default 2.

*cluster.agreement_periods*
	Without agreement, until the station stands alone. A number from 1 to 100; default 3.5.

*cluster.move_repeat_periods*
	Between a controller's acknowledged moves. A whole number from 1 to 1000; default 10.

*cluster.change_over_tries*
	How many times the station sends a check that gets no answer. A whole number from 1 to 100;
	default 3.

*cluster.change_over_scans*
	The most scans between two checks that a member still has an aircraft in its map. A whole
	number from 1 to 10000; default 4.

*cluster.acquisition_scans*
	For how many scans the station offers a track before it counts the offer as expired. A whole
	number from 1 to 1000; default 10.

*cluster.acquisition_repeats*
	How many times the first record of an offer is sent again, in case it is lost. A whole
	number from 0 to 1000; default 3.

*cluster.support_scans*
	For which a neighbour's measurement keeps a track alive. A whole number from 1 to 100;
	default 3.

*cluster.support_s*
	Applies in place of support_scans where it is longer. A number from 0 to 600; default 12.

*cluster.stop_tries*
	Of a stop that is not acknowledged. A whole number from 1 to 100; default 3.

*cluster.max_roll_calls*
	Announced aircraft that are yet to be found. A whole number from 1 to 1048576; default
	16384.

*cluster.max_stops*
	Stops that wait for their acknowledgement. A whole number from 1 to 1048576; default 16384.

*cluster.nodes[]*
	The other stations and the controllers. Up to 63 groups.

*cluster.nodes[].id*
	The node's name. "SAC/SIC", each from 0 to 255; required.

*cluster.nodes[].address*
	Where it listens. Over TCP and TLS the lower id dials. Udp://HOST:PORT, tcp://HOST:PORT or
	tls://HOST:PORT; required.

*cluster.nodes[].host*
	Where it sends from, if that is not the host of its address. An IPv4 or IPv6 address.

*cluster.nodes[].common_name*
	The CN of its TLS certificate, if that is not its id. Text.

*cluster.nodes[].controller*
	True for a cluster controller, which needs no site or map. True or false; default false.

*cluster.nodes[].change_over*
	False for a node without message types 30 to 33. True or false; default true.

*cluster.nodes[].latitude*
	Of its antenna. Required where its map is given by ranges. A number from -90 to 90.

*cluster.nodes[].longitude*
	Of its antenna. A number from -180 to 180.

*cluster.nodes[].height_m*
	Of its antenna. Maps go by ground range, so it has no effect. A number from -500 to 10000.

*cluster.nodes[].range_nm*
	The radius of each map that is not given by itself. A number from 0.1 to 512.

*cluster.nodes[].maps*
	The three coverage maps, each by itself. It has the keys of *station.maps*.

*cluster.states[]*
	The shared states. Each has the station's own code and maps, but for those that it gives. Up
	to 255 groups.

*cluster.states[].number*
	The state's name on the wire. State 0 is the station section. A whole number from 1 to 255;
	required.

*cluster.states[].members[]*
	The stations that work together in it, and no controller. Up to 64, each "SAC/SIC", each
	from 0 to 255; required.

*cluster.states[].ii_code*
	The interrogator identifier. A station needs this or si_code. A whole number from 0 to 15.

*cluster.states[].si_code*
	The surveillance identifier, in place of ii_code. A whole number from 1 to 63.

*cluster.states[].range_nm*
	The radius of each map that is not given by itself. A number from 0.1 to 512.

*cluster.states[].maps*
	The three coverage maps, each by itself. It has the keys of *station.maps*.

*cluster.states[].nodes[]*
	Members whose surveillance map is not their usual one in this state. Up to 63 groups.

*cluster.states[].nodes[].id*
	Another member. "SAC/SIC", each from 0 to 255; required.

*cluster.states[].nodes[].range_nm*
	The radius of each map that is not given by itself. A number from 0.1 to 512.

*cluster.states[].nodes[].maps*
	The three coverage maps, each by itself. It has the keys of *station.maps*.

## datalink

The data link function, over CAT018.

*datalink.listen*
	Where peers reach the station. Required unless it dials all of them over TCP or TLS.
	Udp://HOST:PORT, tcp://HOST:PORT or tls://HOST:PORT.

*datalink.interface*
	Where to join and send to a multicast group. A network interface's name or address.

*datalink.keep_alive_s*
	Without sending, until a Keep_alive. A number from 0.1 to 3600; default 5.

*datalink.t3_s*
	Without receiving, until the association is aborted. A number from 0.1 to 86400; default 15.

*datalink.delivery_s*
	For an uplink packet to be delivered. A number from 0.1 to 86400; default 60.

*datalink.max_gicbs*
	One user's open GICB requests. A whole number from 1 to 1000000; default 65536.

*datalink.max_gicbs_per_aircraft*
	The same, for one aircraft. A whole number from 1 to 4096; default 256.

*datalink.max_uplinks*
	One user's waiting packets. A whole number from 1 to 1000000; default 16384.

*datalink.max_uplinks_per_aircraft*
	The same, for one aircraft. A whole number from 2 to 4096; default 64.

*datalink.max_broadcasts*
	One user's open broadcasts. A whole number from 1 to 1024; default 64.

*datalink.max_held_downlinks*
	Packets held behind one user's Data_XOFF. A whole number from 1 to 1000000; default 4096.

*datalink.users[]*
	Who may associate. Up to 256 groups.

*datalink.users[].id*
	The user's name on the wire. "SAC/SIC", each from 0 to 255; required.

*datalink.users[].host*
	Where it sends from. Required without address. An IPv4 or IPv6 address.

*datalink.users[].address*
	Where the station dials it. Udp://HOST:PORT, tcp://HOST:PORT or tls://HOST:PORT.

*datalink.users[].common_name*
	The CN of its TLS certificate, if that is not its id. Text.

*datalink.users[].role*
	A "gdlp" may change the flows, and is sent downlink packets. "gdlp" or "local"; default
	"local".

## directed

Directed interrogation, over CAT007.

*directed.listen*
	Where peers reach the station. Required unless it dials all of them over TCP or TLS.
	Udp://HOST:PORT, tcp://HOST:PORT or tls://HOST:PORT.

*directed.interface*
	Where to join and send to a multicast group. A network interface's name or address.

*directed.max_per_scan*
	Requests accepted within a scan, from all clients. A whole number from 1 to 65536; default
	16.

*directed.lead_time_s*
	A request lets a beam pass go by that is nearer. A number from 0 to 20; default 0.

*directed.gate_nm*
	Searched on each side of a requested position. A number from 0.1 to 20; default 2.

*directed.clients[]*
	Who may direct the station. Up to 256 groups.

*directed.clients[].id*
	The client's name on the wire. "SAC/SIC", each from 0 to 255; required.

*directed.clients[].host*
	Where it sends from. Required without address. An IPv4 or IPv6 address.

*directed.clients[].address*
	Where the station dials it. Udp://HOST:PORT, tcp://HOST:PORT or tls://HOST:PORT.

*directed.clients[].common_name*
	The CN of its TLS certificate, if that is not its id. Text.

*directed.mips[]*
	The mode interlace patterns. Up to 256 groups.

*directed.mips[].number*
	What a client asks for. A whole number from 0 to 255; required.

*directed.mips[].modes[]*
	What is then sent. Up to 30, each the name of a mode of I007/415, such as "M3A" or "MC";
	required.

*directed.mips[].lockout_override*
	Whether locked-out aircraft answer the all-call. True or false; default false.

*directed.mips[].reply_probability*
	One all-call in 2 to this power is answered. A whole number from 0 to 4; default 0.

*directed.mips[].mode_4_code*
	0 is code A, 1 code B, and 2 the sensor's choice. A whole number from 0 to 2; default 2.

*directed.mips[].mode_5_format*
	The Mode 5 format. A whole number from 0 to 23; default 0.

## surveillance

Target reports and service messages, as CAT048 and CAT034.

*surveillance.outputs[]*
	Where the reports are sent. Up to 16, each udp://HOST:PORT, tcp://HOST:PORT or
	tls://HOST:PORT.

*surveillance.interface*
	Where to send to a multicast group. A network interface's name or address.

## surface

Reports around a tower, as CAT014.

*surface.tower*
	The origin of CAT014 positions, sent and received. With a "surface" sensor a change needs a
	restart. A group in { }; required.

*surface.tower.latitude*
	In degrees north. A number from -90 to 90; required.

*surface.tower.longitude*
	In degrees east. A number from -180 to 180; required.

*surface.tower.height_m*
	In metres. A number from -500 to 10000; default 0.

*surface.outputs[]*
	Where the reports are sent. Up to 16, each udp://HOST:PORT, tcp://HOST:PORT or
	tls://HOST:PORT.

*surface.interface*
	Where to send to a multicast group. A network interface's name or address.

## links

Limits on all links.

*links.max_connections*
	On all network ports together. A whole number from 4 to 65536; default 512.

*links.max_queue_kb*
	KiB unsent on one link, beyond which the peer is cut off. A whole number from 16 to 1048576;
	default 2048.

*links.multicast_hops*
	The hop limit (TTL) of what is sent to a group. A whole number from 0 to 255; default 1.

## tls

The PEM files of tls:// links, on which both ends show a certificate.

*tls.certificate*
	The station's own, then any intermediates. A path; required.

*tls.key*
	Its private key, without a passphrase. A path; required.

*tls.ca*
	The only authorities that are trusted. A path; required.

## control

The control socket.

*control.socket*
	Where modesctl connects. It is for its owner and group alone. A path; required.

## http

Monitoring over HTTP, which has no authentication.

*http.listen*
	Where /metrics, /healthz and the status page are served. HOST:PORT; required.

## record

A capture of all traffic, both ways.

*record.directory*
	Where the pcap files go. A path; required.

*record.file_mb*
	The size of one file, in MiB; at most half of total_mb is used. A number from 0.01 to 2048;
	default 64.

*record.total_mb*
	The size of all of them. The oldest is deleted first. A number from 0.02 to 1048576; default
	1024.

## log

The log.

*log.level*
	The least urgent lines that are written. "error", "warning", "notice", "info" or "debug";
	default "info".

; End of the written lines.

# FILES

_/etc/modesd/modesd.conf_

# SEE ALSO

*modesd*(8), *modesctl*(1)
