"""A sample as plain values, for JSON."""

from typing import Any

import numpy as np

from fishlab._samples.frequency import LengthFrequency
from fishlab._samples.records import FishRecords

Sample = FishRecords | LengthFrequency


def describe(sample: Sample) -> dict[str, Any]:
    reading = sample.reading
    is_records = isinstance(sample, FishRecords)
    return {
        "source": reading and reading.source,
        "sha256": reading and reading.sha256,
        "sheet": reading and reading.sheet,
        "layout": reading.layout
        if reading
        else "one_row_per_fish"
        if is_records
        else "classes_by_samples",
        "fish": int(sample.fish) if float(sample.fish).is_integer() else sample.fish,
        "samples": sample_names(sample),
        "unit": sample.unit,
        "length_type": sample.length_type,
        "mean_length": sample.mean_length,
        "simulated": sample.simulated,
        "columns": [
            dict(zip(("name", "role", "unit"), c, strict=True))
            for c in (reading.columns if reading else ())
        ],
        "left_out": [
            {"row": row, "reason": why} for row, why in (reading.left_out if reading else ())
        ],
        "notes": list(reading.notes if reading else ()),
        "options": dict(reading.options if reading else {}),
    }


def sample_names(sample: Sample) -> list[str]:
    if isinstance(sample, LengthFrequency):
        return list(sample.labels)
    placed = sample._placed()
    if sample.date is not None:
        return np.unique(sample.date[placed]).astype(str).tolist()
    return list(sample.select(placed)._samples("date")[1]["labels"]) if placed.any() else []
