"""The other half of PythonPeer.java: a line in names a function and its arguments, a line answers."""
import importlib.metadata
import json
import math
import os
import pathlib
import sys
import time

inputs, calls = [], {}


def version(library):
    try:
        return importlib.metadata.version("numpy") and importlib.metadata.version(library)
    except importlib.metadata.PackageNotFoundError:
        return ""


def read(file, dtype, shape):
    import numpy
    shape = json.loads(shape)
    inputs.append(numpy.fromfile(file, dtype, math.prod(shape)).reshape(shape))


def define(name, file):
    scope = {"x": inputs.copy()}
    inputs.clear()
    exec(pathlib.Path(file).read_text("utf-8"), scope)
    calls[name] = scope["call"]


def call(name):
    start = time.perf_counter()
    calls[name]()
    return time.perf_counter() - start


def write(name, file):
    import numpy
    numpy.asarray(calls[name]()).astype("f8").tofile(file)


# What a library prints must not pass for an answer.
answers = os.fdopen(os.dup(1), "w")
os.dup2(2, 1)
for line in sys.stdin:
    function, *arguments = line.rstrip("\n").split("\t")
    print(globals()[function](*arguments), file=answers, flush=True)
