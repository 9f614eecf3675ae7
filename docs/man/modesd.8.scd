modesd(8)

# NAME

modesd - daemon for the host of a Mode S interrogator

# SYNOPSIS

*modesd --config* _FILE_ [*--check*]

# DESCRIPTION

*modesd* tracks the aircraft of one Mode S radar station, and speaks three protocols for it in
ASTERIX. These are the cluster (CAT017), in which neighbouring stations hand aircraft over, the data
link (CAT018), which serves users on the ground, and directed interrogation (CAT007), which serves
clients. It also sends its target reports as CAT048 and CAT034, and the traffic around an airfield's
tower as CAT014.

Its sensor is a simulator, a radar's feed or recording, a surface system's feed, or a plug-in driver.
Without a sensor, it acts as a cluster's controller.

It stays in the foreground and needs no privileges. It logs to standard error. If systemd has
connected standard error to the journal, it logs there with structured fields. *modesctl*(1) shows
and steers the daemon while it runs.

It is not certified, and has never driven a real interrogator.

# OPTIONS

*-c*, *--config* _FILE_
	Read the config from _FILE_, which *modesd.conf*(5) describes. This option is required.

*-n*, *--check*
	Print the config as it is understood, and exit. No port is opened, so this is safe beside the
	running station.

*-h*, *--help*
	Print a summary of the options, and exit.

*-V*, *--version*
	Print the version, and exit.

# SIGNALS

*TERM*, *INT*
	The daemon releases its data link users, stops its flows of track data to neighbours, flushes
	the capture, and exits with status 0.

*HUP*
	The daemon reads the config, its maps and its certificates again, and adopts all of it or
	none. Peers whose settings have not changed keep their links and requests. If the config is
	refused, the reason is logged. *modesctl reload* does the same, and also prints the reason.

# SYSTEMD

*modesd.service* runs one station, and *modesd@*_NAME_*.service* runs each further one. The units
check the config before the start, and run the daemon in a sandbox as the user *modesd*. They restart
it 5 s after a failure, and count it as failed if its event loop stands still for 10 s. *systemctl
reload* fails if the new config is refused, and the reason is then in the journal.

In the sandbox, the daemon sees no devices and no home directories. It can write only to a private
_/tmp_, and to the directories under _/run_ and _/var/lib_ that are listed below. _docs/install.md_ in
the manual says how to allow more.

# ENVIRONMENT

*NOTIFY_SOCKET*
	The daemon sends READY=1 to this socket once all its ports are open. It also sends a STATUS
	line, RELOADING=1 and STOPPING=1.

*WATCHDOG_USEC*
	The event loop sends WATCHDOG=1 at least three times in each such period.

*JOURNAL_STREAM*
	If this names standard error, the log goes to the journal, with the fields MODESD_FUNCTION,
	MODESD_PEER and MODESD_ADDRESS.

# EXIT STATUS

*0*
	The daemon was stopped by a signal, or the config passed its check.

*1*
	The daemon failed, for example because a port is in use.

*64*
	The command line is wrong.

*78*
	The config is bad. The message begins with _FILE_:_LINE_: and names the key.

# FILES

_/etc/modesd/modesd.conf_, _/etc/modesd/NAME.conf_
	The two units read these configs.

_/run/modesd/modesd.sock_, _/run/modesd-NAME/modesd.sock_
	The units expect *control.socket* to be here.

_/var/lib/modesd_, _/var/lib/modesd-NAME_
	Under the units, *record.directory* must lie in here.

_/usr/share/modesd_
	This holds the config as shipped, scenarios, a map, and alert rules for Prometheus.

_/usr/share/doc/modesd_
	This holds the manual. Its _docs/operations.md_ leads from a symptom to its cause, and
	_docs/glossary.md_ explains the terms.

# EXAMPLES

Apply a change, and follow one neighbour:

```
modesd --config /etc/modesd/modesd.conf --check
systemctl reload modesd
journalctl --follow MODESD_PEER=20/2
```

# SEE ALSO

*modesd.conf*(5), *modesctl*(1), *systemd.exec*(5)
