# Tests of installing, which need whole builds of their own.

SHELL_SCRIPTS += debian/postinst debian/prerm tests/package/guest.sh
MACHINE_ROOT := $(BUILD)/machine/root.tar
GUEST_PACKAGES := systemd-sysv udev linux-image-cloud-amd64 openssl libconfig9 libjansson4 \
	libpcap0.8 libevent-2.1-7 libevent-core-2.1-7 libevent-extra-2.1-7 libevent-openssl-2.1-7
RUN_PACKAGE_TEST = MODESD_BUILD=$(abspath $(BUILD)) PYTHONPATH=tests/process python3 -B tests/run.py

.PHONY: test-package test-systemd lint-completion

lint: lint-completion

lint-completion:
	shellcheck --shell=bash daemon/modesctl/completion.bash

test-package:
	@debian/install-missing $(INSTALL_TEST_PACKAGES)
	@$(RUN_PACKAGE_TEST) tests/package/test_install.py

# The package under a real systemd, in an emulated machine without a network. For Debian 12, amd64.
test-systemd: deb $(MACHINE_ROOT)
	@debian/install-missing $(MACHINE_TEST_PACKAGES)
	@$(RUN_PACKAGE_TEST) tests/package/test_systemd.py

$(MACHINE_ROOT):
	@debian/install-missing $(MACHINE_TEST_PACKAGES)
	@mkdir -p $(@D)
	mmdebstrap --variant=apt --include='$(GUEST_PACKAGES)' bookworm $@ http://deb.debian.org/debian
