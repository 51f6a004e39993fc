"""Parameters, the namelist, the bank data, and which runs a number needs."""

import numpy as np
import pytest

from harepro.papers.mortgage.__main__ import PAPER
from harepro.papers.mortgage.evidence.bank import read_bank_moments, typed_bank_moments
from harepro.papers.mortgage.exhibits.stigma import stigma_id
from harepro.papers.mortgage.parameters import Parameters
from harepro.pipeline.selection import select
from harepro.pipeline.steps import ancestry
from harepro.runner import settings
from harepro.support.errors import InputError


def configured(path):
    return settings.resolve([PAPER], "min", settings.from_file(path, [PAPER]))["mortgage"]


def test_the_authors_namelist_holds_the_defaults(data_file):
    assert configured(data_file("mortgage/config_nml.nml")) == Parameters()


def test_each_key_of_a_namelist_sets_its_parameter(tmp_path):
    path = tmp_path / "config_nml.nml"
    path.write_bytes(
        b"&CONFIG_NML betai = 1., mui = -1d-2 sigi=.02\r\n phii = 0.5 ! a comment\r\n SIGTY = .2, indcase = 1\r\n"
        b"stigma = 2\r\n/\r\n&ag_shock_config boost_prob_bad_house_shock = 1e-1 /"
    )
    assert configured(path) == Parameters(
        real_rate_inflation_loading=1,
        real_rate_intercept=-0.01,
        real_rate_sd=0.02,
        real_rate_persistence=0.5,
        transitory_income_sd=0.2,
        initial_rate_case=1,
        stigma=2,
        house_bust_boost=0.1,
    )


@pytest.mark.parametrize(
    "changes",
    [
        {"corr_rate_house": -0.6},
        {"underwater_move_ratio": 30},
        {"cash_log_step": 1},
        {"stigma_candidates": (1, 1.0)},
        {"risk_aversion": 1},
    ],
)
def test_impossible_settings_are_refused_by_name(changes):
    with pytest.raises(InputError, match=next(iter(changes))):
        Parameters(**changes)


def test_typed_moments_are_those_of_the_file(data_file):
    read, typed = read_bank_moments(data_file("mortgage/gn_strategic_latest.xls")), typed_bank_moments()
    np.testing.assert_array_equal([read.percent, read.error], [typed.percent, typed.error])


def test_bank_moments_are_matched_by_label(tmp_path):
    path = tmp_path / "moments.csv"
    rows = ["labels,Estimate,Cluster.s.e.", "141%+,-4,1", "<100%,-1,1", "121%-140%,-3,1", "101% - 120%,-2,1"]
    path.write_text("\n".join(rows))
    assert read_bank_moments(path).percent.tolist() == [-100, -200, -300, -400]
    path.write_text("\n".join(rows[:-1]))
    with pytest.raises(InputError, match="one row for each"):
        read_bank_moments(path)


def test_ids_tell_stigmas_apart():
    names = [stigma_id(each).removeprefix("stigma_") for each in (0.0, 0.07, 0.9, 0.825, 1.0, 20.0)]
    assert names == ["000", "007", "090", "082_5", "100", "2000"]


@pytest.mark.parametrize(
    ("name", "runs"),
    [
        ("solution.t1.k0.l0.h0.a1.b0.i91.renter_value", []),
        ("figure7.stigma", ["run as configured"]),
        ("stigma_cost.stigma_090", ["run baseline"]),
        ("best_stigma.voluntary_default_share.stigma_080", ["run stigma 0.8"]),
        ("best_stigma.value", ["run as configured", "run stigma 0.8", "run stigma 1.0"]),
    ],
)
def test_a_number_needs_only_its_own_runs(name, runs):
    chosen = select(PAPER.plan("full"), [name], lambda file: None).chosen
    assert chosen
    assert sorted(step.name for step in ancestry(step for _, step in chosen) if step.name.startswith("run ")) == runs
