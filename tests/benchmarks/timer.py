"""Times one realisation, with whichever tunrel is on the path. As a program, it answers each line of JSON."""

import json
import sys
import time
import warnings
from functools import lru_cache

import tunrel

_LEAST_SECONDS = 0.3


@lru_cache(maxsize=8)
def _warm(tables: str) -> tunrel.Study:
    study = tunrel.Study(json.loads(tables))
    study.evaluate()
    return study


def seconds(tables: dict) -> float:
    """The mean CPU time at the mean values, once the study is meshed and planned."""
    study, count = _warm(json.dumps(tables)), 0
    start = time.process_time()
    while (spent := time.process_time() - start) < _LEAST_SECONDS:
        study.evaluate()
        count += 1
    return spent / count


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for line in sys.stdin:
        print(seconds(json.loads(line)), flush=True)
