FUZZ_SEEDS_config = conf/modesd.conf conf/maps tests/daemon/config/every_section.conf \
	tests/fuzz/config_seeds
FUZZ_OPTIONS_config = -max_len=4096
