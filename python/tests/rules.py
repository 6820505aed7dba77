"""Policies for the tests, in a module that worker processes can import."""

import os
import signal
from pathlib import Path

import numpy as np


def first_fit(batch):
    """From the raw arrays, with none of the batch's helpers."""
    return [_first_fit(batch, request) for request in range(len(batch))]


def _first_fit(batch, request):
    for route, width in enumerate(batch.widths[request]):
        spectra = batch.routes[request, route]
        first = batch.free[spectra].all(axis=0).tobytes().find(b"\1" * width) if width else -1
        if first >= 0:
            batch.free[spectra, first : first + width] = False
            return route, first
    return None


def random_fit(batch):
    for request in range(len(batch)):
        options = np.argwhere(batch.starts(request))
        yield batch.take(request, *batch.rng.choice(options)) if len(options) else None


def overlapping(batch):
    return [(0, 0)] * len(batch)


class DiesOnce:
    """First fit, but the process that starts the third run is killed a hundred requests into it."""

    def __init__(self, folder):
        self.folder = Path(folder)

    def __call__(self, batch):
        if batch.number[0] == 100 and self._claim("first", "second", "killed") == "killed":
            os.kill(os.getpid(), signal.SIGKILL)
        return first_fit(batch)

    def _claim(self, *names):
        for name in names:
            try:
                with open(self.folder / name, "x") as file:
                    file.write(str(os.getpid()))
                return name
            except FileExistsError:
                continue
        return None
