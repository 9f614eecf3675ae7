# make        builds build/modesd and build/modesctl, and installs nothing
# make run    shows three stations at work; RECORDING=file replays one, SOURCE=SAC/SIC picks its radar
# make test   runs the unit and whole-process tests
# make deb    builds a Debian package in build/; make install and uninstall take PREFIX and DESTDIR
# make lint   runs the formatters' checks and the linters

VERSION := 0.1.0
BUILD ?= build

BUILD_PACKAGES := gcc libc6-dev pkg-config libevent-dev libssl-dev libconfig-dev libsystemd-dev \
	libpcap-dev libjansson-dev uthash-dev scdoc
DEB_PACKAGES := $(BUILD_PACKAGES) build-essential debhelper
RUN_PACKAGES := $(BUILD_PACKAGES) python3
TEST_PACKAGES := $(RUN_PACKAGES) check tshark geographiclib-tools openssl prometheus \
	systemd libseccomp2 groff-base
INSTALL_TEST_PACKAGES := $(DEB_PACKAGES) python3 git systemd iproute2 mount
MACHINE_TEST_PACKAGES := $(DEB_PACKAGES) python3 mmdebstrap fakeroot e2fsprogs qemu-system-x86
CI_PACKAGES := $(TEST_PACKAGES) clang clang-format clang-tidy libclang-rt-14-dev flake8 mypy \
	shellcheck eslint chromium chromium-driver gcovr

LIBRARIES := libevent libevent_openssl openssl libconfig libsystemd libpcap jansson
JOBS := $(shell nproc)

CFLAGS ?= -O2 -g
WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -Wmissing-prototypes \
	-Wformat=2 -Wundef -Wvla -Wwrite-strings -Wpointer-arith
HARDENING := -fstack-protector-strong -fstack-clash-protection -fPIE
ifdef WERROR
WARNINGS += -Werror
endif
ifdef SANITIZE
HARDENING += -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all \
	-fno-omit-frame-pointer
else ifneq ($(filter-out -O0,$(filter -O%,$(CFLAGS))),)
HARDENING += -U_FORTIFY_SOURCE -D_FORTIFY_SOURCE=2
endif

# Asked for when first used, so that `make run` can install pkg-config and the libraries first.
LIBRARY_CFLAGS = $(eval LIBRARY_CFLAGS := $$(shell pkg-config --cflags $(LIBRARIES)))$(LIBRARY_CFLAGS)
LANGUAGE = -std=c11 -D_GNU_SOURCE -DMODESD_VERSION='"$(VERSION)"' -I. $(LIBRARY_CFLAGS)
COMPILE = $(CC) $(LANGUAGE) $(WARNINGS) $(HARDENING) $(CPPFLAGS) $(CFLAGS)
LINK = $(CC) $(HARDENING) $(CFLAGS) -pie -Wl,-z,relro,-z,now,--as-needed $(LDFLAGS)
LDLIBS = $(shell pkg-config --libs $(LIBRARIES)) -lm -pthread

MAINS := daemon/main.c daemon/modesctl/main.c
SOURCES := $(filter-out $(MAINS) daemon/sensors/example/%,\
	$(sort $(shell find codec protocol daemon -name '*.c')))
ARCHIVE := $(BUILD)/obj/libmodesd.a
PROGRAMS := $(BUILD)/modesd $(BUILD)/modesctl
objects = $(1:%.c=$(BUILD)/obj/%.o)
only = $(if $(ONLY),$(foreach file,$(1),$(if $(findstring $(ONLY),$(file)),$(file))),$(1))

.PHONY: all libraries run clean
.SECONDARY:
.DELETE_ON_ERROR:

all: $(PROGRAMS)

run:
	@debian/install-missing $(RUN_PACKAGES)
	@$(MAKE) --no-print-directory -s -j$(JOBS) all
	@exec python3 -B daemon/demo/main.py --build $(BUILD) --recording "$$RECORDING" --source "$$SOURCE"

$(BUILD)/modesd: $(call objects,daemon/main.c) $(ARCHIVE)
	@echo "LINK $@"
	@$(LINK) -o $@ $^ $(LDLIBS)

$(BUILD)/modesctl: $(call objects,daemon/modesctl/main.c) $(ARCHIVE)
	@echo "LINK $@"
	@$(LINK) -o $@ $^ $(LDLIBS)

$(ARCHIVE): $(call objects,$(SOURCES))
	@mkdir -p $(@D)
	@rm -f $@
	@$(AR) rcs $@ $^

$(BUILD)/obj/%.o: %.c | libraries
	@mkdir -p $(@D)
	@echo "CC $<"
	@$(COMPILE) -MMD -MP -c -o $@ $<

libraries:
	@pkg-config --exists $(LIBRARIES) || { echo "Libraries are missing. \`make run\` installs" \
		"them, or: apt-get install $(BUILD_PACKAGES)" >&2; exit 1; }

clean:
	rm -rf $(BUILD)

include $(sort $(wildcard daemon/*/*.mk debian/*.mk tests/*.mk tests/*/*.mk))
-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)
