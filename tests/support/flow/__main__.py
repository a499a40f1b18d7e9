"""The long run. From the top of the checkout: PYTHONPATH=tests python -m support.flow --commands 1000000 --seed 1"""

import argparse

from .comparison import run

parser = argparse.ArgumentParser(description="Compare the matching engine with the reference on random commands.")
parser.add_argument("--commands", type=int, default=1_000_000)
parser.add_argument("--seed", type=int, default=1)
arguments = parser.parse_args()

for (kind, rule), count in sorted(run(arguments.seed, arguments.commands).items()):
    print(f"{count:>9,}  {kind}: {rule}")
print(f"The engine and the reference agree on {arguments.commands:,} commands, and every invariant held.")
