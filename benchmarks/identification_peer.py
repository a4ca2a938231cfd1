"""pyOMA2 on Tirek's records. It comes with the `benchmark` dependency group."""

import logging
import os
import warnings

import numpy as np

from tirek_ident import Building, Record
from tirek_ident.results.modes import Estimate

os.environ["TQDM_DISABLE"] = "1"

from pyoma2.algorithms import FSDD, SSI
from pyoma2.algorithms.data.run_params import Clustering
from pyoma2.setup import SingleSetup

logging.disable(logging.WARNING)
warnings.filterwarnings("ignore", module="pyoma2|sklearn")

Found = tuple[list[Estimate], list[np.ndarray]]


def setup_of(building: Building, record: Record) -> SingleSetup:
    pairs = zip(building.channels, record.traces, strict=True)
    samples = np.column_stack([channel.sign * trace.samples for channel, trace in pairs])
    return SingleSetup(samples, fs=record.traces[0].sampling_rate_hz)


def automatic_ssi(setup: SingleSetup) -> Found:
    """Its fastest automatic setting."""
    ssi = SSI(name="ssi", method="cov_R", br=30, ordmax=60, step=2)
    ssi.add_clustering(Clustering(name="automatic", quick="hier_avg"))
    setup.add_algorithms(ssi)
    setup.run_by_name("ssi")
    ssi.run_clustering("automatic")
    return _found(ssi.result.clustering_results["automatic"])


def guided_fdd(setup: SingleSetup, frequencies_hz: list[float]) -> Found:
    """FSDD, which has to be told where the peaks are."""
    setup.add_algorithms(fdd := FSDD(name="fdd", nxseg=4096, method_SD="per"))
    setup.run_by_name("fdd")
    setup.mpe("fdd", sel_freq=frequencies_hz, DF1=0.03)
    return _found(fdd.result)


def _found(result: object) -> Found:
    if result.Fn is None or not np.size(result.Fn):
        return [], []
    estimates = [
        Estimate(frequency_hz=frequency_hz, frequency_std_hz=0, damping_ratio=damping, damping_ratio_std=0)
        for frequency_hz, damping in zip(np.ravel(result.Fn), np.ravel(result.Xi), strict=True)
    ]
    return estimates, list(np.asarray(result.Phi).T)
