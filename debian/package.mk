# make install, uninstall, man and deb. docs/install.md lists what goes where.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
SBINDIR ?= $(PREFIX)/sbin
DATADIR ?= $(PREFIX)/share
UNITDIR ?= $(PREFIX)/lib/systemd/system
SYSUSERSDIR ?= $(PREFIX)/lib/sysusers.d
# An install for the whole system has its config where the manual says. Any other stays in PREFIX.
SYSCONFDIR ?= $(if $(filter /usr /usr/local,$(PREFIX:/=)),/etc,$(PREFIX)/etc)

MAN_PAGES := $(patsubst docs/man/%.scd,%,$(wildcard docs/man/*.scd))
UNITS := modesd.service modesd@.service
CONF_DATA := alerts.yml $(patsubst conf/%,%,$(wildcard conf/maps/* conf/scenarios/*.*))
MANUAL := $(wildcard README.md docs/*.md docs/*.png docs/man/*.scd)

# Where things are put, quoted for the shell.
to_config = "$(DESTDIR)$(SYSCONFDIR)/modesd"
to_data = "$(DESTDIR)$(DATADIR)/modesd"
to_manual = "$(DESTDIR)$(DATADIR)/doc/modesd"
to_completions = "$(DESTDIR)$(DATADIR)/bash-completion/completions"
to_man_page = "$(DESTDIR)$(DATADIR)/man/man$(subst .,,$(suffix $(1)))/$(1)"

# $(call install_text,FROM,TO[,SED OPTIONS]) puts this install's paths in place of the package's.
define install_text
sed -e 's|/usr/sbin/modesd|$(SBINDIR)/modesd|g; s|/usr/bin/modesctl|$(BINDIR)/modesctl|g' \
	-e 's|/etc/modesd|$(SYSCONFDIR)/modesd|g; s|/usr/share/|$(DATADIR)/|g' $(3) $(1) \
	| install -D -m 644 /dev/stdin $(2)

endef

define install_file
install -D -m 644 $(1) $(2)

endef

SERVICE_SOCKET := -e 's|socket = "modesd.sock"|socket = "/run/modesd/modesd.sock"|'

.PHONY: man install install-config uninstall deb

man: $(MAN_PAGES:%=$(BUILD)/man/%)

$(BUILD)/man/%: docs/man/%.scd
	@command -v scdoc >/dev/null || { echo "scdoc is missing: apt-get install scdoc" >&2; exit 1; }
	@mkdir -p $(@D)
	@echo "MAN $@"
	@scdoc <$< >$@

install: all man install-config install-sdk
	@install -D -m 755 $(BUILD)/modesd "$(DESTDIR)$(SBINDIR)/modesd"
	@install -D -m 755 $(BUILD)/modesctl "$(DESTDIR)$(BINDIR)/modesctl"
	@$(foreach unit,$(UNITS),$(call install_text,systemd/$(unit),"$(DESTDIR)$(UNITDIR)/$(unit)"))
	@install -D -m 644 systemd/modesd.sysusers "$(DESTDIR)$(SYSUSERSDIR)/modesd.conf"
	@$(foreach page,$(MAN_PAGES),$(call install_text,$(BUILD)/man/$(page),$(call to_man_page,$(page))))
	@install -D -m 644 daemon/modesctl/completion.bash $(to_completions)/modesctl
	@ln -sf modesctl $(to_completions)/modesd
	@$(foreach file,$(CONF_DATA),$(call install_file,conf/$(file),$(to_data)/$(file)))
	@$(foreach file,$(MANUAL),$(call install_file,$(file),$(to_manual)/$(file)))
	@ln -sfn ../../modesd $(to_manual)/conf # The pages link to files of conf/.
	@echo "Installed in $(DESTDIR)$(PREFIX). docs/install.md says how to start the service."

# The shipped config is kept beside the data, where it shows whether the live one was edited.
install-config: all man
	@$(call install_text,conf/modesd.conf,$(to_data)/modesd.conf,$(SERVICE_SOCKET))
	@if [ -e $(to_config)/modesd.conf ] || [ -L $(to_config)/modesd.conf ]; then \
		echo Kept $(to_config)/modesd.conf; \
	else \
		install -D -m 644 $(to_data)/modesd.conf $(to_config)/modesd.conf; \
	fi

uninstall: uninstall-sdk
	@if cmp -s $(to_data)/modesd.conf $(to_config)/modesd.conf; then \
		rm $(to_config)/modesd.conf; \
	elif [ -e $(to_config)/modesd.conf ]; then \
		echo Kept $(to_config)/modesd.conf; \
	fi
	@rm -f "$(DESTDIR)$(SBINDIR)/modesd" "$(DESTDIR)$(BINDIR)/modesctl" \
		$(foreach unit,$(UNITS),"$(DESTDIR)$(UNITDIR)/$(unit)") \
		"$(DESTDIR)$(SYSUSERSDIR)/modesd.conf" \
		$(foreach page,$(MAN_PAGES),$(call to_man_page,$(page))) \
		$(to_completions)/modesctl $(to_completions)/modesd \
		$(foreach file,modesd.conf $(CONF_DATA),$(to_data)/$(file)) \
		$(foreach file,conf $(MANUAL),$(to_manual)/$(file))
	@for folder in $(to_config) $(to_data) $(to_manual); do \
		[ ! -d "$$folder" ] || find "$$folder" -type d -empty -delete; \
	done

# debhelper writes into the tree and beside it, so it gets a copy, and none of our variables.
DEB_SOURCE := $(BUILD)/deb/modesd-$(VERSION)
DEB_ENVIRONMENT := env $(addprefix -u ,MAKEFLAGS MAKELEVEL BUILD CFLAGS SANITIZE DESTDIR PREFIX \
	BINDIR SBINDIR DATADIR SYSUSERSDIR SYSCONFDIR)

deb:
	@debian/install-missing $(DEB_PACKAGES)
	@rm -rf $(BUILD)/deb
	@mkdir -p $(DEB_SOURCE)
	@cp -R $(wildcard README.md) Makefile codec conf daemon debian docs protocol systemd tests \
		$(DEB_SOURCE)
	@cd $(DEB_SOURCE) && $(DEB_ENVIRONMENT) dpkg-buildpackage --build=binary --no-sign
	@mv $(BUILD)/deb/modesd_*.deb $(BUILD)
	@ls $(BUILD)/modesd_$(VERSION)_*.deb
