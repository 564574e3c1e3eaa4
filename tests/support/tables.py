"""Tables at the limits of an upload."""

import io

import numpy as np

REGIONS, DATES = 999, 5000


def days(count):
    return np.datetime_as_string(np.datetime64("1800-01-01") + np.arange(count)).tolist()


def costliest_table():
    """Nearly 5 million counts with a column a date, 2.9 million of them different."""
    data = io.BytesIO()
    data.write(",".join(["region", *days(DATES)]).encode())
    for region in range(REGIONS):
        first = 10**6 + 2900 * region
        data.write(",".join([f"\nR{region}x", *map(str, range(first, first + DATES))]).encode())
    return data.getvalue()
