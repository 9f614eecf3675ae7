modesd(8)

# NAME

modesd - daemon for the host of a Mode S interrogator

# SYNOPSIS

*modesd --config* _FILE_ [*--check*]

# DESCRIPTION

*modesd* keeps the tracks of one Mode S station and speaks ASTERIX for it: CAT017 with the other
nodes of a cluster, CAT018 with data link users, and CAT007 with clients that direct
interrogations. It sends its picture as CAT048 and CAT034, and surface traffic as CAT014. Its
sensor is a simulator, a radar's feed or recording, a surface feed, or a plug-in driver. Without a
sensor it is a cluster controller.

It stays in the foreground and needs no privileges. It logs to standard error, or to the journal
with fields if systemd has connected the two. *modesctl*(1) shows and steers it while it runs.

It is not certified, and has not met a real interrogator.

# OPTIONS

*-c*, *--config* _FILE_
	The config; see *modesd.conf*(5).

*-n*, *--check*
	Print the config as it is understood, and exit. No port is opened, so this is safe beside the
	running station.

*-h*, *--help*
	Print a summary.

*-V*, *--version*
	Print the version.

# SIGNALS

*TERM*, *INT*
	Release the data link associations, stop the flows of track data, flush the capture, and exit
	with status 0.

*HUP*
	Read the config, its maps and its certificates again, and adopt all of it or none. Unchanged
	peers keep their links and requests. A refusal is logged; *modesctl reload* also prints it.

# SYSTEMD

*modesd.service* runs one station, and *modesd@*_NAME_*.service* each further one. They check the
config before the start, and run the daemon in a sandbox as the user *modesd*. It is restarted 5 s
after a failure, or after its loop has stood still for 10 s. *systemctl reload* fails if the new
config is refused, and the reason is in the journal.

The sandbox has no devices and no home directories, and can write only to the directories under
_/run_ and _/var/lib_ that are listed below. _install.md_ in the manual says how to widen it.

# ENVIRONMENT

*NOTIFY_SOCKET*
	Gets READY=1 once every listener is open, a STATUS line, RELOADING=1 and STOPPING=1.

*WATCHDOG_USEC*
	The loop sends WATCHDOG=1 at least three times in this period.

*JOURNAL_STREAM*
	If this names standard error, the log goes to the journal, with the fields MODESD_FUNCTION,
	MODESD_PEER and MODESD_ADDRESS.

# EXIT STATUS

*0*
	Stopped by a signal, or the config is good.

*1*
	A failure, such as a port that is in use.

*64*
	Bad usage.

*78*
	A bad config. The message reads _FILE_:_LINE_: and names the key.

# FILES

_/etc/modesd/modesd.conf_, _/etc/modesd/NAME.conf_
	The configs of the two units.

_/run/modesd/modesd.sock_, _/run/modesd-NAME/modesd.sock_
	Where they expect *control.socket*.

_/var/lib/modesd_, _/var/lib/modesd-NAME_
	Where *record.directory* may lie.

_/usr/share/modesd_
	The config as shipped, scenarios, a map, and alert rules for Prometheus.

_/usr/share/doc/modesd_
	The manual. _docs/operations.md_ leads from symptom to cause.

# EXAMPLES

Apply a change, and follow one neighbour:

```
modesd --config /etc/modesd/modesd.conf --check
systemctl reload modesd
journalctl --follow MODESD_PEER=20/2
```

# SEE ALSO

*modesd.conf*(5), *modesctl*(1), *systemd.exec*(5)
