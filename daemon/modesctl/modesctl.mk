# The style sheet of a simulation's report is built into modesctl.

$(BUILD)/obj/daemon/modesctl/report/report.o: daemon/modesctl/report/report.css
