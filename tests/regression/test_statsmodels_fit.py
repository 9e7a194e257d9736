import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from statsmodels.stats.stattools import durbin_watson

from sigtables import SigtablesError, durbin_watson_test
from tests.regression import dense_panels as dense

FRAME = pd.DataFrame(np.random.default_rng(5).standard_normal((40, 3)), columns=["y", "a", "b"])
DESIGN = sm.add_constant(FRAME[["a", "b"]])
WEIGHTS = np.arange(1.0, 41)


def test_a_weighted_fit_is_tested_on_its_whitened_design():
    fit = sm.WLS(FRAME.y, DESIGN, weights=WEIGHTS).fit()
    result, root = durbin_watson_test(fit), np.sqrt(WEIGHTS)
    form = dense.forms(np.arange(40), np.zeros(40))["d"]
    log_p = dense.exact_test(FRAME.y.to_numpy() * root, DESIGN.to_numpy() * root[:, None], form)[1]
    assert (result.statistic, result.pvalue) == pytest.approx((durbin_watson(fit.wresid), np.exp(log_p)), rel=1e-9)
    assert result.k == 3 and "whitened" in result.notes[0]


def without_data():
    fit = sm.OLS(FRAME.y, DESIGN).fit()
    fit.remove_data()
    return fit


@pytest.mark.parametrize(
    ("fit", "name"),
    [
        (lambda: sm.GLSAR(FRAME.y, DESIGN, rho=0.5).fit(), "GLSAR"),
        (lambda: sm.GLM(FRAME.y, DESIGN).fit(), "GLM"),
        (lambda: sm.RLM(FRAME.y, DESIGN).fit(), "RLM"),
        (lambda: sm.OLS(FRAME.y, DESIGN).fit_regularized(alpha=0.1, refit=True), "regularized"),
        (lambda: sm.OLS(FRAME.y, DESIGN).fit_regularized(alpha=0.1), "regularized"),
        (lambda: sm.OLS(FRAME.y, DESIGN).fit_regularized(alpha=0.1, L1_wt=0), "regularized"),
        (lambda: sm.WLS(FRAME.y, DESIGN, weights=WEIGHTS - 1).fit(), "weights"),
        (lambda: sm.OLS(FRAME[["y", "a"]], DESIGN.b).fit(), "several responses"),
        (without_data, "remove_data"),
    ],
)
def test_a_fit_that_cannot_be_tested_is_refused_by_name(fit, name):
    fitted = fit()
    with pytest.raises(SigtablesError, match=name):
        durbin_watson_test(fitted)


def test_a_fit_keeps_its_design_and_its_dates_show_the_gaps():
    frame = FRAME.set_index(pd.period_range("2000Q1", periods=40, freq="Q")).drop(index=pd.Period("2004Q2"))
    result = durbin_watson_test(sm.OLS(frame.y, sm.add_constant(frame.a)).fit())
    assert result.pvalue == pytest.approx(dense.p_value(frame.y, frame.a), rel=1e-9)
    assert result.gaps == 1 and "time=" in result.notes[0]


def test_the_rows_that_a_model_dropped_are_gaps():
    y, time = FRAME.y.mask(FRAME.index == 7), pd.Series(np.arange(40))
    fit = sm.OLS(y, DESIGN, missing="drop").fit()
    expected = durbin_watson_test(y, FRAME[["a", "b"]], time=time)
    for given in time, time.drop(7):
        assert durbin_watson_test(fit, time=given).lbi.pvalue == pytest.approx(expected.lbi.pvalue, rel=1e-9)
    assert durbin_watson_test(fit).gaps == 1
    with pytest.raises(SigtablesError, match="indexes"):
        durbin_watson_test(fit, time=time[::-1])


def test_a_panel_fit_must_have_the_constants_of_its_units():
    units = np.arange(40) // 8
    fit = sm.OLS(FRAME.y, np.column_stack([FRAME.a, dense.dummies(units)])).fit()
    result, direct = durbin_watson_test(fit, panel=units), durbin_watson_test(FRAME.y, FRAME.a, panel=units)
    assert (result.k, result.pvalue) == (1, pytest.approx(direct.pvalue, rel=1e-9))
    with pytest.raises(SigtablesError, match="no constant for each unit"):
        durbin_watson_test(sm.OLS(FRAME.y, DESIGN).fit(), panel=units)


def test_a_fit_that_dropped_a_row_still_has_its_dates():
    years = pd.period_range("2000", periods=11, freq="Y").delete(6)
    frame = FRAME.mask(FRAME.index.to_series() == 2, axis=0).set_index(pd.MultiIndex.from_product([range(4), years]))
    units = np.arange(40) // 10
    fit = sm.OLS(frame.y, np.column_stack([frame.a, dense.dummies(units)]), missing="drop").fit()
    result, direct = durbin_watson_test(fit, panel=units), durbin_watson_test(frame.y, frame.a, panel=units)
    assert (result.gaps, result.pvalue) == (5, pytest.approx(direct.pvalue, rel=1e-9))
    assert "panel=" in durbin_watson_test(fit).notes[0]


def test_a_fit_on_badly_scaled_columns_gets_the_p_value_of_its_design():
    rng = np.random.default_rng(21)
    population = 5e7 + 4e5 * np.arange(40) + rng.normal(0, 1e4, 40)
    y, x = np.arange(40) / 5 + rng.standard_normal(40) + 30, np.c_[population, population**2]
    result = durbin_watson_test(sm.OLS(y, sm.add_constant(x)).fit())
    rescaled = durbin_watson_test(y, np.vander(population / 1e7 - 5, 3)[:, :2])
    assert result.pvalue == pytest.approx(rescaled.pvalue, rel=1e-7) and "inaccurate" in result.notes[0]
