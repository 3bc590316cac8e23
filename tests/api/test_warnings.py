import warnings

import openturns as ot
import pytest

import tunrel
from tests.api import hole


@pytest.fixture
def uneven():
    """Each of its runs warns that the closed form averages the stresses."""
    return hole.study().changed({"stress": {"vertical": 10, "horizontal": 5}})


def sample_with_openturns(study):
    simulation = ot.ProbabilitySimulationAlgorithm(study.problem().to_openturns(), ot.MonteCarloExperiment())
    simulation.setMaximumOuterSampling(3)
    simulation.run()


@pytest.mark.parametrize(
    "use", [lambda study: study.evaluate(), lambda study: tunrel.fosm(study.problem()), sample_with_openturns]
)
def test_a_warning_points_at_the_script(uneven, use):
    with pytest.warns(UserWarning, match="stresses differ") as caught:
        use(uneven)
    assert {warning.filename for warning in caught} == {__file__}


def test_a_loop_over_changed_copies_warns_once_and_a_later_line_warns_again(uneven):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("default")
        for radius in (2, 3, 4):
            tunrel.fosm(uneven.changed({"section.radius": radius}).problem())
        assert len(caught) == 1
        tunrel.fosm(uneven.changed({"section.radius": 5}).problem())
    assert len(caught) == 2
