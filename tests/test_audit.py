"""The audit finds the papers' slips from their printed values, and accuses no sound study."""

import json

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fishlab as fl
from fishlab._audit.studies import NUMBERS
from fishlab._cli import main
from fishlab.teaching import Paper


def audit_of(name):
    entries = Paper(name)._entries
    printed = {key: entries[key].texts[0] for key in NUMBERS if key in entries}
    if "e" in entries and entries["e"].unit == "%":
        printed["e"] += "%"
    return fl.audit(**printed, unit=entries["linf"].unit)


@pytest.mark.parametrize(
    ("paper", "slips"),
    [
        ("silver-carp", {"m": "in mm", "phi_prime": "in mm"}),
        ("rohu", {"t0": "antilog"}),
        ("squaliobarbus", {"inflection_age": "t0 subtracted"}),
        ("silver-croaker", {"t0": "natural logarithms"}),
    ],
)
def test_the_slip_is_named(paper, slips):
    found = {f.quantity: f.remark for f in audit_of(paper).findings if f.status == "slip"}
    assert found.keys() == slips.keys()
    assert all(cause in found[quantity] for quantity, cause in slips.items())


def test_coilia_passes():
    found = audit_of("coilia")
    agreeing = {f.quantity for f in found.findings if f.status == "agrees"}
    assert found.passed and agreeing == {"inflection_age", "critical_age"}


@given(
    st.floats(8, 200), st.floats(0.08, 2), st.floats(4, 30), st.floats(2.6, 3.4), st.integers(2, 5)
)
def test_a_sound_study_passes_however_it_is_rounded(linf, k, temperature, b, digits):
    curve = fl.VonBertalanffy(linf, k, unit="cm")
    curve = curve.with_t0(fl.pauly_t0(curve))
    growth, m = fl.WeightGrowth(curve, 1, b), fl.pauly_m(curve, temperature)
    true = {"linf": 10 * linf, "k": k, "t0": curve.t0, "b": b, "temperature": temperature, "m": m}
    true |= {"phi_prime": curve.phi_prime, "longevity": curve.longevity, "z": m + 1, "f": 1}
    true |= {"inflection_age": growth.inflection_age, "critical_age": growth.critical_age(m)}
    found = fl.audit(unit="mm", **{name: f"{value:.{digits}f}" for name, value in true.items()})
    assert {f.status for f in found.findings if f.printed is not None} == {"agrees"}


def test_trailing_zeros_narrow_the_rounding():
    assert fl.audit(z="1.2", m="0.4", f="0.85").passed
    f = fl.audit(z="1.200", m="0.400", f="0.850").findings[1]
    assert f.status == "unexplained" and "another method" in f.remark


def test_a_table_reads_alike_from_a_frame_and_a_file(tmp_path, capsys):
    text = "Paper;L∞ (mm);K;M;note\nA;1107;0,135;0,1621;x\n\nB;500;0,40;0,785;\nC;500;0,4;;\n"
    (path := tmp_path / "studies.csv").write_text(text, "utf-8")
    assert main(["audit", str(path), "--temperature", "23.48", "--json"]) == 0
    found = json.loads(capsys.readouterr().out)["findings"]
    assert [(f["study"], f["status"]) for f in found] == [("A", "slip"), ("B", "agrees")]
    frame = pd.read_csv(path, sep=";", decimal=",", index_col=0)
    again = fl.audit(frame, temperature=23.48)
    assert [f.status for f in again.findings] == ["slip", "agrees"] and "note" in repr(again)


@pytest.mark.parametrize(
    ("cause", "flags"),
    [
        ("unit", "--linf 50 --k 0.4"),
        ("linf", "--linf 1,107 --k 0.4 --unit mm"),
        ("k must", "--linf 50 --k nan --unit cm"),
        ("temperature", "--linf 50 --k 0.4 --unit cm --temperature 70"),
        ("Nothing follows", ""),
    ],
)
def test_bad_input_exits_with_2(cause, flags, capsys):
    assert main(["audit", *flags.split()]) == 2
    assert cause in capsys.readouterr().err
