"""Builds the small shared objects that tests load into the real programs."""

import atexit
import functools
import json
import os
import pathlib
import shutil
import tempfile

from harness import ROOT, succeed

_folder = pathlib.Path(tempfile.mkdtemp(prefix="modesd-objects-"))
atexit.register(shutil.rmtree, _folder)


@functools.cache
def shared_object(name, source=None):
    """From this C text, or else from NAME.c in this folder."""
    source = source or pathlib.Path(__file__).with_name(f"{name}.c").read_text()
    path = _folder / f"{name}.so"
    succeed("cc", "-std=c11", "-D_GNU_SOURCE", f"-I{ROOT}", f"-I{ROOT}/protocol", "-fPIC",
            "-shared", "-pthread", "-o", path, "-xc", "-", stdin=source.encode())
    return path


def plugin(path, **options):
    """A config's sensor section."""
    text = " ".join(f"{name} = {json.dumps(value)};" for name, value in options.items())
    return f'sensor = {{ type = "plugin"; path = "{path}"; options = {{ {text} }}; }};\n'


def set_link(path, text):
    """Changes, in one step, the text of a symbolic link that a shared object reads."""
    os.symlink(str(text), f"{path}.new")
    os.replace(f"{path}.new", path)
