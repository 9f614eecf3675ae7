# Builds the example driver against an installed modesd. Copy this folder to begin your own.

CFLAGS ?= -O2 -g -Wall -Wextra
MODESD_CFLAGS ?= $(shell pkg-config --cflags modesd)

.PHONY: check clean

example.so: example.c
	$(CC) -std=c11 -D_POSIX_C_SOURCE=200809L $(MODESD_CFLAGS) $(CPPFLAGS) $(CFLAGS) -fPIC -shared \
		-pthread -Wl,-z,defs $(LDFLAGS) -o $@ $< -lm

check: example.so
	modesctl check-driver --config example.conf

clean:
	rm -f example.so
