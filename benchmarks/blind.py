"""Driving with wrong poses, delays and deaths, and with noise alone, judged by the true poses."""

from collections import Counter
from multiprocessing import Pool

from support.trials.blind import faulty, noisy

FAULTY, NOISY = 500, 200


def main() -> None:
    """Run both campaigns."""
    with Pool() as pool:
        runs = {
            "Faults": pool.map(faulty, range(FAULTY), chunksize=2),
            "Noise alone": pool.map(noisy, range(NOISY), chunksize=2),
        }
    print(
        "| Campaign | Runs | Contacts | Least gap | Wrong and `ok` | False alarms "
        "| At their places | Furthest blind |"
    )
    print("|---" * 8 + "|")
    for name, rows in runs.items():
        print(
            f"| {name} | {len(rows)} | {sum(r.gap <= 0 for r in rows)} "
            f"| {min(r.gap for r in rows) * 100:.1f} cm | {sum(r.wrong > 0 for r in rows)} "
            f"| {sum(r.alarms for r in rows)} "
            f"| {sum(r.parked for r in rows)} of {sum(r.robots for r in rows)} robots "
            f"| {max(r.blind for r in rows):.2f} m |"
        )
    print("\nFaults:", dict(Counter(fault for row in runs["Faults"] for fault in row.faults)))
    for row in (row for rows in runs.values() for row in rows):
        if (
            row.gap <= 0
            or row.wrong
            or row.alarms
            or row.blind > 0.5
            or (not row.faults and row.parked < row.robots)
        ):
            print(row)
