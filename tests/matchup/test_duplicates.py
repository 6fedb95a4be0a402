"""Which copy of an Argo surfacing counts."""

import numpy as np
import pytest

from reportgen.matchup.duplicates import beaten_surfacings, rejections
from reportgen.matchup.samples import as_table, rows_by_month, usable_samples, with_derived_columns
from reportgen.matchup.table import length, stack, take
from reportgen.readers.insitu import read_samples
from tests.readers.insitu.samples import DAYS, NOON_JULD, characters, dataset, write_argo

ARGO = dataset("argo")
SCHEMES = {"1": "Primary sampling: averaged", "2": "Near-surface sampling: unpumped", "?": " "}


def gathered(paths):
    """Return the samples that count, and the number of all the others."""
    read = [read_samples(path, ARGO) for path in paths]
    rejected = [each for samples in read for each in rejections(samples.rejected)]
    copies = with_derived_columns(stack([as_table(samples) for samples in read]))
    dropped, months = sum(samples.dropped.total() for samples in read), []
    beaten = beaten_surfacings(copies, rejected)
    for month, rows in rows_by_month(copies["time"]) if length(copies) else ():
        table, counts = usable_samples(take(copies, rows), ARGO, None, beaten.get(month, ()))
        months.append(table)
        dropped += sum(counts.values())
    return stack(months), dropped


def write_copy(path, profiles, days):
    """A profile is its mode, its scheme, and + if good, - if its salinity is bad or v if it starts too deep."""
    count = len(profiles)
    return write_argo(
        path,
        "".join(profile[0] for profile in profiles),
        [[20 if profile[2] == "v" else 5] for profile in profiles],
        [[30 + "RAD".index(profile[0]) + 0.5 * (profile[1] == "2")] for profile in profiles],
        ["4" if profile[2] == "-" else "1" for profile in profiles],
        CYCLE_NUMBER=("N_PROF", np.int32([12] * count)),
        JULD=("N_PROF", [NOON_JULD + days] * count, DAYS),
        VERTICAL_SAMPLING_SCHEME=(
            "N_PROF STRING256",
            characters(*(SCHEMES[profile[1]] for profile in profiles)),
        ),
    )


@pytest.mark.parametrize(
    ("files", "kept"),
    [
        (["R1+", "D1+"], [32]),
        (["R1+", "D1-"], []),
        (["A1+", "D1v"], []),
        (["R1-", "D1+"], [32]),
        (["D1+", "D1-"], []),
        (["D1+", "D1v"], [32]),
        (["D1- D2+"], []),
        (["R1- A2+"], []),
        (["D?- D?+"], []),
        (["D1v R2+"], []),
        (["R1+", "D1v D2+"], [32.5]),
        (["D2+ D1+"], [32]),
        (["R1+ D2-"], [30]),
    ],
)
@pytest.mark.parametrize("days_apart", [0, -1])  # the second is in the month before
def test_the_most_reviewed_primary_profile_decides_and_every_copy_is_counted(
    tmp_path, files, kept, days_apart
):
    paths = [write_copy(tmp_path / f"{i}.nc", file.split(), i * days_apart) for i, file in enumerate(files)]
    table, dropped = gathered(paths)
    assert list(table.get("sss", [])) == kept
    assert len(kept) + dropped == len(" ".join(files).split())


def test_the_real_files_give_2295_samples_under_this_rule(real_data):
    folders = ("argo_prof", "argo_geo", "argo_cycle")
    paths = sorted(path for folder in folders for path in (real_data / "insitu" / folder).iterdir())
    [greylist] = (real_data / "insitu" / "argo_greylist").iterdir()
    assert length(usable_samples(gathered(paths)[0], ARGO, greylist)[0]) == 2295
