"""The commands that compare methods. They train networks for most of a minute, so only their way in is tried."""

import pytest
import sttlfd


def test_a_comparison_reads_arrays_and_names_pythons_arguments(arrays):
    with pytest.raises(sttlfd.InputError, match="rate=HZ"):
        sttlfd.compare(arrays, robot="omni", quick=True)


def test_the_papers_experiments_refuse_a_bad_option(tmp_path):
    with pytest.raises(sttlfd.InputError, match="`trials`"):
        sttlfd.reproduce(output=tmp_path, trials=0)


def test_a_sweep_runs_on_a_plant_of_ones_own(arrays, lenient):
    def inside(mass):
        def plant(t, x, v, effort, dt):
            v = v + dt * effort / mass
            return x + dt * v, v

        swept = sttlfd.sweep(arrays, rate=100, robot="omni", effort_limit=2, speed_limit=1, lambdas=[2], trials=1, plant=plant)
        return swept.points[0]["trials_outside"] == 0

    assert inside(mass=1)
    assert not inside(mass=100)
