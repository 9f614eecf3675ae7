# The style sheet of a simulation's report is built into modesctl.

$(BUILD)/obj/daemon/modesctl/files/simulate/report/html_report.o: \
	daemon/modesctl/files/simulate/report/report.css
