"""Print the benchmark table as Markdown, a row at a time."""

from gevent import monkey

monkey.patch_all()

import argparse  # noqa: E402
import resource  # noqa: E402

from benchmarks.table import FULL, QUICK, findings  # noqa: E402

parser = argparse.ArgumentParser(prog="make bench")
parser.add_argument("--quick", action="store_true", help="2,500 and 25,000 investors")
parser.add_argument("--postgres", action="store_true", help="at TEST_POSTGRES_URL, and with Redis")
options = parser.parse_args()

_, most_files = resource.getrlimit(resource.RLIMIT_NOFILE)
resource.setrlimit(resource.RLIMIT_NOFILE, (min(most_files, 8192), most_files))  # for the screens

print("| Work | Measured | Target | Met |\n|---|---|---|---|")
for work, measured, target, met in findings(QUICK if options.quick else FULL, options.postgres):
    print(f"| {work} | {measured} | {target} | {'yes' if met else '**no**'} |", flush=True)
