# What a vendor needs to build a driver: the headers, modesd.pc and the example's source.

PREFIX ?= /usr/local
SDK_HEADERS = $(DESTDIR)$(PREFIX)/include/modesd
SDK_PC = $(DESTDIR)$(PREFIX)/lib/pkgconfig/modesd.pc
SDK_EXAMPLE = $(DESTDIR)$(PREFIX)/share/modesd/example-driver
SDK_EXAMPLE_FILES := Makefile example.c example.conf

.PHONY: install-sdk uninstall-sdk

# The two headers are installed side by side, so the one includes the other without a folder.
install-sdk:
	install -D -m 644 -t "$(SDK_HEADERS)" codec/target_report.h
	sed 's|"codec/target_report.h"|"target_report.h"|' protocol/sensor.h \
		| install -m 644 /dev/stdin "$(SDK_HEADERS)/sensor.h"
	sed -e 's|@PREFIX@|$(PREFIX)|' -e 's|@VERSION@|$(VERSION)|' daemon/sensors/modesd.pc.in \
		| install -D -m 644 /dev/stdin "$(SDK_PC)"
	install -D -m 644 -t "$(SDK_EXAMPLE)" $(SDK_EXAMPLE_FILES:%=daemon/sensors/example/%)

uninstall-sdk:
	rm -f "$(SDK_HEADERS)/sensor.h" "$(SDK_HEADERS)/target_report.h" "$(SDK_PC)" \
		$(SDK_EXAMPLE_FILES:%="$(SDK_EXAMPLE)/%")
	for folder in "$(SDK_HEADERS)" "$(SDK_EXAMPLE)" "$(DESTDIR)$(PREFIX)/share/modesd"; do \
		[ ! -d "$$folder" ] || rmdir --ignore-fail-on-non-empty "$$folder"; done
