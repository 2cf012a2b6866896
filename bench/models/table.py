# What table.js does, in pandas.
import json
import resource
import sys
from time import process_time

import pandas

start = process_time()
rows = pandas.read_csv(sys.argv[1], parse_dates=["arrived", "left"])
seconds = process_time() - start
if sys.platform == "linux":
    with open("/proc/self/status") as status:
        kilobytes = next(int(line.split()[1]) for line in status if line.startswith("VmHWM"))
else:
    kilobytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
result = [len(rows), (rows["left"] - rows["arrived"]).dt.total_seconds().sum()]
print(json.dumps({"seconds": seconds, "result": result, "megabytes": kilobytes / 1024}))
