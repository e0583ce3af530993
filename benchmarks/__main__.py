"""Print the benchmark table as Markdown, a row at a time."""

from gevent import monkey

monkey.patch_all()

import argparse  # noqa: E402
import resource  # noqa: E402

from benchmarks.table import FULL, PARTS, QUICK, USUAL_PARTS  # noqa: E402

parser = argparse.ArgumentParser(prog="make bench")
parser.add_argument("--quick", action="store_true", help="a tenth of the investors")
parser.add_argument("--large", action="store_true", help="also ten times the investors")
parser.add_argument("--postgres", action="store_true", help="at TEST_POSTGRES_URL, and with Redis")
parser.add_argument("--only", choices=PARTS, action="append", help="one part of the table")
options = parser.parse_args()

_, most_files = resource.getrlimit(resource.RLIMIT_NOFILE)
resource.setrlimit(resource.RLIMIT_NOFILE, (min(most_files, 16384), most_files))  # for the screens

print("| Work | Measured | Target | Met |\n|---|---|---|---|")
for part in options.only or (PARTS if options.large else USUAL_PARTS):
    for work, measured, target, met in PARTS[part](
        QUICK if options.quick else FULL, options.postgres
    ):
        print(f"| {work} | {measured} | {target} | {'yes' if met else '**no**'} |", flush=True)
