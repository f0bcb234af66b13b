"""Builds the wheel: compiles the full C library with the .NET SDK, and puts it in the package with its table of options."""

import ctypes
import os
import platform
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree

from setuptools import Extension, setup
from setuptools.command.build_py import build_py

CHECKOUT = Path(__file__).resolve().parent.parent
RUNTIMES = {("Linux", "x86_64"): "linux-x64", ("Linux", "aarch64"): "linux-arm64"}
NATIVE_FILES = ["libsttlfd-full.so", "libe_sqlite3.so", "stt"]

# Python's stable interface has buffers from 3.11 on. An older Python gets a wheel for itself alone.
STABLE = sys.version_info >= (3, 11)


def publish(folder: str) -> str:
    runtime = RUNTIMES.get((platform.system(), platform.machine()))
    if runtime is None:
        raise SystemExit("sttlfd runs on Linux, on x86-64 and 64-bit Arm.")
    if shutil.which("dotnet") is None:
        raise SystemExit("Building sttlfd needs the .NET 10 SDK on PATH. A wheel that was built elsewhere needs none.")
    command = ["dotnet", "publish", "src/SttLfd.Native.Full", "-c", "Release", "-r", runtime, "-o", folder]
    subprocess.run([*command, "-p:RunAnalyzers=false", "--disable-build-servers"], cwd=CHECKOUT, check=True)
    return folder


class BuildWithLibrary(build_py):  # type: ignore[misc]
    def run(self) -> None:
        super().run()
        package = Path(self.build_lib, "sttlfd").resolve()
        with tempfile.TemporaryDirectory() as scratch:
            published = Path(os.environ.get("STT_FULL") or publish(scratch))
            for name in NATIVE_FILES:
                shutil.copy(published / name, package)
        library = ctypes.CDLL(str(package / NATIVE_FILES[0]))
        library.stt_commands.restype = library.stt_last_error.restype = ctypes.c_char_p
        library.stt_use_python_names()
        table = library.stt_commands()
        if table is None:
            raise SystemExit(library.stt_last_error().decode())
        (package / "commands.json").write_bytes(table)


setup(
    version=ElementTree.parse(CHECKOUT / "Directory.Build.props").findtext(".//Version"),
    cmdclass={"build_py": BuildWithLibrary},
    ext_modules=[
        Extension(
            "sttlfd._step",
            ["sttlfd/_step.c"],
            py_limited_api=STABLE,
            define_macros=[("Py_LIMITED_API", "0x030B0000")] if STABLE else [],
        )
    ],
    options={"bdist_wheel": {"py_limited_api": "cp311"}} if STABLE else {},
)
