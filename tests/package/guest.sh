#!/bin/bash
# Runs inside the machine that test_systemd.py boots. The first command that fails ends it.
set -Eeu

if [ "$0" != /test/guest.sh ]; then
    echo "This installs and purges modesd. It is for 'make test-systemd' alone." >&2
    exit 1
fi
exec >/dev/ttyS0 2>&1
trap 'echo "guest: line $LINENO failed"; journalctl --no-pager -n 60 -u "modesd*"' ERR
export PATH=/usr/sbin:/usr/bin
config=/etc/modesd/modesd.conf

step() { echo "guest: $*"; }
fails() { ! "$@"; }
property() { systemctl show --value --property "$2" "$1"; }
has() { [[ $(property "$1" "$2") =~ $3 ]]; }
is_logged() { journalctl --no-pager "${@:2}" | grep -- "$1"; }
has_tracks() { modesctl "$@" tracks --json | grep -c '"address"'; }

eventually() {
    for _ in {1..90}; do
        "$@" && return
        sleep 1
    done
    return 1
}

step "the package starts nothing"
dpkg --install /test/modesd_*.deb
has modesd ActiveState '^inactive'

step "the shipped config: readiness, status, user and sandbox"
systemctl enable --now modesd
eventually has_tracks
eventually has modesd StatusText track
pid=$(property modesd MainPID)
[ "$(stat -c %U "/proc/$pid/status")" = modesd ]
grep -E '^Seccomp:\s2' "/proc/$pid/status"
grep -E '^CapBnd:\s0+$' "/proc/$pid/status"
systemd-analyze security --no-pager --threshold=15 modesd | grep Overall

step "the control socket is for the group"
setpriv --reuid nobody --groups modesd modesctl status
fails setpriv --reuid nobody --clear-groups --regid nogroup modesctl status

step "a refused reload fails, says why, and changes nothing"
sed -i 's/ii_code = 5/ii_code = 55/' $config
fails systemctl reload modesd
eventually is_logged station.ii_code -u modesd
sed -i 's/ii_code = 55/ii_code = 5/; s/height_m = 100/height_m = 101/' $config
fails systemctl reload modesd
sed -i 's/height_m = 101/height_m = 100/' $config

step "a reload brings TLS, multicast and a capture"
openssl req -x509 -newkey ed25519 -nodes -subj '/CN=20\/201' -keyout /etc/modesd/tls.key \
    -out /etc/modesd/tls.pem
chgrp modesd /etc/modesd/tls.key
chmod 640 /etc/modesd/tls.key
sed -i -e 's|tcp://|tls://|; s/^# record/record/' \
    -e 's|127.0.0.1:8600" \];|239.255.20.1:8600" ]; interface = "127.0.0.1";|' $config
echo 'tls = { certificate = "tls.pem"; key = "tls.key"; ca = "tls.pem"; };' >>$config
systemctl reload modesd
has modesd MainPID "^$pid$"
address=$(modesctl tracks | grep -oE '\b[0-9A-F]{6}\b' | tail -n 1)
modesctl gicb --connect tls://127.0.0.1:8618 --station 20/1 --id 20/201 --common-name 20/201 \
    --certificate /etc/modesd/tls.pem --key /etc/modesd/tls.key --ca /etc/modesd/tls.pem \
    --wait "$address" 20
eventually is_logged associated MODESD_PEER=20/201

step "two more stations: one on the first one's feed, and one with a plug-in"
site='station = { id = "20/2"; latitude = 50; longitude = 8; range_nm = 200; ii_code = 6; };'
install -D -m 644 /test/driver.so /usr/lib/modesd/driver.so
cat >/etc/modesd/feed.conf <<END
$site
sensor = { type = "radar"; input = "udp://239.255.20.1:8600"; interface = "127.0.0.1"; };
control = { socket = "/run/modesd-feed/modesd.sock"; };
END
cat >/etc/modesd/driver.conf <<END
$site
sensor = { type = "plugin"; path = "/usr/lib/modesd/driver.so"; };
END
systemctl start modesd@feed modesd@driver
eventually has_tracks --socket /run/modesd-feed/modesd.sock
eventually has modesd@driver StatusText '[1-9] track'

step "a station without a control socket is reloaded by HUP"
echo 'control = { socket = "/run/modesd-driver/modesd.sock"; };' >>/etc/modesd/driver.conf
systemctl reload modesd@driver
eventually has_tracks --socket /run/modesd-driver/modesd.sock

step "the manual's additions to the sandbox"
install -d -o modesd /srv/traffic
mkdir /etc/systemd/system/modesd@driver.service.d
cat >/etc/systemd/system/modesd@driver.service.d/override.conf <<END
[Service]
PrivateUsers=no
CapabilityBoundingSet=CAP_NET_BIND_SERVICE
AmbientCapabilities=CAP_NET_BIND_SERVICE
ReadWritePaths=/srv/traffic
PrivateDevices=no
DeviceAllow=/dev/ttyS1 rw
SupplementaryGroups=dialout
ExecStartPre=/bin/stty --file /dev/ttyS1
END
echo 'record = { directory = "/srv/traffic"; };' >>/etc/modesd/driver.conf
fails systemctl reload modesd@driver
eventually is_logged 'Read-only file system' -u modesd@driver
echo 'http = { listen = "127.0.0.1:80"; };' >>/etc/modesd/driver.conf
systemctl daemon-reload
systemctl restart modesd@driver
modesctl --socket /run/modesd-driver/modesd.sock reload

step "a bad config is caught before the start"
echo 'station = 1;' >/etc/modesd/bad.conf
fails systemctl start modesd@bad
eventually is_logged /etc/modesd/bad.conf: -u modesd@bad
systemctl stop modesd@bad

step "the watchdog has been fed, and restarts a daemon that stands still"
has modesd NRestarts '^0$'
kill -STOP "$pid"
eventually has modesd NRestarts '^1$'
eventually has modesd SubState running
is_logged 'Watchdog timeout' -u modesd

step "an upgrade keeps the config, and restarts only what runs"
systemctl stop modesd@driver
pid=$(property modesd MainPID) feed_pid=$(property modesd@feed MainPID)
dpkg --install /test/modesd_*.deb
grep tls.key $config
fails has modesd MainPID "^(0|$pid)$"
fails has modesd@feed MainPID "^(0|$feed_pid)$"
has modesd@driver ActiveState '^inactive'

step "a purge stops every station cleanly, and leaves the captures"
cp /usr/bin/modesctl /test
systemctl stop modesd
has modesd Result success
systemctl start modesd
dpkg --purge modesd
has modesd ActiveState '^inactive'
has modesd@feed ActiveState '^inactive'
[ ! -L /etc/systemd/system/multi-user.target.wants/modesd.service ]
captures=(/var/lib/modesd/traffic/*.pcap)
/test/modesctl decode --summary "${captures[0]}" | grep 20/1

step "all passed"
