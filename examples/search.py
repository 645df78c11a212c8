"""Filter a strain file with eccentric templates of given masses and spins, and plot the best SNR against e."""

import argparse
from typing import Any

import numpy as np
from gwpy.timeseries import TimeSeries
from matplotlib.figure import Figure
from pycbc.filter import highpass, matched_filter
from pycbc.psd import interpolate, inverse_spectrum_truncation
from pycbc.waveform import NoWaveformError, get_fd_waveform, get_waveform_filter_length_in_time

F_LOWER = 20.0
EDGE = 4  # the seconds that whitening spoils at either end


def read(path: str, time: float | None, duration: float) -> Any:
    """The stretch about the time, or about the middle of the file, as PyCBC holds it."""
    try:
        whole = TimeSeries.read(path, format="hdf5.gwosc")
    except (OSError, KeyError, ValueError) as error:
        raise SystemExit(f"{path} cannot be read as a strain file of GWOSC in HDF5: {error}") from None
    first, last = whole.span
    time = (first + last) / 2 if time is None else time
    if not first <= time <= last:
        raise SystemExit(f"--time {time} lies outside {path}, which runs from {first} to {last}")
    strain = whole.crop(max(first, round(time - duration / 2)), min(last, round(time + duration / 2)))
    if not np.isfinite(strain.value).all():
        raise SystemExit(f"{path} has a gap within {strain.span}: give another --time, or a shorter --duration")
    return highpass(strain.to_pycbc(), 15.0).crop(1, 1)


def loudest(data: Any, noise: Any, template: dict[str, Any]) -> tuple[float, float]:
    """The largest SNR, and its time."""
    h = get_fd_waveform(**template, delta_f=data.delta_f, f_final=data.sample_frequencies[-1])[0]
    h.resize(len(data))
    snr = matched_filter(h, data, psd=noise, low_frequency_cutoff=F_LOWER)
    spoilt = EDGE + get_waveform_filter_length_in_time(**template)
    if spoilt + EDGE >= snr.duration:
        raise SystemExit(
            f"A template needs over {spoilt + EDGE + 2:.0f} s of data, and there are {snr.duration + 2:.0f}"
        )
    snr = snr.crop(spoilt, EDGE)
    size, place = snr.abs_max_loc()
    return float(size), float(snr.start_time) + place * snr.delta_t


def main(image: str, file: str, time: float | None, duration: float, largest_e: float, **bodies: float) -> None:
    strain = read(file, time, duration)
    noise = interpolate(strain.psd(EDGE), strain.delta_f)
    noise = inverse_spectrum_truncation(noise, int(EDGE * strain.sample_rate), low_frequency_cutoff=15.0)
    data, rows = strain.to_frequencyseries(), []
    for e in np.linspace(0, largest_e, 21):
        template = {"approximant": "EccModesIMR", **bodies, "eccentricity": e, "f_lower": F_LOWER, "f_start": F_LOWER}
        anomalies = np.arange(12 if e else 1) * np.pi / 6
        try:
            rows.append((*max(loudest(data, noise, {**template, "mean_per_ano": one}) for one in anomalies), e))
        except NoWaveformError as error:
            print(error)
            break
    if not rows:
        raise SystemExit(1)
    print(
        "The best SNR is {:.1f}, at {:.3f} s, for e = {:.3f}.".format(*max(rows)), f"At e = 0 it is {rows[0][0]:.1f}."
    )
    figure = Figure(figsize=(7, 3.2), layout="constrained")
    axes = figure.add_subplot()
    axes.plot([row[2] for row in rows], [row[0] for row in rows], ".-")
    axes.set(xlabel="e at 20 Hz", ylabel="SNR", title="At the best time, phase and mean anomaly")
    figure.savefig(image, dpi=90)
    print(image)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("image", help="the plot to write; examples/run supplies it")
    parser.add_argument("file", help="a strain file of GWOSC, in HDF5")
    parser.add_argument("--time", type=float, help="the GPS time to look around (the middle of the file)")
    parser.add_argument("--duration", type=float, default=64, help="how many seconds to use (64)")
    parser.add_argument("--largest-e", type=float, default=0.4, help="at 20 Hz (0.4)")
    for name, default in {"mass1": 36, "mass2": 29, "spin1z": 0, "spin2z": 0}.items():
        parser.add_argument(f"--{name}", type=float, default=default, help=f"of the templates ({default})")
    try:
        main(**vars(parser.parse_args()))
    except ValueError as error:
        raise SystemExit(str(error)) from None
