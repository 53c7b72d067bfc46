"""Each call on "The same intervals in R, Stata and Python" against our own answer.

The fwl blocks run here. The others' answers are stored with the code that gave them, so
after changing an R or Python block on the page, run any_package.py.
"""

import json
import re
from functools import cache

import any_package_page as page
import numpy as np
import pandas as pd
import pytest
from any_package_page import SECTIONS
from numpy.testing import assert_allclose

import fwl

RTOL = 1e-8
R = json.loads((page.HERE / "any_package_r.json").read_text("utf-8"))
PYTHON = json.loads((page.HERE / "any_package_python.json").read_text("utf-8"))
STORED = {"R": R, "Python": PYTHON}


def imputation(d):
    def weights(keep):
        X = pd.get_dummies(d[["sid", "year"]].astype(str)).to_numpy(float)
        treated, untreated = keep & (d["law"] == 1), keep & (d["law"] == 0)
        a = np.array(treated / treated.sum())
        a[untreated] = -a @ X @ np.linalg.pinv(X[untreated], rcond=1e-10)
        return a

    a = weights(d["sid"].notna())
    c = np.array([weights(d["sid"] != g) - a for g in d["sid"].unique()])
    df = np.sum(c**2) ** 2 / np.sum((c @ c.T) ** 2)
    return {"coef": a @ d["y"], "se": np.linalg.norm(c @ d["y"]), "df": df}


def sensitivity(d):
    rest = "female + age + farmer + herder + voted + size | village"
    fit, focus = fwl.ols(f"peace ~ harmed + {rest}", d), fwl.ols(f"harmed ~ {rest}", d)
    # Each squared t over its degrees of freedom is the odds of a partial R-squared.
    odds_y, odds_x = (run.summary()["t"] ** 2 / run.df_resid for run in (fit, focus))
    f2, r2_x = odds_y["harmed"], odds_x["female"]
    r2_y = (1 + r2_x) / (1 - r2_x) * odds_y["female"]
    coef = fit.params["harmed"]
    return {
        "rv": (np.sqrt(f2**2 + 4 * f2) - f2) / 2,
        "adjusted": coef * (1 - np.sqrt(r2_y * r2_x / (1 - r2_x) / f2)),
    }


def stratified(d):
    return fwl.stratified(d, outcome="score", treatment="small", strata="school")


def randomisation(d):
    """So large a t beats all 999 other lotteries."""
    found = stratified(d)
    return {"t": found.tau_ate / found.var_ate() ** 0.5, "p": 1 / 1000}


WITHOUT_A_CALL = {
    "imputation": imputation,
    "sensitivity": sensitivity,
    "randomisation": randomisation,
    # Forests are not a test dependency, so this one is only checked against the page.
    "dml": lambda d: PYTHON["answers"]["dml"],
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("files")


@pytest.fixture(scope="module")
def modules(folder):
    return page.write_files(folder)


@pytest.fixture(scope="module")
def read(folder, modules):
    return lambda file: pd.read_csv(folder / file)


@pytest.fixture(scope="module")
def ours(folder, modules, read):
    @cache
    def answer(name):
        section = SECTIONS[name]
        if name in WITHOUT_A_CALL:
            return WITHOUT_A_CALL[name](read(section.file))
        result = page.run(section, "fwl", folder, modules)
        if isinstance(result, pd.DataFrame):
            named = section.term in result.index
            return dict(result.loc[section.term] if named else result.iloc[-1])
        return {"df" if key == "df2" else key: result[key] for key in dict(result)}

    return answer


def rounds_to(value, printed):
    return f"{value:.{len(printed.partition('.')[2])}f}" == printed


def quotes(name, value):
    remarks = re.sub(r"(?s)```.*?```", "", page.CHECK.sub("", SECTIONS[name].text))
    return any(rounds_to(value, x) for x in re.findall(r"\d+\.\d\d+", remarks))


def assert_same(theirs, expected):
    assert theirs
    for key, value in theirs.items():
        assert_allclose(value, expected[key], rtol=RTOL, err_msg=key)


@pytest.mark.parametrize("package", STORED)
def test_the_page_shows_the_code_and_versions_that_were_run(package):
    assert STORED[package]["code"] == page.blocks(package)
    assert PYTHON["set_up"] == page.SET_UP
    for name, version in STORED[package]["versions"].items():
        assert f"{name} {version}" in page.FILES


def test_every_block_is_run_or_marked_as_not_run():
    for name, section in SECTIONS.items():
        assert section.text.count("```") == 2 * len(section.blocks | section.not_run)
        assert set(section.blocks) <= {"R", "Python", "fwl"}
        assert set(section.not_run) <= {"R", "Stata", "StataNow"}
        assert f"(#any-{name})" in page.TEXT.partition("\n## ")[0]


@pytest.mark.parametrize("name", SECTIONS)
def test_the_printed_numbers_are_ours(name, ours):
    printed = SECTIONS[name].printed
    assert len(printed) >= 2
    for key, number in printed.items():
        assert rounds_to(ours(name)[key], number), key


@pytest.mark.parametrize(
    ("package", "name"),
    [
        (package, name)
        for package in STORED
        for name in page.blocks(package)
        if (package, name) != ("Python", "dml")  # which would be compared with itself
    ],
)
def test_the_stored_answers_are_ours(package, name, ours):
    theirs = dict(STORED[package]["answers"][name])
    if (package, name) == ("Python", "imputation"):
        assert quotes(name, theirs.pop("se"))
        # did2s recovers the effects by LSQR, with a tolerance of 1e-6 that it fixes.
        assert_allclose(theirs["coef"], ours(name)["coef"], rtol=0, atol=1e-6)
    else:
        assert_same(theirs, ours(name))


@pytest.mark.parametrize("name", R["traps"])
def test_the_traps_give_the_numbers_quoted(name, ours):
    for se in R["traps"][name].values():
        assert quotes(name, se)
        assert not np.isclose(se, ours(name)["se"], rtol=1e-4)


def test_the_traps_without_numbers(ours):
    assert R["vcovCL_is_nan"]
    assert "singular" in R["singular_cr3"]
    assert_same(R["lm_robust"], ours("hc2") | {"df": 74 - 3})
    assert_same(R["lm_lin"], ours("lin") | {"df": 445 - 10})


def test_the_weighted_recipe_also_gives_cr3(read):
    fit = fwl.ols("rate ~ beertax | state + year", read("beer.csv"), weights="pop")
    assert_same(R["weighted_cr3"], fit.report(cluster="state").iloc[0])


def test_the_two_way_check_depends_on_all_three_terms(read, ours):
    fit = fwl.ols("rate ~ unemp + beertax", read("beer.csv"))
    for way in ["state", "year"]:
        assert fit.se(fwl.Cluster(way, "CR3"))["unemp"] < 0.99 * ours("two-way")["se"]


def test_the_regression_rewritten_for_stata_gives_the_combination(read, ours):
    d, code = read("leads.csv"), SECTIONS["combination"].not_run["Stata"]
    d = d.eval("\n".join(re.findall(r"generate (.+)", code)))
    fit = fwl.ols("y ~ x + z2 + z3 | sid + year", d)
    row = fit.summary(fwl.Cluster("sid", "CR2")).loc["x"]
    assert_same(dict(row), ours("combination"))


def test_a_row_for_each_stratum_gives_the_weighted_cr2(read, ours):
    star = read("star.csv")
    share = star.groupby("school")["small"].transform("mean")
    star["w"] = np.where(star["small"] == 1, 1 / share, 1 / (1 - share))
    fit = fwl.ols("score ~ small | school", star, weights="w")
    row = fit.summary(fwl.Cluster("school", "CR2")).loc["small"]
    assert_same(dict(row), ours("sampled"))
