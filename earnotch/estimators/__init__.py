"""The statistics: pure functions, numbers in, a frozen result out. `__all__` is the public part.

The modules named here import SciPy only inside functions, so that the calculators start quickly.
"""

from earnotch.estimators.capture.closed_models import closed, compare_closed
from earnotch.estimators.capture.histories import tallies
from earnotch.estimators.capture.known_dogs import sight_resight
from earnotch.estimators.capture.open_population import jolly_seber
from earnotch.estimators.capture.repeated_samples import beck, schnabel, schumacher
from earnotch.estimators.capture.robust_design import robust_design
from earnotch.estimators.capture.two_samples import bailey, chapman, petersen
from earnotch.estimators.counts.block_counts import block_change, block_count, stratified_block_count
from earnotch.estimators.counts.block_regression import block_regression
from earnotch.estimators.counts.detection import Detection, detection_from
from earnotch.estimators.counts.households import Household, household_indicators, household_survey
from earnotch.estimators.counts.human_ratios import RatioStratum, human_ratio
from earnotch.estimators.counts.ownership import unowned_dogs
from earnotch.estimators.counts.street_counts import StreetZone, street_count
from earnotch.estimators.counts.vaccination_surveys import owned_and_unowned, post_vaccination, vaccination_coverage
from earnotch.estimators.design.advice import suitable_methods
from earnotch.estimators.design.sample_sizes import coverage_sample_size, household_sample_size, recapture_sample_size
from earnotch.estimators.design.sampling import checkerboard_sample, multistage_sample, random_sample, stratified_sample
from earnotch.estimators.ear_notch.hiby2011 import hiby
from earnotch.estimators.estimate import CAUTIONS, Estimate
from earnotch.messages.errors import CannotEstimateError

__all__ = [
    "CAUTIONS",
    "CannotEstimateError",
    "Detection",
    "Estimate",
    "Household",
    "RatioStratum",
    "StreetZone",
    "bailey",
    "beck",
    "block_change",
    "block_count",
    "block_regression",
    "chapman",
    "checkerboard_sample",
    "closed",
    "compare_closed",
    "coverage_sample_size",
    "detection_from",
    "hiby",
    "household_indicators",
    "household_sample_size",
    "household_survey",
    "human_ratio",
    "jolly_seber",
    "multistage_sample",
    "owned_and_unowned",
    "petersen",
    "post_vaccination",
    "random_sample",
    "recapture_sample_size",
    "robust_design",
    "schnabel",
    "schumacher",
    "sight_resight",
    "stratified_block_count",
    "stratified_sample",
    "street_count",
    "suitable_methods",
    "tallies",
    "unowned_dogs",
    "vaccination_coverage",
]
