"""The commands that compare methods. They train networks for most of a minute, so only their way in is tried."""

import pytest
import sttlfd


def test_a_comparison_reads_arrays_and_names_pythons_arguments(arrays):
    with pytest.raises(sttlfd.InputError, match="rate=HZ"):
        sttlfd.compare(arrays, robot="omni", quick=True)


def test_the_papers_experiments_refuse_a_bad_option(tmp_path):
    with pytest.raises(sttlfd.InputError, match="`trials`"):
        sttlfd.reproduce(output=tmp_path, trials=0)
