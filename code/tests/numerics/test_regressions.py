import numpy as np
import pytest
import scipy
from linearmodels.iv import IV2SLS, IVGMM

from harepro.numerics import regressions
from harepro.support.errors import ModelError

N = 120


@pytest.fixture(scope="module")
def samples():
    """Two heteroskedastic samples with two endogenous regressors and five instruments."""
    generator = np.random.default_rng(1)
    z, shock = generator.normal(size=(2, N, 5)) + 3, generator.normal(size=(2, N))
    x = z @ generator.normal(0, 0.2, (5, 2)) + generator.normal(size=(2, N, 2)) + shock[..., None]
    return 1 + x @ [0.5, -1] + shock * z[..., 0], x, z


@pytest.mark.parametrize("k", [0, 1])
def test_two_stage_and_hansen_match_linearmodels(samples, k):
    y, x, z = samples
    fit = IV2SLS(y[k], np.ones(N), x[k], z[k]).fit(cov_type="robust", debiased=False)
    ours = regressions.two_stage(y, x, z)
    np.testing.assert_allclose(ours.coefficients[k], fit.params[1:], rtol=1e-9)
    np.testing.assert_allclose(ours.errors[k], fit.std_errors[1:], rtol=1e-9)
    hansen = IVGMM(y[k], np.ones(N), x[k], z[k], weight_type="robust").fit(iter_limit=2).j_stat
    assert regressions.hansen_p(y, x, z)[k] == pytest.approx(hansen.pval, rel=1e-8)


def test_ols_matches_linearmodels(samples):
    y, x, _ = samples
    fit = IV2SLS(y[1], np.column_stack([np.ones(N), x[1]]), None, None).fit(cov_type="robust", debiased=True)
    ours = regressions.ols(y, x)
    np.testing.assert_allclose(ours.coefficients[1], fit.params[1:], rtol=1e-9)
    np.testing.assert_allclose(ours.errors[1], fit.std_errors[1:], rtol=1e-9)
    assert regressions.adjusted_r2(y, x)[1] == pytest.approx(fit.rsquared_adj, rel=1e-9)


def test_rank_test_of_one_regressor_is_the_robust_score_test_of_the_first_stage(samples):
    _, x, z = samples
    scores = (z[0] - z[0].mean(axis=0)) * (x[0, :, :1] - x[0, :, 0].mean())
    statistic = N - np.linalg.lstsq(scores, np.ones(N))[1].item()
    assert regressions.kleibergen_paap_p(x[..., :1], z)[0] == pytest.approx(scipy.stats.chi2.sf(statistic, 5))


@pytest.mark.parametrize("lags", [0, 2])
def test_rank_test_has_its_nominal_size_when_the_rank_falls_short(lags):
    generator = np.random.default_rng(2)
    z = generator.normal(size=(1000, 300, 3))
    x = z[..., :1] * [1, 2] + generator.normal(size=(1000, 300, 2))
    assert np.mean(regressions.kleibergen_paap_p(x, z, lags) < 0.1) == pytest.approx(0.1, abs=0.03)


def test_collinear_or_short_samples_are_refused(samples):
    y, x, z = samples
    with pytest.raises(ModelError, match="collinear"):
        regressions.two_stage(y, x, z[..., [0, 1, 1]])
    with pytest.raises(ModelError, match="only 5 observations"):
        regressions.two_stage(y[:, :5], x[:, :5], z[:, :5])
