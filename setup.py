"""What pyproject.toml cannot say: compile the hot path into wheels, and ship every folder inside `fixvenue`."""

import os
import re
import shutil
import sys
import tempfile
from pathlib import Path

from setuptools import Distribution, Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py
from setuptools.errors import CCompilerError, ExecError, PlatformError

INTERNAL_PACKAGES = ("gateway", "marketdata", "matching")
_QUOTE_ROWS = ("events", "lines", "parser", "reader", "sides", "times", "values", "window")
HOT_PATH = [
    "matching/**/*.py",
    "marketdata/feed.py",
    *(f"marketdata/pitch/{name}.py" for name in ("forms", "listing", "publisher", "unit")),
    *(f"marketdata/sources/quotes_file/{name}.py" for name in _QUOTE_ROWS),
    "marketdata/sources/replay.py",
    "marketdata/sources/source.py",
    "marketdata/view.py",
    *(f"gateway/{name}/**/*.py" for name in ("fix", "ports", "transport")),
    *(f"gateway/boe/application/{name}.py" for name in ("dispatch", "order_entry", "request_fields")),
    *(f"gateway/boe/application/{name}.py" for name in ("reports", "terms")),
    *(f"gateway/boe/{name}.py" for name in ("codec/decoding", "front_end", "session/connection", "session/session")),
    "fixvenue/journal/*.py",
    "fixvenue/server/exchange.py",
    "fixvenue/server/matching_task.py",
    *(f"fixvenue/load/{name}.py" for name in ("audit", "flow", "open_orders", "schedule", "session", "tally")),
]
# Tables and settings, which are read once. `tags` has an `import *`, which mypyc leaves out of a compiled module.
LEFT_OUT = {"__init__", "code_table", "dictionary", "field_table", "fields", "layouts", "limits", "settings", "tags"}
LEFT_OUT |= {"crc"}  # its import is optional
# Each is used if the compiler knows it.
OPTIMISATIONS = [
    ["-flto=auto"],  # all the code is in one C file, and only this spreads it over the cores
    ["-fno-plt"],
    ["--param=max-inline-insns-auto=40"],
]
ERROR_HELPERS = [
    *("PyErr_Format", "PyErr_SetNone", "PyErr_SetString", "CPyError_OutOfMemory"),
    *("CPy_AddTraceback", "CPy_AttributeError", "CPy_TypeError", "CPy_TypeErrorTraceback"),
    *("CPyInt16_Overflow", "CPyInt32_Overflow", "CPyInt64_Overflow", "CPyUInt8_Overflow"),
]


def can_compile(*flags: str) -> bool:
    """Try a trivial extension, so that a missing toolchain is told apart from an error in our own code."""
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "probe.c")
        source.write_text("#include <Python.h>\nPyMODINIT_FUNC PyInit_probe(void) { return NULL; }\n")
        probe = Extension("probe", [str(source)], extra_compile_args=[*flags], extra_link_args=[*flags])
        command = build_ext(Distribution({"ext_modules": [probe]}))
        command.build_lib = command.build_temp = folder
        try:
            command.ensure_finalized()
            command.run()
        except (CCompilerError, ExecError, PlatformError, OSError):
            return False
    return True


def mark_rare_paths(folder: Path) -> Path:
    """A header that has the compiler move errors, imports and calls from uncompiled code out of the processor's way."""
    declared = "".join(path.read_text() for path in folder.glob("__native_internal_*.h"))
    entries = re.findall(r"^extern (.*(?:CPyPy_\w+|__top_level__)\(.*;)$", declared, re.MULTILINE)
    helpers = [f"__typeof__({name}) {name};" for name in ERROR_HELPERS]
    lines = [f"extern __attribute__((cold)) {declaration}" for declaration in helpers + entries]
    header = folder / "rare_paths.h"
    header.write_text("\n".join(["#include <Python.h>", '#include "CPy.h"', *lines, ""]))
    return header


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
    compiled = mypycify(arguments, opt_level="2", debug_level="0", group_name="fixvenue._internal.hot_path")
    for extension in compiled:
        # On a file this large, gcc takes longer over this one warning than over all the rest.
        extension.extra_compile_args = [*extension.extra_compile_args, "-Wno-misleading-indentation"]
        if extension.name.partition(".")[0] in INTERNAL_PACKAGES:
            extension.name = f"fixvenue._internal.{extension.name}"
    library = next(extension for extension in compiled if extension.name.endswith("__mypyc"))
    library.extra_compile_args += ["-include", str(mark_rare_paths(Path(library.sources[0]).parent))]
    for flags in OPTIMISATIONS:
        if can_compile(*flags):
            library.extra_compile_args += flags
            library.extra_link_args += flags
    return compiled


class BuildAsOnePackage(build_py):
    def run(self) -> None:
        if self.editable_mode:
            return
        # Leftovers of an earlier build would be shipped, and an old binary would win over its source.
        shutil.rmtree(self.build_lib, ignore_errors=True)
        super().run()
        shutil.copytree("config", Path(self.build_lib, "fixvenue", "profiles"))
        internal = Path(self.build_lib, "fixvenue", "_internal")
        for name in INTERNAL_PACKAGES:
            shutil.copytree(name, internal / name, ignore=shutil.ignore_patterns("__pycache__"))
        (internal / "__init__.py").write_text('"""Packages that only fixvenue\'s own processes import."""\n')


setup(
    ext_modules=extensions(),
    cmdclass={"build_py": BuildAsOnePackage},
    options={"build_ext": {"parallel": os.cpu_count() or 1}},
)
