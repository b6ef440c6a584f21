#!/usr/bin/env python3
"""Searches config keys for the lowest Eb/N0 that reaches a target BER.

The search takes one key at a time, keeps the value with the lowest BER, and
lowers Eb/N0 whenever the best BER falls below the target. Every trial sees the
same seed. For example:

    scripts/tune.py --set code.coupling=direct --ebn0 3.2 \\
        --vary decoder.alpha=0.69,0.75,0.81 --vary decoder.amplitude=4,5,6
"""

import argparse

from common import Keys, polarstair


class Search:
    def __init__(self, args: argparse.Namespace) -> None:
        self.args = args
        self.ebn0: float = args.ebn0
        self.seen: dict[str, float] = {}

    def ber(self, keys: Keys) -> float:
        trial = f"{self.ebn0:.3f} {sorted(keys.items())}"
        if trial not in self.seen:
            limits = ["--max-bits", self.args.bits, "--min-errors", 400, "--chain-blocks", 200]
            result = polarstair("ber", keys, *self.args.config, f"--ebn0={self.ebn0:.3f}", *limits)
            self.seen[trial] = result["points"][0]["ber"]
        return self.seen[trial]

    def move_to_target(self, keys: Keys) -> None:
        """Goes to the highest Eb/N0 on the grid at which the BER is still above the target."""
        if self.args.step == 0:
            return
        while self.ber(keys) >= self.args.target and self.ebn0 < 15:
            self.ebn0 += self.args.step
        while self.ber(keys) < self.args.target:
            self.ebn0 -= self.args.step

    def run(self) -> None:
        best = dict(item.split("=", 1) for item in self.args.set)
        choices = {key: values.split(",") for key, values in (item.split("=", 1) for item in self.args.vary)}
        best |= {key: values[len(values) // 2] for key, values in choices.items()}
        for _ in range(self.args.rounds):
            before = dict(best)
            for key, values in choices.items():
                self.move_to_target(best)
                rates = {value: self.ber(best | {key: value}) for value in values}
                best[key] = min(rates, key=rates.__getitem__)
                shown = "  ".join(f"{value}: {ber:.1e}" for value, ber in rates.items())
                print(f"{self.ebn0:.3f} dB  {key}  {shown}", flush=True)
            if best == before:
                break
        print("best:", " ".join(f"--set '{key}={value}'" for key, value in best.items()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("config", nargs="*", help="a config to start from")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", help="a key that stays fixed")
    parser.add_argument("--vary", action="append", required=True, metavar="KEY=A,B,C", help="a key to search")
    parser.add_argument("--ebn0", type=float, required=True, help="where to start, in dB")
    parser.add_argument("--step", type=float, default=0.1, help="the Eb/N0 grid, in dB; 0 stays where it starts")
    parser.add_argument("--target", type=float, default=3e-6, help="the BER to tune at")
    parser.add_argument("--bits", default="1e8", help="information bits in each trial")
    parser.add_argument("--rounds", type=int, default=2, help="passes over the keys")
    Search(parser.parse_args()).run()


if __name__ == "__main__":
    main()
