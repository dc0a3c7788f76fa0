"""A second process that shares the drawing changes nothing in a run."""

from analysis import chapters
from analysis.compendium import kernel, run


def test_figures_are_the_same_whichever_process_draws_them(tmp_path, monkeypatch):
    monkeypatch.setattr(kernel, "_cores", lambda: 2)
    parameters = chapters.parameters("catch-release")(effort=80)
    run.run("catch-release", parameters, tmp_path / "alone")
    run.run("catch-release", parameters, tmp_path / "shared", progress=lambda share: None)
    figures = sorted((tmp_path / "alone").glob("figures/*.png"))
    assert len(figures) > 5
    for path in [*figures, tmp_path / "alone" / "report.html"]:
        twin = tmp_path / "shared" / path.relative_to(tmp_path / "alone")
        assert twin.read_bytes() == path.read_bytes(), path.name
