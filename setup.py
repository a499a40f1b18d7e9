"""What pyproject.toml cannot say: compile the hot path into wheels, and ship config/ as fixvenue/profiles/."""

import os
import shutil
import sys
import tempfile
from pathlib import Path

from setuptools import Distribution, Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py
from setuptools.errors import CCompilerError, ExecError, PlatformError

HOT_PATH = [
    "matching/*.py",
    "marketdata/feed.py",
    "marketdata/quotes_file/lines.py",
    "marketdata/quotes_file/reader.py",
    "marketdata/quotes_file/times.py",
    "marketdata/quotes_file/values.py",
    "marketdata/quotes_file/window.py",
    "marketdata/replay.py",
    "marketdata/source.py",
    "marketdata/view.py",
    "gateway/*.py",
    "fixvenue/journal/*.py",
    "fixvenue/server/exchange.py",
    "fixvenue/server/matching_task.py",
    *(f"fixvenue/load/{name}.py" for name in ("audit", "blotter", "flow", "schedule", "session", "tally")),
]
# Tables and settings, which are read once.
LEFT_OUT = {"__init__", "code_table", "dictionary", "field_table", "fields", "layouts", "settings"}


def can_compile() -> bool:
    """Try a trivial extension, so that a missing toolchain is told apart from an error in our own code."""
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "probe.c")
        source.write_text("#include <Python.h>\nPyMODINIT_FUNC PyInit_probe(void) { return NULL; }\n")
        command = build_ext(Distribution({"ext_modules": [Extension("probe", [str(source)])]}))
        command.build_lib = command.build_temp = folder
        try:
            command.ensure_finalized()
            command.run()
        except (CCompilerError, ExecError, PlatformError, OSError):
            return False
    return True


def extensions() -> list[Extension]:
    # Editable installs stay uncompiled, so an edit is never hidden by a stale binary.
    if "bdist_wheel" not in sys.argv or os.environ.get("FIXVENUE_PURE") == "1":
        return []
    if not can_compile():
        print("fixvenue: no working C compiler or Python headers, so this is the slow build", file=sys.stderr)
        return []

    from mypyc.build import mypycify

    modules = {str(path) for pattern in HOT_PATH for path in Path().glob(pattern) if path.stem not in LEFT_OUT}
    # The uncompiled modules import libraries that the build environment lacks; `make lint` checks those.
    arguments = ["--follow-imports=silent", *sorted(modules)]
    return mypycify(arguments, opt_level="2", debug_level="0", group_name="fixvenue")


class BuildWithProfiles(build_py):
    def run(self) -> None:
        if self.editable_mode:
            return
        # Leftovers of an earlier build would be shipped, and an old binary would win over its source.
        shutil.rmtree(self.build_lib, ignore_errors=True)
        super().run()
        shutil.copytree("config", Path(self.build_lib, "fixvenue", "profiles"))


setup(
    ext_modules=extensions(),
    cmdclass={"build_py": BuildWithProfiles},
    options={"build_ext": {"parallel": os.cpu_count() or 1}},
)
