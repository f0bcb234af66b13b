"""The full C library that the wheel holds, as a C program meets it."""

import ctypes
import json
import re
import subprocess
from pathlib import Path

import sttlfd

FOLDER = Path(sttlfd.__file__).parent
LIBRARY = FOLDER / "libsttlfd-full.so"
HEADERS = ["src/SttLfd.Native/sttlfd.h", "src/SttLfd.Native.Full/sttlfd-full.h"]


def declared(checkout):
    """Each function's name, with its result and its parameters."""
    text = "".join((checkout / header).read_text() for header in HEADERS)
    found = re.findall(r"^(\w[\w ]* \*?)(stt_\w+)\(([^)]*)\)", text, re.MULTILINE)
    return {name: [result, *(each for each in parameters.split(",") if each != "void")] for result, name, parameters in found}


def test_the_c_example_does_the_whole_job(checkout, tmp_path):
    includes = [f"-I{(checkout / header).parent}" for header in HEADERS]
    source, flags = checkout / "examples/05_whole_job.c", ["-std=c11", "-Wall", "-Wextra", "-Werror", f"-Wl,-rpath,{FOLDER}"]
    subprocess.run(["cc", source, *includes, *flags, LIBRARY, "-lm", "-o", tmp_path / "job"], check=True)
    verdict, last = subprocess.check_output(["./job"], cwd=tmp_path, env={}, text=True).splitlines()
    assert json.loads(verdict)["verdict"] in ("certified", "simulated")
    assert last == "Passed through the tube."
    assert [path.name for path in tmp_path.iterdir()] == ["job"]


def test_it_exports_what_its_headers_declare_and_nothing_else(checkout):
    lines = subprocess.check_output(["nm", "-D", "--defined-only", LIBRARY], text=True).splitlines()
    assert {line.split()[-1] for line in lines} == declared(checkout).keys()


def test_python_declares_each_function_as_the_headers_do(checkout):
    def letters(declaration):
        if "*" in declaration or "[" in declaration or "stt_plant" in declaration:
            return "tp"
        return {"int": "i", "double": "d", "size_t": "n", "void": "-"}[declaration.split()[0]]

    theirs = declared(checkout)
    for name, prototype in sttlfd._library._PROTOTYPES.items():
        for letter, declaration in zip(prototype.replace(" ", ""), theirs["stt_" + name], strict=True):
            assert letter in letters(declaration), name


def test_a_job_refuses_null_and_calls_out_of_turn(checkout):
    library, job = ctypes.CDLL(LIBRARY), ctypes.c_void_p()
    for name, (result, *parameters) in declared(checkout).items():
        if name.startswith("stt_job_") and name != "stt_job_close":
            function = getattr(library, name)
            function.restype = ctypes.c_void_p if "*" in result else ctypes.c_int
            assert function(*[None] * len(parameters)) in (None, -1), name

    assert library.stt_job_open(ctypes.byref(job)) == 0
    assert (library.stt_job_wait(job, ctypes.c_double(0)), library.stt_job_result(job)) == (-1, None)
    assert library.stt_job_start(job, 1, (ctypes.c_char_p * 1)(b"nothing")) == 0
    assert (library.stt_job_keep(job, b"late"), library.stt_job_start(job, 0, None)) == (-1, -1)
    assert (library.stt_job_wait(job, ctypes.c_double(float("inf"))), library.stt_job_result(job)) == (2, None)
    assert "There is no command" in json.loads(ctypes.string_at(library.stt_job_state(job)))["error"]
    library.stt_job_close(job)


def test_python_has_the_headers_statuses_and_reasons(checkout):
    header = (checkout / HEADERS[0]).read_text()
    for name, prefix, ours in (
        ("stt_status", "STT_", sttlfd.Status),
        ("stt_stop_reason", "STT_STOP_", sttlfd.StopReason),
        ("stt_run_state", "STT_RUN_", sttlfd.RunState),
    ):
        body = header.split(f"enum {name} {{")[1].split("}")[0]
        assert {each.name: str(each.value) for each in ours} == dict(re.findall(prefix + r"(\w+) = (-?\d+)", body))
