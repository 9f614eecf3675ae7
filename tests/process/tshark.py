"""Asks tshark, as an independent decoder, what blocks mean."""

import json

from harness import succeed
from recording_forms import capture


def flatten(pairs):
    fields = {}
    for name, value in pairs:
        for key, values in (value if isinstance(value, dict) else {name: [value]}).items():
            fields.setdefault(key, []).extend(values)
    return fields


def dissect(blocks):
    """For each block, a dict from tshark's field names to lists of values, as text."""
    text = succeed("tshark", "-r", "-", "-d", "udp.port==8600,asterix", "-T", "json",
                   stdin=capture(blocks))
    return json.loads(text, object_pairs_hook=flatten)


def fields(value, name=None):
    """The name and value of each field in items from `modesctl decode`, in tshark's order."""
    if isinstance(value, dict):
        return [one for key in value if key != "spare" for one in fields(value[key], key)]
    if isinstance(value, list):
        return [one for entry in value for one in fields(entry)]
    return [(name, value)]
