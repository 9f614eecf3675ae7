"""python3 seccomp.py UNIT PROGRAM [ARGUMENT...] runs a program within a unit's seccomp limits.

Those are SystemCallFilter, RestrictAddressFamilies and MemoryDenyWriteExecute. Where systemd would
fail a call, this filter kills, so that no test can overlook it.
"""

import ctypes
import mmap
import os
import pathlib
import socket
import subprocess
import sys

KILL_PROCESS, ALLOW = 0x80000000, 0x7FFF0000
EQUAL, MASKED_EQUAL = 4, 7
UNKNOWN_CALL = -1


class Comparison(ctypes.Structure):
    _fields_ = [("argument", ctypes.c_uint), ("operator", ctypes.c_int),
                ("first", ctypes.c_uint64), ("second", ctypes.c_uint64)]


def settings(unit):
    """The (key, value) pairs of a unit file, in order."""
    lines = pathlib.Path(unit).read_text().replace("\\\n", " ").splitlines()
    return [tuple(line.split("=", 1)) for line in lines if "=" in line and line[0] != "#"]


def values(unit, key):
    return [value for name, value in settings(unit) if name == key]


def call_groups():
    listing = subprocess.run(["systemd-analyze", "syscall-filter"], capture_output=True, text=True,
                             check=True).stdout
    paragraphs = [[word for word in map(str.strip, paragraph.splitlines()) if word[:1] != "#"]
                  for paragraph in listing.split("\n\n")]
    return {words[0]: words[1:] for words in paragraphs if words}


def expand(names, groups):
    return set().union(*(expand(groups[name], groups) if name[0] == "@" else {name}
                         for name in names))


def allowed_calls(unit):
    groups = call_groups()
    calls = expand(["@default"], groups)
    for value in values(unit, "SystemCallFilter"):
        named = expand(value.lstrip("~").split(), groups)
        calls = calls - named if value.startswith("~") else calls | named
    return calls


def conditions(unit):
    """The calls that are allowed only if one of their comparisons holds."""
    families = " ".join(values(unit, "RestrictAddressFamilies")).split()
    found = {"socket": [Comparison(0, EQUAL, getattr(socket, name)) for name in families]}
    if values(unit, "MemoryDenyWriteExecute") == ["yes"]:
        not_executable = Comparison(2, MASKED_EQUAL, mmap.PROT_EXEC, 0)
        not_writable = Comparison(2, MASKED_EQUAL, mmap.PROT_WRITE, 0)
        found |= {"mmap": [not_executable, not_writable], "mprotect": [not_executable],
                  "pkey_mprotect": [not_executable]}
    return found


def confine(unit):
    library = ctypes.CDLL("libseccomp.so.2")
    library.seccomp_init.restype = ctypes.c_void_p
    rules = ctypes.c_void_p(library.seccomp_init(ctypes.c_uint32(KILL_PROCESS)))
    conditional = conditions(unit)
    for call in allowed_calls(unit):
        number = library.seccomp_syscall_resolve_name(call.encode())
        for comparison in conditional.get(call, [None]) if number != UNKNOWN_CALL else []:
            if library.seccomp_rule_add_array(rules, ALLOW, number, 1 if comparison else 0,
                                              comparison and ctypes.byref(comparison)):
                sys.exit(f"libseccomp refused the rule for {call}")
    if library.seccomp_load(rules):
        sys.exit("the kernel refused the filter")


if __name__ == "__main__":
    confine(sys.argv[1])
    os.execvp(sys.argv[2], sys.argv[2:])
