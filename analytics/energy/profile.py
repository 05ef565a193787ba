"""A pump's duty profile: the share of its running time in each band of flow."""

from dataclasses import dataclass, fields

import numpy as np

from analytics.arrays import Bools, Floats

BANDS = 8
# Bands narrower than this share of the highest flow would only sort the meter's noise.
_MIN_BAND_WIDTH_SHARE = 0.05


@dataclass(frozen=True)
class Sample:
    """Instants at which a pump was running, each of which stands for an equal time.

    `beside_m3_s` and `beside_m` are the total flow and head of the system's other pumps then.
    """

    time_ms: Floats
    flow_m3_s: Floats
    head_m: Floats
    speed_ratio: Floats
    input_w: Floats
    beside_m3_s: Floats
    beside_m: Floats

    def part(self, which: Bools) -> "Sample":
        """Only the instants that the mask selects."""
        return Sample(*(getattr(self, column.name)[which] for column in fields(self)))


@dataclass(frozen=True)
class Profile:
    """Each band's `share` of the running time and its mean readings, in order of rising flow."""

    share: Floats
    flow_m3_s: Floats
    head_m: Floats
    speed_ratio: Floats
    input_w: Floats
    beside_m3_s: Floats
    beside_m: Floats

    def mean(self, by_band: Floats | Bools) -> float:
        """The mean of a value for each band, weighted by time. A mask gives its share of time."""
        return float(self.share @ by_band)


def profile_of(sample: Sample) -> Profile:
    """Sort a sample into at most `BANDS` ranges of flow, of equal width.

    Within a range, running alone and running beside other pumps make separate bands, because the
    heads differ. Empty bands are left out.
    """
    flow_m3_s = np.nan_to_num(sample.flow_m3_s)
    width_m3_s = max(np.ptp(flow_m3_s) / BANDS, _MIN_BAND_WIDTH_SHARE * flow_m3_s.max(), 1e-12)
    flow_range = np.minimum((flow_m3_s - flow_m3_s.min()) // width_m3_s, BANDS - 1)
    band_key = np.where(sample.beside_m3_s > 0, 2 * flow_range + 1, 2 * flow_range)
    _keys, band, counts = np.unique(band_key, return_inverse=True, return_counts=True)

    def band_means(values: Floats) -> Floats:
        return np.bincount(band, weights=values) / counts

    return Profile(
        share=counts / flow_m3_s.size,
        flow_m3_s=band_means(sample.flow_m3_s),
        head_m=band_means(sample.head_m),
        speed_ratio=band_means(sample.speed_ratio),
        input_w=band_means(sample.input_w),
        beside_m3_s=band_means(sample.beside_m3_s),
        beside_m=band_means(sample.beside_m),
    )
