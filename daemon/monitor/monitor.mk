# The status page: built into page_files.o, linted by ESLint and tested in Chromium.

PAGE_FILES := $(wildcard daemon/monitor/page/*)

$(BUILD)/obj/daemon/monitor/page_files.o: $(PAGE_FILES)

.PHONY: lint-page test-browser

lint: lint-page

# Debian keeps ESLint's modules where a Node.js from elsewhere does not look.
lint-page:
	NODE_PATH=/usr/share/nodejs:/usr/lib/nodejs eslint --format unix $(filter %.js,$(PAGE_FILES))

test-browser: all
	@debian/install-missing chromium chromium-driver python3
	@MODESD_BUILD=$(abspath $(BUILD)) PYTHONPATH=tests/process \
		python3 -B tests/run.py $(wildcard tests/browser/test_*.py)
