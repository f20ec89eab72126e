"""Output in an encoding that lacks our symbols, as Windows gives a redirected command."""

import io
import sys

import pytest

import srgm_widgets as srgm
from srgm_widgets.cli import main
from srgm_widgets.cli.console import encodable


@pytest.mark.parametrize(
    ("text", "cp1252", "plain"),
    [
        ("1 × 10⁻⁷", "1 × 10^-7", "1 x 10^-7"),
        ("2 × 10⁻³ or 2 × 10¹⁰", "2 × 10^-3 or 2 × 10^10", "2 x 10^-3 or 2 x 10^10"),
        ("R² is −0.5 ± 1", "R² is -0.5 ± 1", "R^2 is -0.5 +/- 1"),
        ("α, β, τ, θ, λ, Φ", *["alpha, beta, tau, theta, lambda, Phi"] * 2),
        ("−∞ ≤ √2 → ≥ ≈", *["-infinity <= sqrt2 -> >= ~"] * 2),
        ("“Zoë’s” 1–2 — a·b…", "“Zoë’s” 1–2 — a·b…", '"Zoe\'s" 1-2 - a*b...'),
        ("Dvořák 合", "Dvorák \\u5408", "Dvorak \\u5408"),
    ],
)
def test_only_what_the_encoding_lacks_is_written_out(text, cp1252, plain):
    assert [encodable(text, name) for name in ("utf-8", "cp1252", "ascii")] == [text, cp1252, plain]


def redirect(monkeypatch, name):
    stream = io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True)
    monkeypatch.setattr(sys, name, stream)
    return lambda: stream.buffer.getvalue().decode("cp1252")


def test_a_redirected_summary_keeps_its_exponents(tmp_path, monkeypatch, xie):
    srgm.write_csv(xie, tmp_path / "log.csv")
    printed = redirect(monkeypatch, "stdout")
    assert main(["summary", str(tmp_path / "log.csv"), "--model", "goel-okumoto", "--target", "1e-7"]) == 0
    assert "1 × 10^-7" in printed()


def test_a_redirected_error_is_readable_too(monkeypatch):
    printed = redirect(monkeypatch, "stderr")
    assert main(["summary", "β-test.csv"]) == 1
    assert "beta-test.csv" in printed()
